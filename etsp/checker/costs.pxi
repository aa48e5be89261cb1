# The cost of a pair, and the order in which tours are ranked.
#
# Tours are ranked by cost, then by the sum of their edges' ties, then by that of their `noise`. Any
# two functions of a pair would do. A *best tour* is one that none outranks. A proof follows one
# best tour, supposes that it costs at most a limit, and learns about it until that is absurd. No
# step discards a tour unless another strictly outranks it, so no two steps can disagree on a tie.

cdef whole ABSENT = 2**63 - 1
FORBIDDEN = ABSENT
cdef enum: MATRIX, ROUNDED, CEILING, ATT, MANHATTAN, MAXIMUM, GEO, EUCLIDEAN, SPHERE
cdef list RULES = ["EXP", "EUC", "CEI", "ATT", "MAN", "MAX", "GEO", "euc", "gre"]

@cython.overflowcheck(False)
cdef inline uint32_t noise(uint32_t p, uint32_t q) noexcept:
    return (p + 1) * 0x9e3779b1u * (q + 1) * 0x85ebca6bu + (p ^ q) * 0xc2b2ae35u

@cython.final
cdef class Costs:
    """`numbers` are a matrix of costs, or coordinates. A `hub` is one more point, free to reach."""
    cdef readonly whole size, edges, lowest, highest, rule, tie_bits, hub, whole_points
    cdef public Meter meter
    cdef const whole[:, ::1] matrix
    cdef const double[:, ::1] points
    cdef double scale, more_scale  # Together 2^-exponent, which may be beyond a double.
    cdef set fixed, forbidden
    cdef whole[::1] constrained

    def __init__(self, metric, numbers, exponent=0, highest=2**62, tie_bits=0, hub=False, fixed=(),
                 forbidden=()):
        self.rule, self.highest, self.tie_bits = RULES.index(metric[:3]), highest, tie_bits
        self.size, self.hub = len(numbers) + hub, len(numbers) if hub else -1
        self.edges = self.size - 2 if hub else self.size * (self.size > 1)  # That a tour pays for.
        self.scale, self.more_scale = ldexp(1, -exponent // 2), ldexp(1, (1 - exponent) // 2)
        if self.rule == MATRIX:
            self.matrix, self.lowest = np.ascontiguousarray(numbers), min(0, numbers.min())
        else:
            self.points, self.whole_points = numbers, int((numbers == np.rint(numbers)).all())
        self.fixed = {(min(pair), max(pair)) for pair in fixed}
        self.forbidden = {(min(pair), max(pair)) for pair in forbidden}
        lower_ends = np.array([p for p, _ in self.fixed | self.forbidden], np.int64)
        self.constrained = np.bincount(lower_ends, minlength=self.size)

    cdef inline bint is_among(self, set pairs, whole p, whole q):
        return self.constrained[min(p, q)] and (min(p, q), max(p, q)) in pairs

    cdef whole cost(self, whole p, whole q):
        """ABSENT if the pair is forbidden. Capping at `highest` only lowers a cost."""
        if self.rule == MATRIX:
            return self.matrix[p, q]
        if self.is_among(self.forbidden, p, q) or p == self.hub or q == self.hub:
            return ABSENT if self.is_among(self.forbidden, p, q) else 0
        cdef double length = self.measure(p, q)
        if self.whole_points and ROUNDED <= self.rule <= ATT and length > 2**22:
            # A double can round the root of a large whole number to the wrong side.
            squares = sum([(int(a) - int(b)) ** 2 for a, b in zip(self.points[p], self.points[q])])
            below = isqrt((squares - 1) // (10 if self.rule == ATT else 1))
            root = (isqrt(4 * squares) + 1) // 2 if self.rule == ROUNDED else below + 1
            return min(root, self.highest)
        length = ceil(length) if CEILING <= self.rule <= ATT else length + 0.5 * (self.rule != GEO)
        return min(<whole>min(length, 2.0**62), self.highest)

    cdef double measure(self, whole p, whole q):
        """In units, before rounding. TSPLIB defines its metrics by these operations on doubles."""
        cdef double total = 0, together = 0, step, across, along
        cdef Py_ssize_t axis
        if self.rule == GEO:
            across = cos(fabs(self.points[p, 1] - self.points[q, 1]))
            along = cos(fabs(self.points[p, 0] - self.points[q, 0]))
            together = cos(self.points[p, 0] + self.points[q, 0])
            total = 0.5 * ((1.0 + across) * along - (1.0 - across) * together)
            return 6378.388 * acos(max(-1.0, min(total, 1.0))) + 1.0
        for axis in range(self.points.shape[1]):
            step = fabs(self.points[p, axis] - self.points[q, axis])
            if self.rule == SPHERE:
                along = self.points[p, axis] + self.points[q, axis] + 2 * (axis == 2)
                total, together = total + step * step, together + along * along
            elif MANHATTAN <= self.rule <= MAXIMUM:
                total = total + step if self.rule == MANHATTAN else max(total, step)
            else:
                step = step * self.scale * self.more_scale
                total += step * step
        if self.rule == SPHERE:
            return 2 * atan2(sqrt(total), sqrt(together)) * 6371.0088 * self.scale * self.more_scale
        total = total / 10 if self.rule == ATT else total
        return total if MANHATTAN <= self.rule <= MAXIMUM else sqrt(total)

    def distance(self, whole p, whole q):
        """The length of a step, if the exponent is 0."""
        if self.rule == EUCLIDEAN:
            return dist(self.points.base[p].tolist(), self.points.base[q].tolist())
        return self.measure(p, q) if self.rule == SPHERE else self.cost(p, q)

    cdef whole weigh(self, whole p, whole q, whole cost):
        """The cost, and in the bits below it the pair's tie. A tour's ties add up to less than 1
        in costs, so comparing weights compares costs first."""
        cdef whole one = <whole>1 << self.tie_bits
        cdef double share = min(<double>max(cost, 0) / max(self.highest, 1), 1.0)
        return cost * one + <whole>((0.99 * sqrt(share) + noise(p, q) * 2.0**-44) * one / self.size)
