# The bound of a 1-tree, in shifted costs plus the potentials of both ends.
#
# All points but the last stand in a row, with a height between each two. Let no pair weigh less
# than a height between its ends. Without its last point a tour is a path through the row, which
# needs an edge of its own for each gap. So the path weighs at least the sum of the heights.

cdef whole LIGHTEST = ~ABSENT  # What a fixed edge weighs here. The difference is added at the end.
cdef whole MOST_BOXED_AXES = 8

cdef minima(values):
    """A binary tree: node k has the least of the nodes 2k and 2k + 1, and the values come last."""
    spare = (1 << (len(values) - 1).bit_length()) - len(values)
    levels = [np.concatenate([values, np.repeat(values[len(values) - 1 :], spare, axis=0)])]
    while len(levels[0]) > 1:
        levels.insert(0, np.minimum(levels[0][::2], levels[0][1::2]))
    return np.concatenate(levels[:1] + levels)

@cython.final
cdef class OneTree:
    cdef Costs costs
    cdef whole shift, count, leaves
    cdef object heights
    cdef const whole[::1] potentials, depths
    cdef const whole[:, ::1] least  # In each node: the least potential, place, and minus a place.
    cdef const double[:, ::1] boxes  # The least of each coordinate, and of minus each.

    def __init__(self, Costs costs, whole shift, potentials, row, heights):
        self.costs, self.shift, self.count = costs, shift, costs.size - 1
        proper = len(potentials) == costs.size == len(heights) + 2 and 0 <= shift < 62
        require(proper and is_permutation(row, self.count), "the 1-tree is malformed")
        places = np.argsort(row)
        self.potentials, self.heights, self.depths = potentials, heights, minima(~heights)
        self.least = minima(np.column_stack([potentials[: self.count], places, -places]))
        self.leaves = self.least.shape[0] // 2

    def bound(self, positions):
        if positions is None or positions.shape[1] > MOST_BOXED_AXES:
            positions = np.zeros((self.count, 1))
        self.boxes = minima(np.hstack([positions, -positions])[: self.count])
        self.check_pairs(1, 1, ABSENT)
        last = sorted([self.weight(p, self.count) for p in range(self.count)])[:2]
        total = sum(self.heights.tolist() + last) - 2 * sum(np.asarray(self.potentials).tolist())
        for p, q in self.costs.fixed:
            if q < self.count:
                self.check_pairs(self.leaves + p, self.leaves + q, ABSENT)
            total += <object>self.weigh(p, q, self.costs.cost(p, q)) - LIGHTEST
        return -(-total >> self.shift)

    cdef inline whole weigh(self, whole p, whole q, whole cost):
        return cost * (<whole>1 << self.shift) + self.potentials[p] + self.potentials[q]

    cdef whole weight(self, whole p, whole q):
        cdef whole cost = self.costs.cost(p, q)
        if self.costs.is_among(self.costs.fixed, p, q):
            return LIGHTEST
        return ABSENT if cost == ABSENT else self.weigh(p, q, cost)

    cdef whole height(self, whole a, whole b):
        """The greatest between any points of two nodes."""
        cdef whole gaps = self.depths.shape[0] // 2, depth = ABSENT
        cdef whole low = gaps + min(self.least[a, 1], self.least[b, 1])
        cdef whole high = gaps - min(self.least[a, 2], self.least[b, 2])
        while low < high:
            if low & 1:
                depth = min(depth, self.depths[low])
            if high & 1:
                depth = min(depth, self.depths[high - 1])
            low, high = (low + 1) >> 1, high >> 1
        return ~depth

    cdef void check_pairs(self, whole a, whole b, whole height):
        """Of a point in node a and one in node b. No height between them is above `height`."""
        cdef whole axes = self.boxes.shape[1] // 2, k, least
        cdef whole p = a - self.leaves, q = b - self.leaves
        cdef double squares = 0, gap
        if p >= 0:
            least = self.weight(p, q) if p < q < self.count else ABSENT
            if least < height and least < self.height(a, b):
                raise Rejected(f"the pair {p}-{q} is lighter than the 1-tree allows")
            return
        for k in range(axes):
            gap = max(self.boxes[a, k] + self.boxes[b, axes + k],
                      self.boxes[b, k] + self.boxes[a, axes + k], 0.0)
            squares += gap * gap
        least = min(max(<whole>sqrt(squares) - 2, 0) + self.costs.lowest, self.costs.highest)
        least = least * (<whole>1 << self.shift) + self.least[a, 0] + self.least[b, 0]
        if least < height:
            height = self.height(a, b)
        if least < height:
            self.costs.meter.spend(4)
            for k in range(4):
                if 2 * a + (k >> 1) <= 2 * b + (k & 1):
                    self.check_pairs(2 * a + (k >> 1), 2 * b + (k & 1), height)
