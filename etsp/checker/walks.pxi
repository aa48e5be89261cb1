# `W`: the bound of a closed walk. Here a pair has a *weight* such that every tour weighs its cost
# plus one and the same surplus, and the record's edges have weights of their own.
#
# Let each pair that a tour may have be joined by a way on those edges that weighs no more. Then the
# ways of a tour make a walk that is connected and has even degrees. Two uses of an edge that has
# three can go. So no tour weighs less than the lightest such choice of up to two uses of each edge.

cdef enum:
    MOST_USES = 2
    MOST_SLOTS = 16  # The code of a state then fits.
    PAIR_WORK = 4  # Of two states, beside that of their slots.


def take_walk(Subproblem known, arrays):
    numbers, potentials, ends, weights, children = arrays
    require(len(numbers) == 2, "the walk is malformed")
    extra, fixed_weight = numbers
    cdef whole size = known.costs.size
    require(len(potentials) == size and is_within(ends, size), "the walk is malformed")
    require(len(ends) == 2 * len(weights) > 2 and min(weights) >= 0, "the walk is malformed")
    known.meter.hold(len(weights) * 8 * OBJECT_BYTES)
    cdef Graph graph = Graph(ends, size)
    cdef Weights pairs = Weights(known.costs, extra, fixed_weight, potentials)
    for source in range(size):
        pairs.check_ways(source, shortest_ways(graph, weights, source, known.meter))
    lightest = lightest_walk(graph, weights, children, known.meter)
    if lightest is None or lightest - pairs.surplus() > known.limit:
        known.closed = True


@cython.final
cdef class Weights:
    cdef Costs costs
    cdef whole extra, fixed_weight
    cdef const whole[::1] potentials
    cdef whole[::1] free_edges  # That a tour has at each point.

    def __init__(self, Costs costs, whole extra, whole fixed_weight, potentials):
        cdef whole p
        self.costs = costs
        self.extra = extra
        self.fixed_weight = fixed_weight
        self.potentials = potentials
        self.free_edges = filled(costs.size, 2)
        for pair in costs.fixed.listed:
            for p in pair:
                self.free_edges[p] = self.free_edges[p] - 1

    cdef surplus(self):
        cdef whole p
        total = 0
        for p in range(self.costs.size):
            total += self.free_edges[p] * self.potentials[p] + self.extra
        for first, second in self.costs.fixed.listed:
            total += self.fixed_weight - self.extra - self.costs.cost(first, second)
        return total

    cdef whole weight(self, whole p, whole q):
        """Or LARGEST, if no tour has the pair."""
        cdef whole cost, weight = self.fixed_weight
        if not self.costs.fixed.has(p, q):
            cost = self.costs.cost(p, q)
            if cost == FORBIDDEN or self.free_edges[p] == 0 or self.free_edges[q] == 0:
                return LARGEST
            weight = cost + self.extra + self.potentials[p] + self.potentials[q]
        require(weight < LARGEST, "a weight is too large")
        return weight

    cdef check_ways(self, whole p, const whole[::1] ways):
        cdef whole q
        for q in range(p):
            if ways[q] > self.weight(p, q):
                raise Rejected(f"the pair {p}-{q} is lighter than every way of the walk")


cdef whole[::1] shortest_ways(Graph graph, const whole[::1] weights, whole source, Meter meter):
    """After Dijkstra. LARGEST stands for none."""
    cdef whole[::1] ways = filled(len(graph.first_arc) - 1, LARGEST)
    cdef whole way, p, arc, further
    meter.spend(SETUP_WORK + len(ways))
    ways[source] = 0
    waiting = [(0, source)]
    while waiting:
        way, p = heappop(waiting)
        meter.spend(OBJECT_WORK)
        if way > ways[p]:
            continue
        meter.scan(graph.arcs_at(p))
        for arc in range(graph.first_arc[p], graph.first_arc[p + 1]):
            further = way + weights[graph.edge_of[arc]]
            if further < ways[graph.head_of[arc]]:
                ways[graph.head_of[arc]] = further
                heappush(waiting, (further, graph.head_of[arc]))
    return ways


cdef lightest_walk(Graph graph, const whole[::1] weights, const whole[::1] children, Meter meter):
    """Its weight, or None if there is none."""
    cdef whole edge, k, left, right, last = 2 * graph.edges - 2
    require(is_permutation(children, last), "it is no tree")
    cdef list tables = []
    for edge in range(graph.edges):
        tables.append(of_an_edge(graph, edge, weights[edge], meter))
    cdef Choices first, second
    for k in range(graph.edges - 1):
        left = children[2 * k]
        right = children[2 * k + 1]
        require(max(left, right) < len(tables), "it is no tree")
        first = tables[left]
        second = tables[right]
        tables.append(Junction(graph, first, second, len(tables) == last).join(first, second))
        meter.held = meter.held - first.held - second.held
        tables[left] = None
        tables[right] = None
    first = tables[last]
    return min(first.weights.in_use(), default=None)


