# Costs from coordinates. TSPLIB defines its metrics by these operations on doubles, in this order.

cdef enum Formula:
    EUC, CEIL, ATT, MAN, MAX, GEO, EUCLIDEAN, GREAT_CIRCLE

FORMULAS = {
    "EUC_2D": EUC,
    "EUC_3D": EUC,
    "CEIL_2D": CEIL,
    "ATT": ATT,
    "MAN_2D": MAN,
    "MAN_3D": MAN,
    "MAX_2D": MAX,
    "MAX_3D": MAX,
    "GEO": GEO,
    "euclidean": EUCLIDEAN,
    "great_circle": GREAT_CIRCLE,
}

cdef double TSPLIB_RADIUS = 6378.388
cdef double MEAN_RADIUS = 6371.0088
cdef double LARGEST_SAFE_ROOT = 2.0**22  # Beyond it, a double can round a root to the wrong side.


@cython.final
cdef class Unit:
    """2^exponent. That may be beyond the range of a double, so it is kept as two factors."""

    cdef double first, second

    def __init__(self, exponent):
        half = exponent // 2
        self.first = math.ldexp(1.0, -half)
        self.second = math.ldexp(1.0, half - exponent)

    cdef inline double count_in(self, double length):
        return length * self.first * self.second


@cython.final
cdef class Ruler:
    """Measures between rows of `numbers`, which points.py makes from the coordinates."""

    cdef Formula formula
    cdef const double[:, ::1] numbers
    cdef Unit unit
    cdef bint has_whole_roots  # Whether distances are rounded roots of whole numbers.

    def __init__(self, metric, numbers, exponent):
        self.formula = FORMULAS[metric]
        self.numbers = numbers
        self.unit = Unit(exponent)
        takes_roots = self.formula in (EUC, CEIL, ATT)
        self.has_whole_roots = takes_roots and (numbers == numbers.round()).all()

    cpdef whole rounded(self, whole p, whole q):
        """The distance in whole units. One of over 2^62 is cut to that, which only lowers it."""
        cdef double length = self.unrounded(p, q)
        if self.has_whole_roots and length > LARGEST_SAFE_ROOT:
            return self.exact_root(p, q)
        if self.formula == GEO:
            length = length + 1.0
        elif self.formula == CEIL or self.formula == ATT:
            length = ceil(length)
        else:
            length = length + 0.5
        return truncated(min(length, LARGEST_TRUNCATED))

    cpdef double unrounded(self, whole p, whole q):
        if self.formula == GEO:
            return self.along_tsplibs_globe(p, q)
        if self.formula == GREAT_CIRCLE:
            return self.along_the_sphere(p, q)
        if self.formula == MAN or self.formula == MAX:
            return self.along_the_axes(p, q)
        cdef double squares = 0, step
        cdef whole axis
        for axis in range(self.numbers.shape[1]):
            step = self.unit.count_in(self.numbers[p, axis] - self.numbers[q, axis])
            squares += step * step
        if self.formula == ATT:
            return sqrt(squares / 10)
        return sqrt(squares)

    cdef double along_the_axes(self, whole p, whole q):
        cdef double total = 0, step
        cdef whole axis
        for axis in range(self.numbers.shape[1]):
            step = fabs(self.numbers[p, axis] - self.numbers[q, axis])
            if self.formula == MAN:
                total += step
            else:
                total = max(total, step)
        return total

    cdef double along_tsplibs_globe(self, whole p, whole q):
        """The numbers are the latitude and the longitude, in radians."""
        cdef double q1 = cos(fabs(self.numbers[p, 1] - self.numbers[q, 1]))
        cdef double q2 = cos(fabs(self.numbers[p, 0] - self.numbers[q, 0]))
        cdef double q3 = cos(self.numbers[p, 0] + self.numbers[q, 0])
        cdef double cosine = 0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3)
        return TSPLIB_RADIUS * acos(max(-1.0, min(cosine, 1.0)))

    cdef double along_the_sphere(self, whole p, whole q):
        """The numbers are unit vectors u and v, each less (0, 0, 1). The angle between them is
        twice that whose tangent is |u - v| / |u + v|, which is accurate at any size."""
        cdef double apart = 0, together = 0, difference, total
        cdef whole axis
        for axis in range(3):
            difference = self.numbers[p, axis] - self.numbers[q, axis]
            total = self.numbers[p, axis] + self.numbers[q, axis]
            if axis == 2:
                total += 2
            apart += difference * difference
            together += total * total
        cdef double angle = 2 * atan2(sqrt(apart), sqrt(together))
        return self.unit.count_in(angle * MEAN_RADIUS)

    cdef whole exact_root(self, whole p, whole q):
        """In Python's integers. points.py has made sure that the differences are exact."""
        cdef whole axis
        squares = 0
        for axis in range(self.numbers.shape[1]):
            step = truncated(self.numbers[p, axis] - self.numbers[q, axis])
            squares += step * step
        if self.formula == EUC:
            return (math.isqrt(4 * squares) + 1) // 2
        # The least root whose square, times the divisor, is not below `squares`.
        divisor = 10 if self.formula == ATT else 1
        return math.isqrt((squares - 1) // divisor) + 1


@cython.final
cdef class PointCosts(Costs):
    """With a `hub`, there is one more point, which comes last and costs nothing to reach."""

    cdef Ruler ruler
    cdef whole hub

    def __init__(self, Ruler ruler, scale, *, bint hub, fixed, forbidden):
        cdef whole points = ruler.numbers.shape[0]
        self.ruler = ruler
        if hub:
            Costs.__init__(self, points + 1, scale, fixed, forbidden)
            self.hub = points
            self.paid_edges = points - 1
        else:
            Costs.__init__(self, points, scale, fixed, forbidden)
            self.hub = -1

    cdef whole cost(self, whole p, whole q):
        if self.forbidden.has(p, q):
            return FORBIDDEN
        if p == self.hub or q == self.hub:
            return 0
        return min(self.ruler.rounded(p, q), self.highest)
