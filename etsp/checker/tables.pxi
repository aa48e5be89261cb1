# `T`: no tour on the edges that are left is within the limit.
#
# Each node of the hierarchy gets a table of pieces, from its children's. For each of them:
#
#     The best tour's piece is in the table, or it has at least the table's *floor* of slack.
#
# A table is *whole* if its floor is over the budget, and then it has the best tour's piece. So if
# the root's table is whole and no tour has turned up, the best tour is not in this branch.
#
# The hints only choose floors, so that small tables bound each region before large ones need to
# know it. All of the above holds with any floors, so a wrong hint can prove nothing false.

cdef enum:
    PIECE_WORK = 4

cdef whole LARGEST_BUDGET = 2**53  # So that the dues of a whole boundary can be added up.


def fill_tables(Subproblem known, pairs, children, passes, nodes, floors):
    thin(known)  # After that each point has two edges or more, so none is inner at a leaf.
    if known.closed:
        return
    require(known.budget < LARGEST_BUDGET, "the budget is too large for tables")
    require(len(passes) == len(nodes) == len(floors), "its floors are malformed")
    cdef Tables tables = Tables(known, Hierarchy(known, pairs, children))
    known.meter.hold(OBJECT_BYTES * len(floors))
    hints = {}
    for number, node, floor in zip(passes, nodes, floors):
        hints.setdefault(number, {})[node] = floor
    for number in sorted(hints):
        tables.take_a_pass(hints[number])
    tables.take_a_pass({})  # Without floors, it makes each table whole.
    known.closed = True


