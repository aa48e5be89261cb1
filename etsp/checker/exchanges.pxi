# Edge elimination: the best tour does not have an edge if every way of going on around it fails.
#
# A *case* is some points in the order in which the tour visits them, whether each is linked to the
# next, and the slack of that. A hint picks a point. That makes one case for each gap in which it
# can lie, and each pair of edges that it can have. A case fails if it is over the budget, if
# exchanging two or three of its edges makes a tour that outranks the best, or by a hint of its own.

cdef whole MOST_KNOWN = 24, REMEMBERED = 2**16  # The points of a case, and weights.

@cython.wraparound(True)
cdef bint is_complete(list points, list linked, point):
    return point in points and linked[points.index(point)] and linked[points.index(point) - 1]

@cython.final
cdef class Exchanges:
    """A hint is a point, and then for each case that needs one: the point's two neighbours, the
    known point before the first of those, the length of that case's hint, and that hint."""
    cdef Subproblem known
    cdef const whole[::1] hints
    cdef whole[:, ::1] memory

    def __init__(self, Subproblem known, hints):
        self.known, self.hints, self.memory = known, hints, np.full((REMEMBERED, 2), -1, np.int64)

    def eliminate(self):
        """Each edge is its two ends, the length of its hint, and that hint."""
        cdef whole at = 0, end, edge, p, q
        while at < self.hints.shape[0] and not self.known.closed:
            p, q, end = self.hints[at], self.hints[at + 1], self.end_of(at + 2, self.hints.shape[0])
            edge = self.known.find(p, q)
            case = self.extended([p], [False], 0, 0, edge, q) if edge >= 0 else None
            if case and not self.fails(case[0], case[1], case[2], at + 3, end):
                raise Rejected(f"the edge {p}-{q} is eliminated without a reason")
            self.known.decide(edge, False)
            at = end
        self.known.thin()

    cdef whole end_of(self, whole at, whole end):
        self.known.costs.meter.spend(2)
        require(0 <= self.hints[at] < end - at, "a hint is malformed")
        return at + 1 + self.hints[at]

    cdef bint fails(self, list points, list linked, whole slack, whole at, whole end):
        """By the hint from `at` to `end`."""
        point = self.hints[at] if at < end else -1
        if not 0 <= point < self.known.costs.size or len(points) > MOST_KNOWN:
            return False
        if point in points:
            complete = is_complete(points, linked, point)
            return not complete and self.all_fail(points, linked, slack, at, end)
        for k in range(1, len(points) + 1):
            order, links = points[:k] + [point] + points[k:], linked[:k] + [False] + linked[k:]
            if not linked[k - 1] and not self.all_fail(order, links, slack, at, end):
                return False
        return True

    @cython.wraparound(True)
    cdef bint all_fail(self, list points, list linked, whole slack, whole at, whole end):
        """All the ways to give the hint's point both of its edges."""
        cdef whole point = self.hints[at], k = points.index(point), arc
        if linked[k] and linked[k - 1]:
            name, at = (points[k - 1], points[k + 1 - len(points)], points[k - 2]), at + 1
            while at < end and name != (self.hints[at], self.hints[at + 1], self.hints[at + 2]):
                at = self.end_of(at + 3, end)
            return at < end and self.fails(points, linked, slack, at + 4, self.end_of(at + 3, end))
        for arc in range(self.known.first_arc[point], self.known.first_arc[point + 1]):
            edge, to = self.known.arcs[arc], self.known.heads[arc]
            case = self.extended(points, linked, slack, k, edge, to)
            if case and not self.all_fail(case[0], case[1], case[2], at, end):
                return False
        return True

    @cython.wraparound(True)
    cdef tuple extended(self, list points, list linked, whole slack, whole k, whole edge, whole to):
        """Forwards from point k if that is open, else backwards. None if the case then fails."""
        cdef Subproblem known = self.known
        cdef whole arc, p, gap = k if linked[k] else k + 1
        cdef bint forwards = not linked[k]
        known.costs.meter.spend(4 + len(points) * len(points) // 8)
        slack += known.charge(edge, True)
        if known.state[edge] == DROPPED or slack > known.budget:
            return None
        # Turn the cycle, so that the new edge leads from the last point to the first.
        points, linked = points[gap:] + points[:gap], linked[gap:] + linked[:gap]
        if to not in points:
            points = [to] + points if forwards else points + [to]
            linked = [False] + linked if forwards else linked + [False]
        elif to != points[0 if forwards else -1]:
            return None  # A known point can only be the next in order.
        elif linked.count(False) == 1 and len(points) < known.costs.size:
            return None  # The cycle would close early.
        linked[-1] = True
        if self.can_shorten(points, linked):
            return None
        # With both edges, a point pays for those that it leaves out, unless their other end has.
        for k in [end for end in (0, -1) if linked[end] and linked[end - 1]]:
            p, beside = points[k], (points[k - 1], points[k + 1])
            known.costs.meter.spend((known.first_arc[p + 1] - known.first_arc[p]) // 4)
            for arc in range(known.first_arc[p], known.first_arc[p + 1]):
                edge, to = known.arcs[arc], known.heads[arc]
                if (known.state[edge] == FIXED or known.charge(edge, False)) and to not in beside:
                    slack += 0 if is_complete(points, linked, to) else known.charge(edge, False)
                    if known.state[edge] == FIXED or slack > known.budget:
                        return None
        return points, linked, slack

    cdef bint can_shorten(self, list points, list linked):
        """The tour is a b..c d..e f. These are all the ways to replace a-b and one or two more."""
        cdef whole last = len(points) - 1, a = points[last], b = points[0], c, d, e, f, i, j, total
        for i in range(last):
            c, d = points[i], points[i + 1]
            if linked[i] and self.w(a, c) + self.w(b, d) < self.w(a, b) + self.w(c, d):
                return True
            for j in range(i + 1, last if linked[i] else 0):
                if linked[j]:
                    e, f = points[j], points[j + 1]
                    total = self.w(a, b) + self.w(c, d) + self.w(e, f)
                    if (self.w(a, c) + self.w(b, e) + self.w(d, f) < total
                            or self.w(a, d) + self.w(b, e) + self.w(c, f) < total
                            or self.w(a, d) + self.w(c, e) + self.w(b, f) < total
                            or self.w(a, e) + self.w(b, d) + self.w(c, f) < total):
                        return True
        return False

    cdef inline whole w(self, whole p, whole q):
        """A pair's weight. The penalty outweighs three edges, so no exchange that shortens the best
        tour adds a forbidden edge, or removes a fixed one."""
        cdef whole cell = (p * 257 + q) & (REMEMBERED - 1), penalty, cost
        if self.memory[cell, 0] != p * self.known.costs.size + q:
            costs = self.known.costs
            penalty = 4 * (costs.highest - costs.lowest + 1)
            cost = -penalty if costs.is_among(costs.fixed, p, q) else min(costs.cost(p, q), penalty)
            self.memory[cell, 0], self.memory[cell, 1] = p * costs.size + q, costs.weigh(p, q, cost)
        return self.memory[cell, 1]
