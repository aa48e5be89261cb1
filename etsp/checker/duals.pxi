# The bound of any potentials, and any prices of 0 or more.
#
# A pair's reduced cost is its cost, less the potentials of its ends, less each cut's price times
# the pair's coefficient there. Since each point has two edges, a tour costs twice the potentials,
# plus its reduced costs, plus each price times the left side of its cut. That is at least the
# right side. All of this is in fine units: costs are capped at `ceiling`, and then shifted left.

cdef whole PARITY = kinds.PARITY, TIGHT = kinds.TIGHT

@cython.final
cdef class Duals:
    """The points are visited in the cuts' order. From one to the next few cuts change, so what
    all cuts take from the present point's pairs is kept as its `changes` from place to place."""
    cdef readonly whole shift, ceiling
    cdef readonly object cuts
    cdef Costs costs
    cdef whole[::1] potentials, order, kind, prices, first_part, first_mark, marks, part_of, cut_of
    cdef whole[::1] by_cut, by_place, first_event, holds, changes, credit

    def __init__(self, Costs costs, whole shift, whole ceiling, potentials, cuts):
        require(0 <= shift < 62 and len(potentials) == costs.size, "the duals are malformed")
        self.costs, self.shift, self.ceiling, self.cuts = costs, shift, ceiling, cuts
        self.potentials, self.order, self.credit = potentials, cuts.order, filled(costs.size, 0)
        self.kind, self.prices, self.marks = cuts.kinds, cuts.prices, cuts.marks
        self.first_part, self.first_mark = cuts.first_part, cuts.first_mark
        self.part_of, self.cut_of = cuts.part_of, cuts.cut_of
        self.by_place = by_place = np.argsort(cuts.marks, kind="stable")
        self.by_cut = by_place[np.argsort(cuts.cut_of[by_place], kind="stable")]
        self.first_event = np.searchsorted(cuts.marks[by_place], np.arange(costs.size + 1))

    cdef add(self, whole cut, whole sign):
        """A pair's coefficient is minus the sets that it lies inside, plus 1 if it is odd."""
        cdef bint parity = self.kind[cut] == PARITY
        cdef whole first = self.first_part[cut], k, mark, place, coefficient, inside = 0
        cdef whole leaves = parity and self.holds[first], before = leaves
        cdef whole price = self.prices[cut] * (-sign if self.kind[cut] == TIGHT else sign)
        cdef whole begin = self.first_mark[first], end = self.first_mark[self.first_part[cut + 1]]
        self.costs.meter.spend(1 + (end - begin) // 4)
        self.changes[0] = self.changes[0] + price * leaves  # Cython does not check `+=` here.
        for k in range(begin, end):
            mark = self.by_cut[k]
            if parity and self.part_of[mark] == first:
                leaves = 1 - leaves
            elif self.holds[self.part_of[mark]]:
                inside += -1 if mark & 1 else 1
            else:
                continue
            coefficient = ((inside + leaves) & parity) - inside
            place = self.marks[mark]
            self.changes[place] = self.changes[place] + price * (coefficient - before)
            before = coefficient

    cdef visit(self, whole place):
        """Called with 0, 1, 2, ..., it sets the `credit` of each earlier place."""
        cdef whole cut, k, total = 0
        if place == 0:
            self.holds = filled(self.first_mark.shape[0], False)
            self.changes = filled(self.costs.size + 1, 0)
            for cut in range(self.kind.shape[0]):
                self.add(cut, 1)
        marks = range(self.first_event[place], self.first_event[place + 1])
        cuts = {self.cut_of[self.by_place[k]] for k in marks}
        for cut in cuts:
            self.add(cut, -1)
        for k in marks:
            self.holds[self.part_of[self.by_place[k]]] ^= 1
        for cut in cuts:
            self.add(cut, 1)
        for k in range(place):
            self.credit[k] = total = total + self.changes[k]
        self.costs.meter.spend(10 + place // 16)

    cdef inline whole reduced(self, whole p, whole q, whole cost, whole earlier):
        cost = min(cost, self.ceiling) * (<whole>1 << self.shift)
        return cost - self.potentials[p] - self.potentials[q] - self.credit[earlier]

    def price(self, Subproblem known):
        """Take these duals. The first ones face all pairs, and keep those within the budget."""
        cdef whole[::1] reduced, place_of = np.argsort(self.order)
        cdef whole place, k, edge, p, q
        first, known.duals = known.duals is None, self
        bound = 2 * sum(np.asarray(self.potentials).tolist()) + self.cuts.constant
        if first:
            known.set_bound(bound + self.face_all_pairs(None, 0))
            if not known.closed:
                self.face_all_pairs(found := array("q"), known.budget)
                table = np.array(found, np.int64).reshape(-1, 4)
                known.set_edges(table[:, :2], table[:, 2], table[:, 3])
                known.thin()
            return
        reduced = filled(known.ends.shape[0], 0)
        for place in range(self.costs.size):
            self.visit(place)
            p = self.order[place]
            for k in range(known.first_arc[p], known.first_arc[p + 1]):
                edge, q = known.arcs[k], known.heads[k]
                if place_of[q] < place and known.state[edge] != DROPPED:
                    reduced[edge] = self.reduced(p, q, self.costs.cost(p, q), place_of[q])
                    bound += reduced[edge] * (reduced[edge] < 0 or known.state[edge] == FIXED)
        known.set_edges(known.ends, known.state, reduced)
        known.set_bound(bound)
        known.thin()

    cdef face_all_pairs(self, found, whole budget):
        """What the fixed and the negative ones add to the bound. It lists those within a budget."""
        cdef whole place, earlier, value, cost, p, q
        total = 0
        self.costs.meter.spend(self.costs.size * self.costs.size // 2)  # Before it is done.
        for place in range(self.costs.size):
            self.visit(place)
            for earlier in range(place):
                p, q = self.order[place], self.order[earlier]
                if (cost := self.costs.cost(p, q)) != ABSENT:
                    value = self.reduced(p, q, cost, earlier)
                    if (fixed := self.costs.is_among(self.costs.fixed, p, q)) or value < 0:
                        total += value
                    if found is not None and (fixed or value <= budget):
                        found.extend((p, q, FIXED if fixed else FREE, value))
                        self.costs.meter.spend(0, 200)
        return total
