# The even forms of parity and nested cuts, on the edges that are left.
#
# An *even form* is a row, a right side and a set of points, its *rim*. The row is odd on just the
# edges that leave the rim, which a tour does an even number of times. The right side is even, and
# no tour has less. So half of what a tour has beyond it, the *excess*, is a whole number.
#
# A set has such a form: its row counts the edges that leave it, its right side is 2, and it is its
# own rim. A cut adds up the forms of its sets and its children. A point is *uneven* if an odd
# number of their rims hold it. So the sum is odd on just the edges that have one uneven end. Take
# away 1 for each uneven end, and halve. Each point has two edges, so a tour has at least
#
#     least = (the sum of the right sides) / 2 - (the uneven points)
#
# of that row. Now take any rim, and add 1 to each edge that is not yet odd just where it leaves
# that rim. Those are the cut's *odd* edges. A tour then has an even number, so if `least` is odd,
# it has at least `least` + 1.

@cython.final
cdef class Form:
    cdef Stack rim, edges, coefficients, odd_edges
    cdef whole right_side

    def __init__(self):
        self.rim = Stack()
        self.edges = Stack()
        self.coefficients = Stack()
        self.odd_edges = Stack()


@cython.final
cdef class Forms:
    """Makes them one at a time. Those of a cut's children must have been made before."""

    cdef Cuts cuts
    cdef Graph graph
    cdef dict made

    # Of the cut at hand:
    cdef whole[::1] rims_at  # For each point: how many rims of its sets and children hold it.
    cdef whole[::1] in_rim
    cdef whole[::1] total  # Of their rows, for each edge.
    cdef whole right_sides
    cdef Touched points, edges  # All others have 0 in those arrays.
    cdef whole[::1] last_part_of  # For each point: the last set that was found to hold it.

    def __init__(self, Cuts cuts, Graph graph):
        cdef whole points = len(cuts.order)
        cuts.meter.hold(RECORD_BYTES * (points + graph.edges))
        self.cuts = cuts
        self.graph = graph
        self.made = {}
        self.rims_at = filled(points, 0)
        self.in_rim = filled(points, 0)
        self.total = filled(graph.edges, 0)
        self.points = Touched(points)
        self.edges = Touched(graph.edges)
        self.last_part_of = filled(points, -1)

    cdef Form make(self, whole cut):
        cdef Cuts cuts = self.cuts
        cdef whole part, k
        for part in range(cuts.first_set(cut), cuts.first_part[cut + 1]):
            self.add_set(part)
        for k in range(cuts.first_child[cut], cuts.first_child[cut + 1]):
            self.add_form(self.made[cuts.children[k]])
        cdef Form form = Form()
        self.find_rim(cuts.first_part[cut], form)
        self.find_row(form)
        self.clear()
        cuts.meter.hold(4 * OBJECT_BYTES)
        if cuts.is_child[cut]:
            cuts.meter.hold(2 * NUMBER_BYTES * (form.rim.count + 3 * form.edges.count))
            self.made[cut] = form
        return form

    cdef add_set(self, whole part):
        cdef Graph graph = self.graph
        cdef whole[::1] members = self.cuts.members(part)
        cdef whole k, p, arc
        for k in range(len(members)):
            self.last_part_of[members[k]] = part
        for k in range(len(members)):
            p = members[k]
            self.cover(p)
            self.cuts.meter.scan(graph.arcs_at(p))
            for arc in range(graph.first_arc[p], graph.first_arc[p + 1]):
                if self.last_part_of[graph.head_of[arc]] != part:
                    self.add_to(graph.edge_of[arc], 1)
        self.right_sides += 2

    cdef add_form(self, Form form):
        cdef whole k
        self.cuts.meter.scan(2 * (form.rim.count + form.edges.count))
        for k in range(form.rim.count):
            self.cover(form.rim.numbers[k])
        for k in range(form.edges.count):
            self.add_to(form.edges.numbers[k], form.coefficients.numbers[k])
        self.right_sides += form.right_side

    cdef inline nothing cover(self, whole p) except -1:
        self.points.touch(p)
        self.rims_at[p] = self.rims_at[p] + 1

    cdef inline nothing add_to(self, whole edge, whole coefficient) except -1:
        self.edges.touch(edge)
        self.total[edge] = self.total[edge] + coefficient

    cdef find_rim(self, whole handle, Form form):
        """It is the handle, but a point changes sides for every two of the rims that hold it."""
        cdef whole[::1] members = self.cuts.members(handle)
        cdef whole k, p, least = self.right_sides // 2
        for k in range(len(members)):
            self.points.touch(members[k])
            self.in_rim[members[k]] = 1
        for k in range(self.points.listed.count):
            p = self.points.listed.numbers[k]
            least -= self.rims_at[p] % 2
            self.in_rim[p] = (self.in_rim[p] + self.rims_at[p] // 2) % 2
            if self.in_rim[p]:
                form.rim.push(p)
        require(least % 2 == 1, "a nested cut is even")
        form.right_side = least + 1

    cdef find_row(self, Form form):
        cdef Graph graph = self.graph
        cdef whole k, p, q, arc, edge, coefficient
        for k in range(self.points.listed.count):
            p = self.points.listed.numbers[k]
            if self.rims_at[p] % 2 == 0 and not self.in_rim[p]:
                continue
            self.cuts.meter.scan(graph.arcs_at(p))
            for arc in range(graph.first_arc[p], graph.first_arc[p + 1]):
                if self.rims_at[p] % 2 == 1 or not self.in_rim[graph.head_of[arc]]:
                    self.edges.touch(graph.edge_of[arc])
        self.cuts.meter.spend(self.edges.listed.count)
        for k in range(self.edges.listed.count):
            edge = self.edges.listed.numbers[k]
            p = graph.tail(edge)
            q = graph.head(edge)
            coefficient = (self.total[edge] - self.rims_at[p] % 2 - self.rims_at[q] % 2) // 2
            if (coefficient + self.in_rim[p] + self.in_rim[q]) % 2 == 1:
                coefficient += 1
                form.odd_edges.push(edge)
            if coefficient != 0:
                form.edges.push(edge)
                form.coefficients.push(coefficient)

    cdef clear(self):
        cdef whole k
        for k in range(self.points.listed.count):
            self.rims_at[self.points.listed.numbers[k]] = 0
            self.in_rim[self.points.listed.numbers[k]] = 0
        for k in range(self.edges.listed.count):
            self.total[self.edges.listed.numbers[k]] = 0
        self.points.clear()
        self.edges.clear()
        self.right_sides = 0
