# Edge elimination: the best tour does not have an edge if every way of going on around it fails.
#
# A *case* is some points in the order in which the tour visits them, and some of the edges between
# them. A hint picks a point. That makes one case for each pair of edges that it can have, and for
# each gap in which it can lie. A case fails if it is over the budget, if exchanging two or three of
# its edges makes a tour that outranks the best one, or by a hint of its own.

cdef enum:
    MOST_KNOWN = 24  # The points of a case.
    REMEMBERED = 65536  # Weights.

cdef struct Case:
    whole count, slack
    whole point[MOST_KNOWN]
    bint linked[MOST_KNOWN]  # To the next point, or from the last to the first.


cdef inline whole after(Case *case, whole k) noexcept:
    return 0 if k + 1 == case.count else k + 1

cdef inline whole before(Case *case, whole k) noexcept:
    return (k if k else case.count) - 1

cdef inline bint is_complete(Case *case, whole k) noexcept:
    return k >= 0 and case.linked[k] and case.linked[before(case, k)]

cdef whole place_of(Case *case, whole point) noexcept:
    cdef whole k = case.count - 1
    while k >= 0 and case.point[k] != point:
        k -= 1
    return k

cdef void insert_after(Case *case, whole gap, whole point):
    cdef whole k
    if case.count == MOST_KNOWN:
        raise Rejected("an elimination goes too deep")
    for k in range(case.count, gap + 1, -1):
        case.point[k], case.linked[k] = case.point[k - 1], case.linked[k - 1]
    case.point[gap + 1], case.linked[gap + 1], case.count = point, False, case.count + 1


