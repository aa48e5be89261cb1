# The bound of any potentials, and any prices of 0 or more.
#
# A pair's reduced cost is its cost, less the potentials of its ends, less each cut's price times
# the pair's coefficient there. Since each point has two edges, a tour costs twice the potentials,
# plus its reduced costs, plus each price times the left side of its cut. That is at least the
# right side. All of this is in fine units: costs are capped at `ceiling`, and then shifted left.

cdef whole MOST_EDGES = 2**26
cdef whole PARITY = kinds.PARITY, TIGHT = kinds.TIGHT


@cython.final
cdef class Duals:
    """The points are visited in the cuts' order. From one to the next few cuts change, so what
    all cuts take from the present point's pairs is kept as its changes from place to place."""

    cdef readonly whole shift
    cdef readonly object cuts
    cdef Costs costs
    cdef whole ceiling, next_event
    cdef const whole[::1] potentials, order, kind, prices, first_part, first_mark, marks, part_of
    cdef const whole[::1] cut_of, by_cut, by_place
    cdef whole[::1] holds, changes, credit

    def __init__(self, Costs costs, whole shift, whole ceiling, potentials, cuts):
        require(0 <= shift < 62 and len(potentials) == costs.size, "the duals are malformed")
        self.costs, self.shift, self.ceiling, self.cuts = costs, shift, ceiling, cuts
        self.potentials, self.order = potentials, cuts.order
        self.kind, self.prices, self.marks = cuts.kinds, cuts.prices, cuts.marks
        self.first_part, self.first_mark = cuts.first_part, cuts.first_mark
        self.part_of, self.cut_of = cuts.part_of, cuts.cut_of
        by_place = np.argsort(cuts.marks.astype(np.min_scalar_type(costs.size)), kind="stable")
        cut_of = cuts.cut_of[by_place].astype(np.min_scalar_type(len(cuts.kinds)))
        self.by_place, self.by_cut = by_place, by_place[np.argsort(cut_of, kind="stable")]
        self.credit = filled(costs.size, 0)

    cdef void add(self, whole cut, whole price):
        """A pair's coefficient is minus the sets that it lies inside, plus 1 if it is odd."""
        cdef bint parity = self.kind[cut] == PARITY
        cdef whole handle = self.first_part[cut] if parity else -1, k, mark, coefficient
        cdef whole leaves = parity and self.holds[handle], inside = 0, before = leaves
        if self.kind[cut] == TIGHT:
            price = -price
        self.changes[0] += price * leaves
        for k in range(self.first_mark[self.first_part[cut]], self.first_mark[self.first_part[cut + 1]]):
            mark = self.by_cut[k]
            if self.part_of[mark] == handle:
                leaves = 1 - leaves
            elif self.holds[self.part_of[mark]]:
                inside += -1 if mark & 1 else 1
            else:
                continue
            coefficient = ((inside + leaves) & parity) - inside
            self.changes[self.marks[mark]] += price * (coefficient - before)
            before = coefficient

    cdef void visit(self, whole place):
        """Called with 0, 1, 2, ..., it sets the `credit` of each earlier place."""
        cdef whole cut, k, total = 0, events = self.marks.shape[0]
        if place == 0:
            self.holds, self.next_event = filled(self.first_mark.shape[0], False), 0
            self.changes = filled(self.costs.size + 1, 0)
            for cut in range(self.kind.shape[0]):
                self.add(cut, self.prices[cut])
        k = self.next_event
        while k < events and self.marks[self.by_place[k]] == place:
            cut = self.cut_of[self.by_place[k]]
            self.add(cut, -self.prices[cut])
            while (k < events and self.marks[self.by_place[k]] == place
                   and self.cut_of[self.by_place[k]] == cut):
                self.holds[self.part_of[self.by_place[k]]] ^= 1
                k += 1
            self.add(cut, self.prices[cut])
        self.next_event = k
        for k in range(place):
            total += self.changes[k]
            self.credit[k] = total
        PyErr_CheckSignals()

    cdef inline whole reduced(self, whole place, whole earlier):
        cdef whole p = self.order[place], q = self.order[earlier], cost = self.costs.cost(p, q)
        if cost == ABSENT:
            return ABSENT
        cost = min(cost, self.ceiling) * (<whole>1 << self.shift)
        return cost - self.potentials[p] - self.potentials[q] - self.credit[earlier]

    def price(self, Subproblem known):
        """Take these duals. The first ones face all pairs, and keep those within the budget."""
        cdef whole[::1] reduced, place_of = np.argsort(self.order).astype(np.int64)
        cdef whole place, k, edge, earlier
        first, known.duals = known.duals is None, self
        bound = 2 * sum(np.asarray(self.potentials).tolist()) + self.cuts.constant
        if first:
            self.list_edges(known, bound)
        else:
            reduced = filled(known.ends.shape[0], 0)
            for place in range(self.costs.size):
                self.visit(place)
                for k in range(known.first_arc[self.order[place]], known.first_arc[self.order[place] + 1]):
                    edge, earlier = known.arcs[k] >> 1, place_of[known.head(known.arcs[k])]
                    if earlier < place and known.state[edge] != DROPPED:
                        reduced[edge] = self.reduced(place, earlier)
                        if reduced[edge] < 0 or known.state[edge] == FIXED:
                            bound += reduced[edge]
            known.set_edges(known.ends, known.state, reduced)
            known.set_bound(bound)
        known.thin()

    cdef list_edges(self, Subproblem known, bound):
        cdef whole place, earlier, value, p, q
        cdef list found = []
        for listing in (False, True):
            for place in range(self.costs.size):
                self.visit(place)
                for earlier in range(place):
                    value, p, q = self.reduced(place, earlier), self.order[place], self.order[earlier]
                    fixed = self.costs.is_among(self.costs.fixed, p, q)
                    if not listing and (fixed or value < 0):
                        bound += value
                    elif listing and value != ABSENT and (fixed or value <= known.budget):
                        found += p, q, FIXED if fixed else FREE, value
                require(len(found) <= 4 * MOST_EDGES, "the first duals leave too many edges")
            known.set_bound(bound)
            if known.closed:
                break
        table = np.array(found, np.int64).reshape(-1, 4)
        known.set_edges(table[:, :2], table[:, 2], table[:, 3])
