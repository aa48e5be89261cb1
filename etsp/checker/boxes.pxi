# Lower bounds on the costs between two groups of points, so that most far pairs need no look.
#
# Some points stand in a row, which is halved again and again. Each such *run* has a box around its
# positions. The first run is the whole row, and run r is split into 2 r and 2 r + 1.

cdef enum:
    WHOLE_ROW = 1
    BOX_MARGIN = 2  # No cost is lower than the distance of two positions by more than this.


cdef whole power_of_two(whole least):
    cdef whole power = 1
    while power < least:
        power *= 2
    return power


@cython.final
cdef class Boxes:
    """Place k of the row is the run `leaves` + k. Any further leaves repeat the last place."""

    cdef Costs costs
    cdef whole leaves, axes
    cdef double[::1] low, high  # For each run and axis.

    def __init__(self, Costs costs, positions, const whole[::1] row, whole leaves):
        """`positions` are as `model.Model` describes them."""
        cdef whole leaf, run
        self.costs = costs
        self.leaves = leaves
        self.axes = 0 if positions is None else positions.shape[1]
        # A hub has no position, and keeps this box, which touches all others.
        self.low = array("d", [-math.inf]) * (2 * leaves * self.axes)
        self.high = array("d", [math.inf]) * (2 * leaves * self.axes)
        if positions is None:
            return
        cdef const double[:, ::1] coordinates = positions
        cdef whole p, axis
        for leaf in range(leaves):
            p = row[min(leaf, len(row) - 1)]
            if p == len(coordinates):
                continue
            for axis in range(self.axes):
                self.low[(leaves + leaf) * self.axes + axis] = coordinates[p, axis]
                self.high[(leaves + leaf) * self.axes + axis] = coordinates[p, axis]
        for run in reversed(range(WHOLE_ROW, leaves)):
            self.merge_halves(run)

    cdef nothing merge_halves(self, whole run) except -1:
        cdef whole axis, of_first, of_second
        for axis in range(self.axes):
            of_first = 2 * run * self.axes + axis
            of_second = of_first + self.axes
            self.low[run * self.axes + axis] = min(self.low[of_first], self.low[of_second])
            self.high[run * self.axes + axis] = max(self.high[of_first], self.high[of_second])

    cdef inline whole least_cost(self, whole a, whole b):
        """Of a point in each run. Without positions the distance is 0. With them `lowest` is."""
        cdef whole cost = self.costs.lowest + max(self.distance(a, b) - BOX_MARGIN, 0)
        return min(cost, self.costs.highest)

    cdef whole distance(self, whole a, whole b):
        """Between their boxes, rounded down."""
        cdef double squares = 0, gap
        cdef whole axis, of_a, of_b
        for axis in range(self.axes):
            of_a = a * self.axes + axis
            of_b = b * self.axes + axis
            gap = max(self.low[of_a] - self.high[of_b], self.low[of_b] - self.high[of_a], 0.0)
            squares += gap * gap
        return truncated(sqrt(squares))
