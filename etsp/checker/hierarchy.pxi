# The hierarchy of a `T` record: a binary tree whose leaves are the edges.
#
# A node *holds* the edges of its leaves. Its *boundary* is the points with edges both in and
# outside it. A point is *inner* at the lowest node that holds all of its edges.

cdef enum:
    NO_NODE = -1
    WIDEST = 256  # The points of a boundary. A byte can then name each.


@cython.final
cdef class Hierarchy:
    cdef Meter meter
    cdef whole leaves, nodes, root
    cdef whole[::1] edge_of  # For each leaf. It is NO_EDGE if the leaf's pair has been dropped.
    cdef whole[::1] leaf_of  # For each edge.
    cdef whole[::1] parent, left, right
    # Depth first, each node comes after its children. It has the turn `last_turn[node]`, and the
    # nodes below it have the turns from `first_turn[node]` up to that.
    cdef whole[::1] depth_first, first_turn, last_turn
    cdef list inner, boundary  # For each node, a list of points.

    def __init__(self, Subproblem known, const whole[::1] pairs, const whole[::1] children):
        """Leaf k is the k-th pair, and each further node has the next two children."""
        cdef whole p
        self.meter = known.meter
        self.leaves = len(pairs) // 2
        self.nodes = 2 * self.leaves - 1
        self.root = self.nodes - 1
        self.meter.hold(self.nodes * 2 * OBJECT_BYTES)
        self.take_children(children)
        self.take_pairs(known, pairs)
        self.give_turns()
        self.inner = self.by_node([known.graph.edges_at(p) for p in range(known.costs.size)])
        self.find_boundaries(known.graph)

    cdef take_children(self, const whole[::1] children):
        """If all nodes but the last are a child once, and of a higher node, they form a tree."""
        cdef whole node, k
        require(self.leaves > 0 and is_permutation(children, self.root), "it is no tree")
        self.parent = filled(self.nodes, NO_NODE)
        self.left = filled(self.nodes, NO_NODE)
        self.right = filled(self.nodes, NO_NODE)
        for node in range(self.leaves, self.nodes):
            k = 2 * (node - self.leaves)
            require(children[k] < node and children[k + 1] < node, "it is no tree")
            self.left[node] = children[k]
            self.right[node] = children[k + 1]
            self.parent[children[k]] = node
            self.parent[children[k + 1]] = node

    cdef take_pairs(self, Subproblem known, const whole[::1] pairs):
        cdef whole leaf, edge
        require(len(pairs) % 2 == 0, "its pairs are malformed")
        require(is_within(pairs, known.costs.size), "its pairs are malformed")
        self.edge_of = filled(self.leaves, NO_EDGE)
        self.leaf_of = filled(known.graph.edges, NO_NODE)
        for leaf in range(self.leaves):
            edge = known.find(pairs[2 * leaf], pairs[2 * leaf + 1])
            if edge != NO_EDGE:
                require(self.leaf_of[edge] == NO_NODE, "it has an edge twice")
                self.edge_of[leaf] = edge
                self.leaf_of[edge] = leaf
        require(is_within(self.leaf_of, self.leaves), "it lacks an edge")

    cdef give_turns(self):
        cdef whole[::1] size = filled(self.nodes, 1)  # The node, and those below it.
        cdef whole node
        for node in range(self.leaves, self.nodes):
            size[node] = size[self.left[node]] + size[self.right[node]] + 1
        self.first_turn = filled(self.nodes, 0)
        self.last_turn = filled(self.nodes, 0)
        for node in reversed(range(self.nodes)):
            self.last_turn[node] = self.first_turn[node] + size[node] - 1
            if node >= self.leaves:
                self.first_turn[self.left[node]] = self.first_turn[node]
                self.first_turn[self.right[node]] = self.first_turn[node] + size[self.left[node]]
        self.depth_first = inverse(self.last_turn)

    cdef find_boundaries(self, Graph graph):
        cdef whole node, edge
        self.boundary = []
        for node in range(self.nodes):
            if node >= self.leaves:
                points = self.boundary[self.left[node]] + self.boundary[self.right[node]]
            elif self.edge_of[node] == NO_EDGE:
                points = []
            else:
                edge = self.edge_of[node]
                points = [graph.tail(edge), graph.head(edge)]
            self.meter.spend(OBJECT_WORK + len(points))
            self.meter.hold(NUMBER_BYTES * len(points))
            self.boundary.append(list(set(points).difference(self.inner[node])))
            require(len(self.boundary[node]) <= WIDEST, "a boundary is too wide")

    cdef inline bint holds(self, whole node, whole edge):
        cdef whole turn = self.last_turn[self.leaf_of[edge]]
        return self.first_turn[node] <= turn <= self.last_turn[node]

    cdef inline whole sibling(self, whole node):
        cdef whole parent = self.parent[node]
        return self.right[parent] if self.left[parent] == node else self.left[parent]

    cdef list by_node(self, list groups):
        """For each node, the indices of the groups of edges that it is the lowest to hold whole."""
        cdef list found = [[] for _ in range(self.nodes)]
        for index, edges in enumerate(groups):
            found[self.lowest_holding(edges)].append(index)
        return found

    cdef list outermost(self, edges):
        """The first and the last, depth first. A node that holds those two holds all of them."""
        cdef whole edge, first = self.nodes, last = -1
        self.meter.spend(len(edges))
        for edge in edges:
            first = min(first, self.last_turn[self.leaf_of[edge]])
            last = max(last, self.last_turn[self.leaf_of[edge]])
        if last < 0:
            return []
        return [self.edge_of[self.depth_first[first]], self.edge_of[self.depth_first[last]]]

    cdef whole lowest_holding(self, edges):
        cdef whole node = NO_NODE, edge
        for edge in edges:
            if node == NO_NODE:
                node = self.leaf_of[edge]
            while not self.holds(node, edge):
                self.meter.spend(1)
                node = self.parent[node]
        return self.root if node == NO_NODE else node
