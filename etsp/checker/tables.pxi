# Plain tables over a hierarchy: a binary tree whose leaves are the edges.
#
# A node's *boundary* is the points with edges both in and outside it. A *piece* is what a tour can
# have of the node's edges. Two pieces with the same degrees on the boundary and the same pairs of
# path ends fit the same tours, so the best tour does not have one that the other outranks.
#
# The best tour's piece is in the node's table, or has at least the table's *floor* of slack. So it
# pays at least the table's least slack there, and what it pays in disjoint nodes adds up. The hints
# only choose floors, so that small tables bound each region before large ones need to know it.

cdef enum: UNTOUCHED = -1, FULL = -2  # Otherwise a point ends a path, and its mate is the far end.
cdef enum: WIDEST = 256  # The points of a boundary.
cdef whole LARGEST_BUDGET = 2**53  # In fine units.

@cython.no_gc
cdef class Piece:
    cdef readonly whole slack, weight, noise, edges
    cdef whole promise  # The slack, and what is due at the points that the sibling does not touch.
    cdef bytes mates, counts

@cython.final
cdef class Tables:
    cdef Subproblem known
    cdef Counters counters
    cdef Meter meter
    cdef whole[::1] leaf_of, parent, left, right, first, size, least, floor, seen, mate, held
    cdef whole[:, ::1] due  # By degree so far: the least that a boundary point's other edges pay.
    cdef list edge_of, pieces, boundary, edges_at, inner, ending, tied
    cdef dict kept
    # Nodes beside the present one have `outside` slack, and those off its boundary `distant` slack.
    cdef whole leaves, never, stamp, outside, distant

    def __init__(self, Subproblem known, ends, children):
        """Leaf k is the k-th pair of `ends`, and each further node has the next two `children`."""
        require(known.budget < LARGEST_BUDGET, "the budget is too large for tables")
        self.known, self.never, self.leaves = known, known.budget + 1, len(ends) // 2
        cdef whole node, p, nodes = 2 * self.leaves - 1
        above = np.arange(len(children), dtype=np.int64) // 2 + self.leaves
        require(is_permutation(children, nodes - 1) and (children < above).all(), "it is no tree")
        edge_of = np.array([known.find(p, q) for p, q in ends.reshape(-1, 2).tolist()], np.int64)
        require(is_permutation(edge_of[edge_of >= 0], known.ends.shape[0]), "it lacks an edge")
        self.edge_of, self.leaf_of = edge_of.tolist(), np.argsort(edge_of)[(edge_of < 0).sum() :]
        self.parent = np.append(above[np.argsort(children)], -1)
        self.left, self.right = [np.append(filled(self.leaves, -1), children[k::2]) for k in (0, 1)]
        # In the order of the tree, a node has `size` leaves from its `first` on.
        self.size, self.first = filled(nodes, 1), filled(nodes, 0)
        for node in range(self.leaves, nodes):
            self.size[node] = self.size[self.left[node]] + self.size[self.right[node]]
        for node in range(nodes - 1, self.leaves - 1, -1):
            self.first[self.left[node]] = self.first[node]
            self.first[self.right[node]] = self.first[node] + self.size[self.left[node]]
        self.least, self.floor, self.seen = filled(nodes, 0), filled(nodes, 0), filled(nodes, 0)
        self.mate, self.due = filled(known.costs.size, 0), np.zeros((known.costs.size, 3), np.int64)
        self.pieces, self.boundary, self.counters = [None] * nodes, [None] * nodes, Counters(known)
        self.meter, self.held, self.kept, self.tied = known.costs.meter, filled(nodes, 0), {}, []
        self.edges_at = [list(known.arcs[known.first_arc[p] : known.first_arc[p + 1]])
                         for p in range(known.costs.size)]
        self.inner, self.ending = self.by_node(self.edges_at), self.by_node(self.counters.inputs)

    cdef inline bint holds(self, whole node, whole edge):
        return 0 <= self.first[self.leaf_of[edge]] - self.first[node] < self.size[node]

    cdef inline whole below(self, whole node):
        return node >= self.leaves and self.least[self.left[node]] + self.least[self.right[node]]

    cdef list by_node(self, list groups):
        """For each node: the groups of edges that it is the lowest to have all of."""
        cdef whole node, edge
        found = [[] for _ in range(self.parent.shape[0])]
        for group, edges in enumerate(groups):
            node = self.leaf_of[<whole>min(edges)] if edges else len(found) - 1
            for edge in edges:
                while not self.holds(node, edge):
                    node = self.parent[node]
                    self.meter.spend(1)
            found[node].append(group)
        return found

    def refute(self, passes, nodes, floors):
        """Each pass fills the tables that lack something. After the hints, one has no floors."""
        cdef whole node
        hints = dict(zip(zip(passes.tolist(), nodes.tolist()), floors.tolist()))
        upwards = np.lexsort((self.size, np.add(self.first, self.size))).tolist()
        for node in upwards:
            self.least[node] = min(self.below(node), self.never)
            if node < self.leaves:
                self.fill_leaf(node, self.edge_of[node])
            else:  # A boundary that is too wide is found before any table is large.
                self.enclose(node, self.boundary[self.left[node]] + self.boundary[self.right[node]])
        for turn in sorted(set(passes.tolist())) + [None]:
            lacking = {-1}
            self.meter.spend(4 * len(upwards))
            for node in reversed(upwards):
                if self.parent[node] in lacking and self.floor[node] < self.never:
                    lacking.add(node)
            for node in upwards:
                if node in lacking and not self.known.closed:
                    self.join(node, hints.get((turn, node), HUGE))
        self.known.closed = True  # No table lacks anything, and none has met the best tour.

    cdef enclose(self, whole node, list points):
        self.meter.spend(50, 500 + 40 * len(points))
        self.boundary[node] = list(set(points) - set(self.inner[node]))
        require(len(self.boundary[node]) <= WIDEST, "a boundary is too wide")

    cdef end(self, whole node):
        self.pieces[node] = sorted([*self.kept.values(), *self.tied], key=attrgetter("slack"))
        self.kept, self.tied = {}, []
        if self.floor[node] + self.outside >= self.never:
            self.floor[node] = self.never
        least = self.pieces[node][0].slack if self.pieces[node] else self.floor[node]
        self.least[node] = max(self.least[node], least)
        self.known.closed |= least + self.outside >= self.never

    cdef fill_leaf(self, whole leaf, whole edge):
        """An edge that has been dropped is -1, and has only the empty piece."""
        cdef whole p = self.known.ends[max(edge, 0), 0], q = self.known.ends[max(edge, 0), 1]
        self.enclose(leaf, [p, q] if edge >= 0 else [])
        self.floor[leaf] = self.never
        if edge < 0 or self.known.state[edge] == FREE:
            self.mate[p] = self.mate[q] = UNTOUCHED
            counts = array("i", self.counters.counted[2 * edge] if edge >= 0 else []).tobytes()
            self.keep(leaf, edge >= 0 and self.known.charge(edge, False), 0, 0, 0, 0, counts, 0)
        if edge >= 0:
            self.mate[p], self.mate[q] = q, p
            counts = array("i", self.counters.counted[2 * edge + 1]).tobytes()
            weight = self.known.costs.weigh(p, q, self.known.costs.cost(p, q))
            self.keep(leaf, self.known.charge(edge, True), 0, weight, noise(p, q), 1, counts, 0)
        self.end(leaf)

    cdef look_outside(self, whole node):
        """Sets `outside`, `distant` and `due`. An edge along the boundary pays half at each end."""
        cdef Subproblem known = self.known
        cdef whole above = node, p, edge, used, unused, halves
        self.stamp, self.outside = self.stamp + 1, 0
        while self.parent[above] >= 0:
            self.outside += self.below(self.parent[above]) - self.least[above]
            above = self.parent[above]
            self.seen[above] = self.stamp
            self.meter.spend(1)
        self.distant, boundary = self.outside, set(self.boundary[node])
        for p in boundary:
            self.due[p, 0], self.due[p, 1], self.due[p, 2] = self.never, self.never, 0
            for edge in self.edges_at[p]:
                self.meter.spend(1)
                if self.holds(node, edge):
                    continue
                above = self.leaf_of[edge]
                while self.seen[above] != self.stamp:  # Its children take its place.
                    self.distant += self.below(above) - self.least[above]
                    self.seen[above], above = self.stamp, self.parent[above]
                halves = 1 + (known.ends[edge, 0] + known.ends[edge, 1] - p in boundary)
                used = known.charge(edge, True) // halves
                unused = HUGE if known.state[edge] == FIXED else known.charge(edge, False) // halves
                self.due[p, 0] = min(self.due[p, 0] + unused, self.due[p, 1] + used, self.never)
                self.due[p, 1] = min(self.due[p, 1] + unused, self.due[p, 2] + used, self.never)
                self.due[p, 2] = min(self.due[p, 2] + unused, self.never)

    cdef join(self, whole node, whole hint):
        cdef whole left = self.left[node], right = self.right[node], p, due, cycles, floor
        cdef list these = self.boundary[left], those = self.boundary[right]
        cdef Piece a, b
        floor = min(self.floor[left] + self.least[right], self.floor[right] + self.least[left])
        self.floor[node] = max(min(floor, hint), 0)
        self.look_outside(node)
        groups, floor = {}, min(self.floor[node], self.never - self.outside)
        only_these, only_those = list(set(these) - set(those)), list(set(those) - set(these))
        for b in self.pieces[right]:
            groups.setdefault(self.sort_out(node, b, those, only_those, 0), []).append(b)
        for a in self.pieces[left]:
            for b in groups.get(self.sort_out(node, a, these, only_these, 2), ()):
                if a.slack + b.slack >= floor:
                    break
                self.meter.spend(1)
                if a.promise + b.promise + self.distant < self.never:
                    self.meter.spend(len(these) + len(those) >> 3)
                    for p in only_those:
                        self.mate[p] = UNTOUCHED
                    self.load(a, these)
                    cycles = self.add_paths(b, those)
                    due = self.due_at(self.boundary[node]) + self.distant if cycles >= 0 else HUGE
                    if a.slack + b.slack + due < self.never:
                        self.keep(node, a.slack + b.slack, max(due, self.outside),
                                  a.weight + b.weight, a.noise + b.noise, a.edges + b.edges,
                                  a.counts + b.counts, cycles)
        self.end(node)
        for p in (left, right):  # The next pass needs it just if it is whole and this one is not.
            if not self.floor[p] == self.never > self.floor[node]:
                self.meter.held -= self.held[p]
                self.pieces[p], self.held[p] = None, 0

    cdef inline int load(self, Piece piece, list points) except -1:
        cdef whole k
        for k in range(len(points)):
            self.mate[<whole>points[k]] = unpacked(piece.mates)[k]

    cdef inline whole degree(self, whole p):
        return 1 if self.mate[p] >= 0 else 2 * (self.mate[p] == FULL)

    cdef whole due_at(self, list points):
        cdef whole p, total = 0
        for p in points:
            total += self.due[p, self.degree(p)]
        return total

    cdef bytes sort_out(self, whole node, Piece piece, list points, list own, whole other):
        """Sets its promise. Returns its degrees at the new inner points, or what they lack of 2."""
        self.meter.spend(10 + len(points) // 4)
        self.load(piece, points)
        piece.promise = piece.slack + self.due_at(own)
        return bytes([abs(other - self.degree(p)) for p in self.inner[node]])

    cdef whole add_paths(self, Piece piece, list points):
        """To those in `mate`. Returns the cycles that close, or -2 if a point gets a third edge."""
        cdef whole k, p, q, a, b, cycles = 0
        for k in range(len(points)):
            p, q = points[k], unpacked(piece.mates)[k]
            if q == FULL or q > p:
                a, b = self.mate[p], self.mate[q] if q > p else UNTOUCHED
                if a == FULL or b == FULL or (q == FULL and a != UNTOUCHED):
                    return -2
                self.mate[p] = self.mate[max(p, q)] = FULL
                cycles += a == q
                if q > p and a != q:
                    a, b = p if a == UNTOUCHED else a, q if b == UNTOUCHED else b
                    self.mate[a], self.mate[b] = b, a
        return cycles

    cdef keep(self, whole node, whole slack, whole beyond, whole weight, whole noise, whole edges,
              bytes counts, whole cycles):
        """The piece whose paths are in `mate`, if the best tour can have it."""
        cdef int[WIDEST] mates
        cdef list points = self.boundary[node]
        cdef whole k
        if cycles:
            is_tour = cycles == 1 and edges == self.known.costs.size
            cost = weight >> self.known.costs.tie_bits
            return require(not is_tour or cost > self.known.limit, "a tour is shorter than claimed")
        self.meter.spend(4 + len(counts) // 32 + len(self.ending[node]))
        for k in range(len(points)):
            mates[k] = self.mate[<whole>points[k]]
        key = (<char *>mates)[: len(points) * sizeof(int)]
        cdef Piece piece = Piece.__new__(Piece), rival = self.kept.get(key)
        if rival is not None and (rival.weight, rival.noise) < (weight, noise):
            return
        self.counters.paid, piece.mates, piece.edges = slack, key, edges
        piece.counts = self.counters.take(counts, self.ending[node])
        piece.slack, piece.weight, piece.noise = self.counters.paid, weight, noise
        if piece.counts is not None and piece.slack < min(self.floor[node], self.never - beyond):
            tie = rival is not None and (rival.weight, rival.noise) == (weight, noise)
            self.tied += [rival] if tie else ()
            k = (200 + len(key) + len(piece.counts)) * (tie or rival is None)
            self.kept[key], self.held[node] = piece, self.held[node] + k
            self.meter.spend(0, k)