@cython.final
cdef class Exchanges:
    """A hint is a point, and then for each case that needs one: the point's two neighbours, the
    known point before the first of those, the length of that case's hint, and that hint."""

    cdef Subproblem known
    cdef const whole[::1] hints
    cdef whole[:, ::1] memory
    cdef whole penalty

    def __init__(self, Subproblem known, hints):
        require(known.duals, "it eliminates edges before it has any duals")
        self.known, self.hints, self.memory = known, hints, np.full((REMEMBERED, 2), -1, np.int64)
        self.penalty = 4 * (known.costs.highest - known.costs.lowest + 1)

    def eliminate(self):
        """Each edge is its two ends, the length of its hint, and that hint."""
        cdef whole at = 0, end, edge, p, q
        cdef Case case
        while at < self.hints.shape[0] and not self.known.closed:
            p, q, end = self.hints[at], self.hints[at + 1], self.end_of(at + 2, self.hints.shape[0])
            edge = self.known.find(p, q)
            if edge >= 0:
                case.count, case.slack, case.point[0], case.linked[0] = 1, 0, p, False
                if self.extend(&case, 0, edge, q) and not self.fails(&case, at + 3, end):
                    raise Rejected(f"the edge {p}-{q} is eliminated without a reason")
                self.known.decide(edge, False)
            at = end
        self.known.thin()

    cdef whole end_of(self, whole at, whole end):
        if not 0 <= self.hints[at] < end - at:
            raise Rejected("a hint is malformed")
        return at + 1 + self.hints[at]

    cdef bint fails(self, Case *case, whole at, whole end):
        """By the hint from `at` to `end`."""
        cdef Case placed
        cdef whole gap
        if at == end or is_complete(case, place_of(case, self.hints[at])):
            return False
        PyErr_CheckSignals()
        if place_of(case, self.hints[at]) >= 0:
            return self.all_fail(case, at, end)
        for gap in range(case.count):
            if not case.linked[gap]:
                placed = case[0]
                insert_after(&placed, gap, self.hints[at])
                if not self.all_fail(&placed, at, end):
                    return False
        return self.known.costs.size > self.hints[at] >= 0

    cdef bint all_fail(self, Case *case, whole at, whole end):
        """All the ways to give the hint's point both of its edges."""
        cdef whole point = self.hints[at], k = place_of(case, point), arc, last
        cdef Case longer
        if is_complete(case, k):
            last, at = before(case, k), at + 1
            while at < end and not (
                self.hints[at] == case.point[last]
                and self.hints[at + 1] == case.point[after(case, k)]
                and self.hints[at + 2] == case.point[before(case, last)]
            ):
                at = self.end_of(at + 3, end)
            return at < end and self.fails(case, at + 4, self.end_of(at + 3, end))
        for last in range(self.known.first_arc[point], self.known.first_arc[point + 1]):
            arc = self.known.arcs[last]
            if self.known.state[arc >> 1] != DROPPED:
                longer = case[0]
                if self.extend(&longer, k, arc >> 1, self.known.head(arc)):
                    if not self.all_fail(&longer, at, end):
                        return False
        return True

    cdef bint extend(self, Case *case, whole k, whole edge, whole to):
        """Forwards from point k if that is open, else backwards. False if the case then fails."""
        cdef whole tail = before(case, k) if case.linked[k] else k, other = place_of(case, to)
        cdef whole point = case.point[k], gaps = 0, i
        case.slack += self.known.charge(edge, True)
        if case.slack > self.known.budget:
            return False
        if other < 0:
            insert_after(case, tail, to)
            tail += case.point[tail] != point
        else:
            # A known point can only be the next in order, and the cycle must not close early.
            for i in range(case.count):
                gaps += not case.linked[i]
            if other != (tail if case.linked[k] else after(case, k)):
                return False
            if gaps == 1 and case.count < self.known.costs.size:
                return False
        case.linked[tail] = True
        if self.can_shorten(case, tail):
            return False
        return self.settle(case, tail) and self.settle(case, after(case, tail))

    cdef bint settle(self, Case *case, whole k):
        """A point with both edges pays for those that it leaves out, unless their other end has."""
        cdef whole i, arc, to
        if not is_complete(case, k):
            return True
        for i in range(self.known.first_arc[case.point[k]], self.known.first_arc[case.point[k] + 1]):
            arc = self.known.arcs[i]
            if self.known.state[arc >> 1] != FIXED and not self.known.charge(arc >> 1, False):
                continue
            to = self.known.head(arc)
            if to == case.point[after(case, k)] or to == case.point[before(case, k)]:
                continue
            if not is_complete(case, place_of(case, to)):
                case.slack += self.known.charge(arc >> 1, False)
            if self.known.state[arc >> 1] == FIXED or case.slack > self.known.budget:
                return False
        return True

    cdef bint can_shorten(self, Case *case, whole tail):
        """The tour is a b..c d..e f. These are all the ways to replace a-b and one or two more."""
        cdef whole a = case.point[tail], b = case.point[after(case, tail)], c, d, e, f, two, three
        cdef whole i = after(case, tail), j
        while i != tail:
            c, d, j = case.point[i], case.point[after(case, i)], after(case, i)
            if case.linked[i]:
                two = self.weight(a, b) + self.weight(c, d)
                if self.weight(a, c) + self.weight(b, d) < two:
                    return True
            while case.linked[i] and j != tail:
                if case.linked[j]:
                    e, f = case.point[j], case.point[after(case, j)]
                    three = two + self.weight(e, f)
                    if (self.weight(a, c) + self.weight(b, e) + self.weight(d, f) < three
                            or self.weight(a, d) + self.weight(b, e) + self.weight(c, f) < three
                            or self.weight(a, d) + self.weight(c, e) + self.weight(b, f) < three
                            or self.weight(a, e) + self.weight(b, d) + self.weight(c, f) < three):
                        return True
                j = after(case, j)
            i = after(case, i)
        return False

    cdef inline whole weight(self, whole p, whole q):
        """The penalty outweighs three edges. So no exchange that shortens the best tour adds a
        forbidden edge, or removes a fixed one."""
        cdef whole pair = p * self.known.costs.size + q, cell = (p * 257 + q) & (REMEMBERED - 1), cost
        if self.memory[cell, 0] != pair:
            cost = self.known.costs.cost(p, q)
            if self.known.costs.is_among(self.known.costs.fixed, p, q):
                cost = -self.penalty
            cost = self.known.costs.weigh(p, q, min(cost, self.penalty))
            self.memory[cell, 0], self.memory[cell, 1] = pair, cost
        return self.memory[cell, 1]
