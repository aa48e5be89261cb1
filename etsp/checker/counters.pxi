# What a piece of a tour already owes to the cuts, whatever the rest of the tour is.
#
# A *counter* counts something that a tour has a known number of, or 2 more, or 4 more, and so on.
# That least number is its *top*. When the count passes the top, it falls by 2, and the piece pays.
#
# - A set's counter counts the edges that leave the set. A tour has 2 of those, and 2 more for each
#   surplus. So each fall is one surplus. It pays the prices of the subtour cuts on the set, and it
#   counts in each parity cut that has the set.
# - A parity cut's counter counts its odd edges and its sets' surpluses. In a tour they add up to an
#   odd number, of which all but 1 is excess. So each fall pays twice the cut's price.
#
# Once a piece has all the edges that a counter depends on, the count must be at its top. Stars and
# loose sets have no counters, which only lowers the slack.

cdef enum:
    TOP_OF_A_SET = 2
    TOP_OF_A_PARITY_CUT = 1

    EDGES_PER_UNIT = 64  # Of work, in a look through all of them.


@cython.final
cdef class Counters:
    """Which counters there are. `Tally` does the counting."""

    cdef Subproblem known
    cdef Cuts cuts
    cdef whole[::1] top, price
    cdef list depends_on  # For each counter, a set of edges.
    cdef list counts_in  # For each counter, those that each of its falls adds 1 to.
    cdef list if_used, if_unused  # For each edge, the counters that it adds 1 to.
    cdef dict of_border  # Sets that the same edges leave have the same surplus, and one counter.

    cdef whole[::1] last_part_of  # For each point: the last part that was found to hold it.
    cdef whole[::1] is_odd  # For each edge, in the parity cut at hand.

    def __init__(self, Subproblem known):
        cdef whole edges = known.graph.edges, cut
        known.meter.hold(2 * OBJECT_BYTES * (edges + known.costs.size))
        self.known = known
        self.cuts = known.duals.cuts
        cdef whole most_counters = len(self.cuts.cut_of)  # No part makes more than one.
        self.top = filled(most_counters, 0)
        self.price = filled(most_counters, 0)
        self.depends_on = []
        self.counts_in = []
        self.if_used = [[] for _ in range(edges)]
        self.if_unused = [[] for _ in range(edges)]
        self.of_border = {}
        self.last_part_of = filled(known.costs.size, -1)
        self.is_odd = filled(edges, False)
        for cut in range(self.cuts.count):
            if self.cuts.kinds[cut] == SUBTOUR:
                self.add_sets(cut, min(self.cuts.prices[cut], HUGE))
            elif self.cuts.kinds[cut] == TIGHT:
                self.add_sets(cut, HUGE)  # No tour of this branch has a surplus there.
            elif self.cuts.kinds[cut] == PARITY:
                self.add_parity_cut(cut, min(self.cuts.prices[cut], HUGE))

    cdef add_sets(self, whole cut, whole price):
        cdef whole part, counter
        for part in range(self.cuts.first_part[cut], self.cuts.first_part[cut + 1]):
            leaving, _ = self.edges_of(part)
            counter = self.counter_of_set(leaving)
            self.price[counter] = min(self.price[counter] + price, HUGE)

    cdef add_parity_cut(self, whole cut, whole price):
        cdef whole handle = self.cuts.first_part[cut], part, edge
        cdef whole counter = self.new_counter(TOP_OF_A_PARITY_CUT)
        self.price[counter] = 2 * price
        leaving, _ = self.edges_of(handle)
        self.flip(leaving)
        for part in range(handle + 1, self.cuts.first_part[cut + 1]):
            leaving, inside = self.edges_of(part)
            self.flip(inside)
            if self.cuts.size_of[part] == 2 and inside:
                # Two points have a surplus of 1 just if their edge is unused.
                self.if_unused[inside[0]].append(counter)
                self.depends_on[counter].update(inside)
            else:
                self.counts_in[self.counter_of_set(leaving)].append(counter)
                self.depends_on[counter].update(leaving)
        self.known.meter.spend(len(self.is_odd) // EDGES_PER_UNIT)
        for edge in range(len(self.is_odd)):
            if self.is_odd[edge]:
                self.is_odd[edge] = False
                self.known.meter.hold(OBJECT_BYTES)
                self.count_if_used(counter, edge)

    cdef flip(self, list edges):
        cdef whole edge
        for edge in edges:
            self.is_odd[edge] = not self.is_odd[edge]

    cdef tuple edges_of(self, whole part):
        """Those that leave a part, and those inside it."""
        cdef Graph graph = self.known.graph
        cdef list members = self.cuts.members(part), leaving = [], inside = []
        cdef whole p, q, arc
        for p in members:
            self.last_part_of[p] = part
        for p in members:
            self.known.meter.scan(graph.arcs_at(p))
            for arc in range(graph.first_arc[p], graph.first_arc[p + 1]):
                q = graph.head_of[arc]
                if self.last_part_of[q] != part:
                    leaving.append(graph.edge_of[arc])
                elif p < q:
                    inside.append(graph.edge_of[arc])
        self.known.meter.hold(OBJECT_BYTES * (2 + len(leaving)))
        return leaving, inside

    cdef whole counter_of_set(self, list leaving):
        cdef whole counter, edge
        border = frozenset(leaving)
        if border not in self.of_border:
            counter = self.new_counter(TOP_OF_A_SET)
            self.of_border[border] = counter
            for edge in leaving:
                self.count_if_used(counter, edge)
        return self.of_border[border]

    cdef whole new_counter(self, whole top):
        cdef whole counter = len(self.depends_on)
        self.top[counter] = top
        self.depends_on.append(set())
        self.counts_in.append([])
        return counter

    cdef nothing count_if_used(self, whole counter, whole edge) except -1:
        self.if_used[edge].append(counter)
        self.depends_on[counter].add(edge)
