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
# - A nested cut's counter also counts the falls of its children's. In a tour, that count less 1 is
#   what the cut's row has beyond its right side, so it pays the same.
#
# Once a piece has all the edges that a counter depends on, the count must be at its top. Stars and
# loose sets have no counters, which only lowers the slack.

cdef enum:
    TOP_OF_A_SET = 2
    TOP_OF_A_PARITY_CUT = 1


@cython.final
cdef class Counters:
    """Which counters there are. `Tally` does the counting."""

    cdef Subproblem known
    cdef Cuts cuts
    cdef whole[::1] top, price
    cdef Hierarchy hierarchy
    cdef list depends_on  # For each counter, edges. A node that holds those holds all it needs.
    cdef list counts_in  # For each counter, those that each of its falls adds 1 to.
    cdef list if_used, if_unused  # For each edge, the counters that it adds 1 to.
    cdef dict of_border  # Sets that the same edges leave have the same surplus, and one counter.

    cdef Forms forms
    cdef whole[::1] of_cut  # The counter of each parity or nested cut.
    cdef whole[::1] last_part_of  # For each point: the last part that was found to hold it.

    def __init__(self, Subproblem known, Hierarchy hierarchy):
        cdef whole edges = known.graph.edges, cut
        known.meter.hold(2 * OBJECT_BYTES * (edges + known.costs.size))
        self.known = known
        self.hierarchy = hierarchy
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
        self.forms = Forms(self.cuts, known.graph)
        self.of_cut = filled(self.cuts.count, 0)
        for cut in range(self.cuts.count):
            if self.cuts.kinds[cut] == SUBTOUR:
                self.add_sets(cut, min(self.cuts.prices[cut], HUGE))
            elif self.cuts.kinds[cut] == TIGHT:
                self.add_sets(cut, HUGE)  # No tour of this branch has a surplus there.
            elif self.cuts.has_handle(cut):
                self.add_parity_cut(cut, min(self.cuts.prices[cut], HUGE))

    cdef add_sets(self, whole cut, whole price):
        cdef whole part, counter
        for part in range(self.cuts.first_part[cut], self.cuts.first_part[cut + 1]):
            leaving, _ = self.edges_of(part)
            counter = self.counter_of_set(leaving)
            self.price[counter] = min(self.price[counter] + price, HUGE)

    cdef add_parity_cut(self, whole cut, whole price):
        cdef whole counter = self.new_counter(TOP_OF_A_PARITY_CUT), part, k, child
        self.of_cut[cut] = counter
        self.price[counter] = 2 * price
        for part in range(self.cuts.first_set(cut), self.cuts.first_part[cut + 1]):
            leaving, inside = self.edges_of(part)
            if inside:
                # Two points have a surplus of 1 just if their edge is unused.
                self.if_unused[inside[0]].append(counter)
                self.depends_on[counter].update(inside)
            else:
                self.counts_in[self.counter_of_set(leaving)].append(counter)
                self.depends_on[counter].update(leaving)
        for k in range(self.cuts.first_child[cut], self.cuts.first_child[cut + 1]):
            child = self.of_cut[self.cuts.children[k]]
            self.counts_in[child].append(counter)
            self.depends_on[counter].update(self.depends_on[child])
        cdef Stack odd_edges = self.forms.make(cut).odd_edges
        self.known.meter.hold(2 * NUMBER_BYTES * odd_edges.count)
        for k in range(odd_edges.count):
            self.count_if_used(counter, odd_edges.numbers[k])
        self.depends_on[counter] = self.hierarchy.outermost(self.depends_on[counter])

    cdef tuple edges_of(self, whole part):
        """Those that leave a part, and any edge inside it if it has two points."""
        cdef Graph graph = self.known.graph
        cdef whole[::1] members = self.cuts.members(part)
        cdef list leaving = [], inside = []
        cdef whole k, p, q, arc
        for k in range(len(members)):
            self.last_part_of[members[k]] = part
        for k in range(len(members)):
            p = members[k]
            self.known.meter.scan(graph.arcs_at(p))
            for arc in range(graph.first_arc[p], graph.first_arc[p + 1]):
                q = graph.head_of[arc]
                if self.last_part_of[q] != part:
                    leaving.append(graph.edge_of[arc])
                elif p < q and len(members) == 2:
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