@cython.final
cdef class Tables:
    cdef Subproblem known
    cdef Meter meter
    cdef Hierarchy hierarchy
    cdef Counters counters
    cdef Tally tally
    cdef Seam seam
    cdef Surroundings around
    cdef whole too_much  # The least slack that is over the budget.

    # For each node:
    cdef list tables  # None while it is not needed.
    cdef list ending  # The counters that it is the lowest to have all edges of.
    cdef whole[::1] floor
    cdef whole[::1] least  # The best tour's piece has at least this slack.

    def __init__(self, Subproblem known, Hierarchy hierarchy):
        self.known = known
        self.meter = known.meter
        self.hierarchy = hierarchy
        self.too_much = known.budget + 1
        self.counters = Counters(known, hierarchy)
        self.tally = Tally(self.counters)
        self.seam = Seam()
        self.tables = [None] * hierarchy.nodes
        self.ending = hierarchy.by_node(self.counters.depends_on)
        self.floor = filled(hierarchy.nodes, 0)
        self.least = filled(hierarchy.nodes, 0)
        self.around = Surroundings(known, hierarchy, self.least)

        cdef whole node, of_children
        for node in range(hierarchy.leaves):
            self.fill_leaf(node)
        for node in range(hierarchy.leaves, hierarchy.nodes):
            of_children = self.least[hierarchy.left[node]] + self.least[hierarchy.right[node]]
            self.least[node] = min(of_children, self.too_much)

    cdef inline bint is_whole(self, whole node):
        return self.floor[node] == self.too_much

    cdef take_a_pass(self, dict hinted_floors):
        """It fills each table that is not whole, unless one above it is."""
        cdef Hierarchy hierarchy = self.hierarchy
        cdef whole[::1] is_wanted = filled(hierarchy.nodes, False)
        cdef whole node, turn
        self.meter.spend(hierarchy.nodes)
        for node in reversed(range(hierarchy.nodes)):
            if node == hierarchy.root or is_wanted[hierarchy.parent[node]]:
                is_wanted[node] = not self.is_whole(node)
        for turn in range(hierarchy.nodes):
            node = hierarchy.depth_first[turn]
            if is_wanted[node] and not self.known.closed:
                self.fill_by_joining(node, hinted_floors.get(node, self.too_much))

    cdef fill_leaf(self, whole leaf):
        cdef Subproblem known = self.known
        cdef whole edge = self.hierarchy.edge_of[leaf]
        cdef Table table = Table(self.meter)
        self.floor[leaf] = self.too_much
        if edge == NO_EDGE:
            self.offer_leaf(table, leaf, new_piece(state=b"", slack=0), counters=[])
        else:
            self.offer_leaf(table, leaf, self.piece_with(edge), self.counters.if_used[edge])
            if known.state[edge] == FREE:
                piece = new_piece(STATE_OF_NO_EDGE, known.slack_if_unused(edge))
                self.offer_leaf(table, leaf, piece, self.counters.if_unused[edge])
        self.finish(leaf, table, beside=0)

    cdef Piece piece_with(self, whole edge):
        cdef Subproblem known = self.known
        cdef whole p = known.graph.tail(edge), q = known.graph.head(edge)
        cdef Piece piece = new_piece(STATE_OF_AN_EDGE, known.slack_if_used(edge))
        piece.weight = known.costs.weigh(p, q, known.costs.cost(p, q))
        piece.noise = noise(p, q)
        piece.edges = 1
        return piece

    cdef offer_leaf(self, Table table, whole leaf, Piece piece, list counters):
        self.tally.start(piece.slack)
        self.tally.add_each(counters)
        if self.tally.slack < self.too_much and self.tally.settle(self.ending[leaf]):
            table.add(piece, self.tally)

    cdef fill_by_joining(self, whole node, whole hinted_floor):
        cdef whole left = self.hierarchy.left[node], right = self.hierarchy.right[node]
        # If a child lacks the best tour's piece, that has its floor, and the other child's least.
        cdef whole missing_on_the_left = self.floor[left] + self.least[right]
        cdef whole missing_on_the_right = self.floor[right] + self.least[left]
        self.floor[node] = max(0, min(hinted_floor, missing_on_the_left, missing_on_the_right))
        self.seam.lay_out(self.hierarchy, node)
        self.around.look_around(node)
        cdef Table table = self.join_tables(node, self.tables[left], self.tables[right])
        self.finish(node, table, self.around.beside)
        self.release_if_done(left, node)
        self.release_if_done(right, node)

    cdef Table join_tables(self, whole node, Table left, Table right):
        cdef Table table = Table(self.meter)
        cdef Seam seam = self.seam
        cdef whole highest_ceiling = min(self.floor[node], self.too_much - self.around.beside)
        cdef dict by_degrees = {}
        cdef list partners
        cdef Piece a, b, both
        for b in right.pieces:
            self.set_promise(b, seam.right)
            by_degrees.setdefault(seam.right.inner_degrees(b.state), []).append(b)
        for a in left.pieces:
            self.set_promise(a, seam.left)
            partners = by_degrees.get(seam.left.lacking_degrees(a.state))
            if partners is None:
                continue
            seam.take_left(a.state)
            for b in partners:
                if a.slack + b.slack >= highest_ceiling:
                    break  # The later ones have more slack still.
                self.meter.spend(1)
                if a.promise + b.promise + self.around.distant >= self.too_much:
                    continue
                both = self.join(node, a, b)
                if both is None or table.outranks(both):
                    continue
                self.tally.start(both.slack)
                self.count(a, left)
                self.count(b, right)
                if self.tally.slack < both.ceiling and self.settle(node):
                    table.add(both, self.tally)
        return table

    cdef inline nothing count(self, Piece piece, Table table) except -1:
        self.meter.scan(piece.counts_end - piece.counts_begin)
        self.tally.add_kept(table.counts, piece.counts_begin, piece.counts_end)

    cdef inline bint settle(self, whole node):
        cdef list ending = self.ending[node]
        self.meter.scan(len(ending))
        return self.tally.settle(ending)

    cdef inline nothing set_promise(self, Piece piece, Side side) except -1:
        self.meter.spend(OBJECT_WORK + side.width // LOOKS_PER_UNIT)
        piece.promise = piece.slack + self.around.due_on_one_side(side, piece.state)

    cdef Piece join(self, whole node, Piece a, Piece b):
        """Their union, before the cuts charge for it, or None if the best tour cannot have it."""
        self.meter.scan(self.seam.left.width + self.seam.right.width)
        cdef whole cycles = self.seam.join_with(b.state)
        if cycles == THIRD_EDGE:
            return None
        cdef whole around = self.around.least_around(self.seam)
        cdef whole ceiling = min(self.floor[node], self.too_much - around)
        if a.slack + b.slack >= ceiling:
            return None
        if cycles > 0:
            # With as many edges as points, each point has two. Then one cycle is a tour. It
            # has the fixed edges too, since one outside the node would have made too much due.
            if cycles == 1 and a.edges + b.edges == self.known.costs.size:
                self.face_a_tour(a.weight + b.weight)
            return None
        self.meter.spend(PIECE_WORK)
        cdef Piece both = new_piece(self.seam.state(), a.slack + b.slack)
        both.ceiling = ceiling
        both.weight = a.weight + b.weight
        both.noise = a.noise + b.noise
        both.edges = a.edges + b.edges
        return both

    cdef face_a_tour(self, weight):
        cost = weight // self.known.costs.weight_of_a_unit  # Its ties add up to less than a unit.
        require(cost > self.known.limit, "a tour is shorter than claimed")

    cdef finish(self, whole node, Table table, whole beside):
        cdef Piece cheapest
        table.sort()
        self.tables[node] = table
        if self.floor[node] + beside >= self.too_much:
            self.floor[node] = self.too_much  # A piece that it lacks would be over the budget.
        cdef whole least = self.floor[node]
        if table.pieces:
            cheapest = table.pieces[0]
            least = cheapest.slack
        self.least[node] = max(self.least[node], least)
        if least + beside >= self.too_much:
            self.known.closed = True

    cdef release_if_done(self, whole child, whole parent):
        """A later pass needs a child's table just if it skips the child, and not the parent."""
        if self.is_whole(child) and not self.is_whole(parent):
            return
        cdef Table table = self.tables[child]
        self.meter.held -= table.held
        self.tables[child] = None