@cython.final
cdef class Choices:
    """The lightest choice of a node's edges for each state.

    A state has a *mark* for each slot: twice the lowest slot that its point is connected to, plus 1
    if its degree is odd. Two choices of the same state fit the same rests of walks.
    """

    cdef Meter meter
    cdef dict edges_at  # For the point of each slot, in order: how many edges it has in the node.
    cdef Stack marks, weights
    cdef dict index_of  # For the code of each state.
    cdef whole held  # In bytes.

    def __init__(self, Meter meter, dict edges_at):
        self.meter = meter
        self.edges_at = edges_at
        self.marks = Stack()
        self.weights = Stack()
        self.index_of = {}

    cdef nothing offer(self, const whole[::1] marks, whole slots, whole weight) except -1:
        cdef whole code = 0, slot, memory = OBJECT_BYTES + 2 * NUMBER_BYTES * slots
        for slot in range(slots):
            code = code * 2 * (slot + 1) + marks[slot]
        cdef whole index = self.index_of.setdefault(code, self.weights.count)
        if index < self.weights.count:
            self.weights.numbers[index] = min(self.weights.numbers[index], weight)
            return 0
        self.meter.hold(memory)
        self.held += memory
        self.weights.push(weight)
        for slot in range(slots):
            self.marks.push(marks[slot])


cdef Choices of_an_edge(Graph graph, whole edge, whole weight, Meter meter):
    require(graph.tail(edge) != graph.head(edge), "the walk has a loop")
    cdef Choices table = Choices(meter, {graph.tail(edge): 1, graph.head(edge): 1})
    cdef whole uses
    meter.spend(SETUP_WORK)
    for uses in range(MOST_USES + 1):
        table.offer(array("q", [uses % 2, uses % 2 if uses else 2]), 2, uses * weight)
    return table


@cython.final
cdef class Junction:
    """A join. Its slots are first those of the points that stay, and then of those that *leave*,
    whose edges are all in it."""

    cdef Choices joined
    cdef whole slots, staying
    cdef bint is_last
    cdef dict slot_of
    cdef whole[::1] link, degree, marks  # A slot is linked to itself, or to a lower one.

    def __init__(self, Graph graph, Choices first, Choices second, bint is_last):
        edges_at = Counter(first.edges_at) + Counter(second.edges_at)
        staying = {p: edges_at[p] for p in edges_at if edges_at[p] < graph.arcs_at(p)}
        self.slot_of = {p: slot for slot, p in enumerate(list({**staying, **edges_at}))}
        self.slots = len(edges_at)
        self.staying = len(staying)
        self.is_last = is_last
        require(self.slots <= MOST_SLOTS, "a boundary is too wide")
        first.meter.spend(2 * SETUP_WORK)
        self.joined = Choices(first.meter, staying)
        self.link = filled(self.slots, 0)
        self.degree = filled(self.slots, 0)
        self.marks = filled(self.slots, 0)

    cdef Choices join(self, Choices first, Choices second):
        cdef whole[::1] of_first = array("q", [self.slot_of[p] for p in list(first.edges_at)])
        cdef whole[::1] of_second = array("q", [self.slot_of[p] for p in list(second.edges_at)])
        cdef whole i, j, slot, weight
        for i in range(first.weights.count):
            for j in range(second.weights.count):
                self.joined.meter.spend(PAIR_WORK + self.slots // 2)
                for slot in range(self.slots):
                    self.link[slot] = slot
                    self.degree[slot] = 0
                self.add(first.marks, i, of_first)
                self.add(second.marks, j, of_second)
                if self.may_leave():
                    weight = first.weights.numbers[i] + second.weights.numbers[j]
                    self.offer(weight)
        return self.joined

    cdef inline whole lowest(self, whole slot):
        while self.link[slot] != slot:
            slot = self.link[slot]
        return slot

    cdef inline nothing add(self, Stack marks, whole index, whole[::1] slots) except -1:
        cdef whole count = len(slots), k, mark, a, b
        for k in range(count):
            mark = marks.numbers[index * count + k]
            self.degree[slots[k]] = self.degree[slots[k]] + mark % 2
            a = self.lowest(slots[k])
            b = self.lowest(slots[mark // 2])
            self.link[max(a, b)] = min(a, b)

    cdef inline bint may_leave(self):
        """Each such point must be even, and connected to one that stays, or at last to all."""
        cdef whole slot, connected_below = 1 if self.is_last else self.staying
        for slot in range(self.staying, self.slots):
            if self.degree[slot] % 2 == 1 or self.lowest(slot) >= connected_below:
                return False
        return True

    cdef inline nothing offer(self, whole weight) except -1:
        cdef whole slot
        for slot in range(self.staying):
            self.marks[slot] = 2 * self.lowest(slot) + self.degree[slot] % 2
        self.joined.offer(self.marks, self.staying, weight)
