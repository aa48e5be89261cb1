# Plain tables over a hierarchy: a binary tree whose leaves are the edges.
#
# A node's *boundary* is the points with edges both in and outside it. A *piece* is what a tour can
# have of the node's edges. Two pieces with the same degrees on the boundary and the same pairs of
# path ends fit the same tours, so the best tour does not have one that the other outranks.
#
# The best tour's piece is in the node's table, or has at least the table's *floor* of slack. So it
# pays at least the table's least slack there, and what it pays in disjoint nodes adds up. The hints
# only choose floors, so that small tables bound each region before large ones need to know it.

cdef enum:
    UNTOUCHED = -1, FULL = -2  # Otherwise a point ends a path, and its mate is the other end.
    WIDEST = 256  # The points of a boundary.
cdef whole LARGEST_TABLE = 2**31, LARGEST_BUDGET = 2**53  # In bytes, and in fine units.


@cython.final
@cython.no_gc
cdef class Piece:
    cdef readonly whole slack
    cdef whole promise  # The slack, and what is due at the points that the sibling does not touch.
    cdef whole weight, noise, edges
    cdef bytes mates, counts


@cython.final
cdef class Tables:
    cdef Subproblem known
    cdef Counters counters
    cdef const whole[::1] edge_of, leaf_of, children, parent
    cdef whole[::1] first, size, least, floor, seen, mate
    cdef whole[:, ::1] due  # By degree so far: the least that a boundary point's other edges pay.
    cdef list pieces, boundary, inner, ending
    cdef whole leaves, never, stamp
    # Of the table that is being filled. Nodes beside it have `outside` slack, and those of them that
    # do not touch its boundary have `distant` slack.
    cdef whole outside, distant, cycles, bytes
    cdef dict kept
    cdef list tied

    def __init__(self, Subproblem known, ends, children):
        """Leaf k is the k-th pair of `ends`, and each further node has the next two `children`."""
        require(known.duals and known.budget < LARGEST_BUDGET, "tables need good duals first")
        self.known, self.never, self.leaves = known, known.budget + 1, len(ends) // 2
        cdef whole node, nodes = 2 * self.leaves - 1
        above = np.arange(len(children)) // 2 + self.leaves
        proper = is_permutation(children, nodes - 1) and (children < above).all()
        require(proper, "the hierarchy is no tree")
        edge_of = np.array([known.find(p, q) for p, q in ends.reshape(-1, 2).tolist()], np.int64)
        covers = is_permutation(edge_of[edge_of >= 0], known.ends.shape[0])
        require(covers, "the hierarchy does not have each edge once")
        self.edge_of, self.leaf_of = edge_of, np.argsort(edge_of)[(edge_of < 0).sum() :]
        self.children, self.parent = children, np.append(above[np.argsort(children)], -1)
        # In the order of the tree, a node has `size` leaves from its `first` on.
        self.size, self.first = filled(nodes, 1), filled(nodes, 0)
        for node in range(nodes - 1, self.leaves - 1, -1):
            self.size[node] = 0
        for node in range(nodes - 1):
            self.size[self.parent[node]] += self.size[node]
        for node in range(nodes - 1, self.leaves - 1, -1):
            self.first[self.child(node, 0)] = self.first[node]
            self.first[self.child(node, 1)] = self.first[node] + self.size[self.child(node, 0)]
        self.least, self.floor, self.seen = filled(nodes, 0), filled(nodes, 0), filled(nodes, 0)
        self.mate, self.due = filled(known.costs.size, 0), np.zeros((known.costs.size, 3), np.int64)
        self.pieces, self.boundary, self.counters = [None] * nodes, [None] * nodes, Counters(known)
        self.inner = self.by_node([self.edges_at(p) for p in range(known.costs.size)])
        self.ending = self.by_node(self.counters.inputs)

    cdef inline whole child(self, whole node, whole side):
        return self.children[2 * (node - self.leaves) + side]

    cdef inline bint holds(self, whole node, whole edge):
        return 0 <= self.first[self.leaf_of[edge]] - self.first[node] < self.size[node]

    cdef list edges_at(self, whole p):
        cdef whole k
        return [self.known.arcs[k] >> 1 for k in range(self.known.first_arc[p], self.known.first_arc[p + 1])]

    cdef list by_node(self, list groups):
        """For each node: the groups of edges that it is the lowest to have all of."""
        cdef list found = [[] for _ in range(self.parent.shape[0])]
        cdef whole node, edge
        for group, edges in enumerate(groups):
            node = self.leaf_of[<whole>min(edges)] if edges else len(found) - 1
            for edge in edges:
                while not self.holds(node, edge):
                    node = self.parent[node]
            found[node].append(group)
        return found

    def refute(self, passes, nodes, floors):
        """Each pass fills the tables that lack something. After the hints, one has no floors."""
        cdef whole node, root = self.parent.shape[0] - 1
        hints = dict(zip(zip(passes.tolist(), nodes.tolist()), floors.tolist()))
        for node in range(root + 1):
            if node < self.leaves:
                self.fill_leaf(node)
            else:
                self.least[node] = min(
                    self.least[self.child(node, 0)] + self.least[self.child(node, 1)], self.never)
        upwards = np.lexsort((self.size, np.add(self.first, self.size))).tolist()
        for turn in sorted(set(passes.tolist())) + [None]:
            lacking = {-1}
            for node in reversed(upwards):
                if self.parent[node] in lacking and self.floor[node] < self.never:
                    lacking.add(node)
            for node in upwards:
                if node in lacking and not self.known.closed:
                    self.join(node, max(hints.get((turn, node), self.never), 0))
        self.known.closed = True  # The root's table lacks nothing, and a tour is no piece of it.

    cdef void begin(self, whole node, list points, whole floor):
        self.boundary[node] = [p for p in dict.fromkeys(points) if p not in self.inner[node]]
        if len(self.boundary[node]) > WIDEST:
            raise Rejected("a boundary is too wide")
        self.floor[node], self.kept, self.tied, self.bytes = floor, {}, [], 0

    cdef void end(self, whole node):
        self.pieces[node] = sorted([*self.kept.values(), *self.tied], key=by_slack)
        if self.floor[node] + self.outside >= self.never:
            self.floor[node] = self.never
        least = self.pieces[node][0].slack if self.pieces[node] else self.floor[node]
        self.least[node] = max(self.least[node], least)
        self.known.closed |= least + self.outside >= self.never

    cdef void fill_leaf(self, whole leaf):
        cdef whole edge = self.edge_of[leaf], p = 0, q = 0, used
        if edge >= 0:
            p, q = self.known.ends[edge, 0], self.known.ends[edge, 1]
        self.begin(leaf, [p, q] if edge >= 0 else [], self.never)
        for used in range(edge >= 0 and self.known.state[edge] == FIXED, 1 + (edge >= 0)):
            self.mate[p], self.mate[q] = q if used else UNTOUCHED, p if used else UNTOUCHED
            for counter in self.counters.counted[2 * edge + used] if edge >= 0 else ():
                self.counters.add(counter)
            weight = used and self.known.costs.weigh(p, q, self.known.costs.cost(p, q))
            slack = self.known.charge(edge, used) if edge >= 0 else 0
            self.keep(leaf, slack, 0, weight, used * noise(p, q), used)
        self.end(leaf)

    cdef void look_outside(self, whole node):
        """Sets `outside`, `distant` and `due`. An edge between boundary points pays half at each."""
        cdef Subproblem known = self.known
        cdef whole above = node, p, edge, used, unused, halves
        self.stamp, self.outside = self.stamp + 1, 0
        while self.parent[above] >= 0:
            self.outside -= self.least[above]
            above = self.parent[above]
            self.outside += self.least[self.child(above, 0)] + self.least[self.child(above, 1)]
            self.seen[above] = self.stamp
        self.distant, boundary = self.outside, set(self.boundary[node])
        for p in boundary:
            self.due[p, 0], self.due[p, 1], self.due[p, 2] = self.never, self.never, 0
            for edge in self.edges_at(p):
                if self.holds(node, edge):
                    continue
                above = self.leaf_of[edge]
                while self.seen[above] != self.stamp:  # Its children take its place.
                    self.seen[above] = self.stamp
                    self.distant -= self.least[above]
                    if above >= self.leaves:
                        self.distant += self.least[self.child(above, 0)] + self.least[self.child(above, 1)]
                    above = self.parent[above]
                halves = 1 + (known.ends[edge, 0] + known.ends[edge, 1] - p in boundary)
                used = known.charge(edge, True) // halves
                unused = self.never if known.state[edge] == FIXED else known.charge(edge, False) // halves
                self.due[p, 0] = min(self.due[p, 0] + unused, self.due[p, 1] + used, self.never)
                self.due[p, 1] = min(self.due[p, 1] + unused, self.due[p, 2] + used, self.never)
                self.due[p, 2] = min(self.due[p, 2] + unused, self.never)

    cdef void join(self, whole node, whole floor):
        cdef whole left = self.child(node, 0), right = self.child(node, 1), p, due
        cdef list these = self.boundary[left], those = self.boundary[right], partners
        cdef Piece a, b
        self.begin(node, these + those, min(floor, self.never, self.floor[left] + self.least[right],
                                            self.floor[right] + self.least[left]))
        self.look_outside(node)
        groups, most = {}, min(self.floor[node], self.never - self.outside)
        shared = set(these) & set(those)
        own_left, own_right = [[p for p in side if p not in shared] for side in (these, those)]
        for b in self.pieces[right]:
            groups.setdefault(self.sort_out(node, b, those, own_right, 0), []).append(b)
        for a in self.pieces[left]:
            PyErr_CheckSignals()
            for b in groups.get(self.sort_out(node, a, these, own_left, 2), ()):
                if a.slack + b.slack >= most:
                    break
                if a.promise + b.promise + self.distant >= self.never:
                    continue
                for p in own_right:
                    self.mate[p] = UNTOUCHED
                self.load(a, these)
                if not self.add_paths(b, those):
                    continue
                due = self.due_at(self.boundary[node]) + self.distant
                if a.slack + b.slack + due < self.never:
                    self.counters.add_all(a.counts)
                    self.counters.add_all(b.counts)
                    self.keep(node, a.slack + b.slack, max(due, self.outside), a.weight + b.weight,
                              a.noise + b.noise, a.edges + b.edges)
        self.end(node)
        for side in (left, right):  # The next pass needs it just if it is whole and this one is not.
            if not self.floor[side] == self.never > self.floor[node]:
                self.pieces[side] = None

    cdef inline void load(self, Piece piece, list points):
        cdef whole k
        for k in range(len(points)):
            self.mate[<whole>points[k]] = unpacked(piece.mates)[k]

    cdef inline whole degree(self, whole p):
        return 1 if self.mate[p] >= 0 else 2 * (self.mate[p] == FULL)

    cdef whole due_at(self, list points):
        cdef whole p, total = 0
        for p in points:
            total = min(total + self.due[p, self.degree(p)], self.never)
        return total

    cdef bytes sort_out(self, whole node, Piece piece, list points, list own, whole other):
        """Sets its promise. Returns its degrees at the new inner points, or what they lack of 2."""
        self.load(piece, points)
        piece.promise = piece.slack + self.due_at(own)
        return bytes([abs(other - self.degree(p)) for p in self.inner[node]])

    cdef bint add_paths(self, Piece piece, list points):
        """To those in `mate`. False if a point gets a third edge."""
        cdef whole k, p, q, a, b
        self.cycles = 0
        for k in range(len(points)):
            p, q = points[k], unpacked(piece.mates)[k]
            if q == FULL:
                if self.mate[p] != UNTOUCHED:
                    return False
                self.mate[p] = FULL
            elif q > p:
                a, b = self.mate[p], self.mate[q]
                if a == FULL or b == FULL:
                    return False
                self.mate[p] = self.mate[q] = FULL
                self.cycles += a == q
                if a != q:
                    a, b = p if a == UNTOUCHED else a, q if b == UNTOUCHED else b
                    self.mate[a], self.mate[b] = b, a
        return True

    cdef void keep(self, whole node, whole slack, whole beyond, whole weight, whole noise, whole edges):
        """The piece in `mate` and in the counters, if the best tour can have it."""
        cdef int[WIDEST] mates
        cdef list points = self.boundary[node]
        cdef Piece piece, rival
        cdef whole k
        slack += self.counters.paid
        counts = self.counters.take(self.ending[node])
        if counts is None or slack + beyond >= self.never or slack >= self.floor[node]:
            return
        if self.cycles:
            is_tour = self.cycles == 1 and edges == self.known.costs.size
            if is_tour and weight >> self.known.costs.tie_bits <= self.known.limit:
                raise Rejected("a tour is shorter than claimed")
            return
        for k in range(len(points)):
            mates[k] = self.mate[<whole>points[k]]
        key = (<char *>mates)[: len(points) * sizeof(int)]
        rival = self.kept.get(key)
        if rival is not None and (rival.weight, rival.noise) < (weight, noise):
            return
        piece = Piece.__new__(Piece)
        piece.slack, piece.weight, piece.noise, piece.edges = slack, weight, noise, edges
        piece.mates, piece.counts = key, counts
        self.kept[key] = piece
        if rival is None or (rival.weight == weight and rival.noise == noise):
            self.tied += [] if rival is None else [rival]
            self.bytes += 200 + len(key) + len(counts)
            if self.bytes > LARGEST_TABLE:
                raise Rejected("a table is too large")


def by_slack(Piece piece):
    return piece.slack
