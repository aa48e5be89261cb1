# The slack that the best tour must pay outside one node.
#
# In each node it pays at least that node's `least` slack, and what it pays in disjoint nodes adds
# up. That gives two lower bounds, and a piece must fit in the budget together with each of them:
#
# - `beside`: the least slack of the siblings of the node and of its ancestors.
# - `distant`, the least slack of the largest outside nodes that do not touch the boundary, plus
#   what is *due* on the outside edges that do. That depends on how many edges each point lacks.

@cython.final
cdef class Surroundings:
    cdef Subproblem known
    cdef Hierarchy hierarchy
    cdef const whole[::1] least  # For each node. `Tables` raises them.
    cdef whole beside, distant

    cdef whole[::1] dues  # For each point of the boundary, three: for its degree of 0, 1 and 2.
    cdef whole look  # The number of this one.
    cdef whole[::1] opened_in  # For each node: the last look in which it was no part of `distant`.
    cdef whole[::1] on_boundary_in  # For each point: the last look in which it was there.

    def __init__(self, Subproblem known, Hierarchy hierarchy, const whole[::1] least):
        self.known = known
        self.hierarchy = hierarchy
        self.least = least
        self.dues = filled(3 * WIDEST, 0)
        self.opened_in = filled(hierarchy.nodes, 0)
        self.on_boundary_in = filled(known.costs.size, 0)

    cdef look_around(self, whole node):
        cdef Hierarchy hierarchy = self.hierarchy
        cdef list boundary = hierarchy.boundary[node]
        cdef whole above = node, point, slot
        self.look += 1
        self.beside = 0
        while above != hierarchy.root:
            hierarchy.meter.spend(1)
            self.beside += self.least[hierarchy.sibling(above)]
            above = hierarchy.parent[above]
            self.opened_in[above] = self.look
        self.distant = self.beside
        for point in boundary:
            self.on_boundary_in[point] = self.look
        for slot in range(len(boundary)):
            self.look_from(boundary[slot], slot, node)

    cdef nothing look_from(self, whole point, whole slot, whole node) except -1:
        cdef Subproblem known = self.known
        cdef Graph graph = known.graph
        cdef whole arc, edge, used, unused
        cdef whole too_much = known.budget + 1
        # The least that the edges so far pay, if the tour uses none, one or two of them.
        cdef whole with_none = 0, with_one = too_much, with_two = too_much
        known.meter.spend(graph.arcs_at(point))
        for arc in range(graph.first_arc[point], graph.first_arc[point + 1]):
            edge = graph.edge_of[arc]
            if self.hierarchy.holds(node, edge):
                continue
            self.open_down_to(self.hierarchy.leaf_of[edge])
            used = known.slack_if_used(edge)
            unused = known.slack_if_unused(edge)
            if self.on_boundary_in[graph.head_of[arc]] == self.look:  # Its other end pays too.
                used = used // 2
                unused = unused // 2
            if known.state[edge] == FIXED:
                unused = too_much
            with_two = min(with_two + unused, with_one + used, too_much)
            with_one = min(with_one + unused, with_none + used, too_much)
            with_none = min(with_none + unused, too_much)
        self.dues[3 * slot] = with_two
        self.dues[3 * slot + 1] = with_one
        self.dues[3 * slot + 2] = with_none

    cdef open_down_to(self, whole leaf):
        """Its edge touches the boundary. So in `distant`, each node that holds it gives way to its
        children, and the leaf itself to nothing."""
        cdef Hierarchy hierarchy = self.hierarchy
        cdef whole node = leaf
        while self.opened_in[node] != self.look:
            self.opened_in[node] = self.look
            self.distant -= self.least[node]
            if node >= hierarchy.leaves:
                self.distant += self.least[hierarchy.left[node]] + self.least[hierarchy.right[node]]
            node = hierarchy.parent[node]

    cdef inline whole due(self, whole slot, whole degree):
        return self.dues[3 * slot + degree]

    cdef whole due_on_one_side(self, Side side, bytes state):
        """At the points of a child's boundary whose degrees its sibling cannot change."""
        cdef whole k, total = 0
        for k in range(side.width):
            if not side.is_shared[k]:
                total += self.due(side.slot_of[k], state[k])
        return total

    cdef whole least_around(self, Seam seam):
        """The better of the two bounds, for the piece that has just been joined."""
        cdef whole slot, total = self.distant
        for slot in range(seam.width):
            total += self.due(slot, seam.degree[slot])
        return max(total, self.beside)
