# Costs from a matrix. Every cap here only lowers a cost. matrix.py adds up what they leave out.

WIDEST_ENTRY = 2**61  # Above the usual one.


@cython.final
cdef class Entries:
    """The problem's matrix, in whole units. A step leads from its row to its column."""

    cdef whole size
    cdef bint are_floats, some_missing
    cdef const whole[:, :] integers
    cdef const double[:, :] floats
    cdef const signed char[:, :] missing
    cdef Unit unit

    def __init__(self, entries, missing, exponent):
        self.size = len(entries)
        self.unit = Unit(exponent)
        self.are_floats = entries.dtype.kind == "f"
        if self.are_floats:
            self.floats = entries
            lowest = self.unit.count_in(entries.min())
            require(lowest >= -LARGEST_TRUNCATED, "its unit is too fine")
        else:
            self.integers = entries
        self.some_missing = missing is not None
        if self.some_missing:
            self.missing = missing.view("int8")

    cdef inline bint lacks(self, whole row, whole column):
        return self.some_missing and self.missing[row, column] != 0

    cdef inline whole at(self, whole row, whole column):
        if not self.are_floats:
            return self.integers[row, column]
        cdef double units = rint(self.unit.count_in(self.floats[row, column]))
        return truncated(min(units, LARGEST_TRUNCATED))

    def any_rounded_up(self):
        cdef whole row, column
        cdef double entry, units
        if not self.are_floats:
            return False
        for row in range(self.size):
            for column in range(self.size):
                entry = self.floats[row, column]
                units = self.unit.count_in(entry)
                if rint(units) > units:
                    return True
                if entry < 0 and units == 0:  # It was too small for a double.
                    return True
        return False


@cython.final
cdef class MatrixCosts(Costs):
    """`stops` are the matrix's points and any hub. If they are `doubled`, a tour arrives at point
    p, takes a fixed edge to point `stops` + p, and leaves from there."""

    cdef Entries entries
    cdef whole stops, usual, widest
    cdef bint doubled
    cdef const whole[::1] offsets

    def __init__(self, Entries entries, scale, *, stops, doubled, usual, offsets, fixed, forbidden):
        Costs.__init__(self, 2 * stops if doubled else stops, scale, fixed, forbidden)
        self.entries = entries
        self.stops = stops
        self.doubled = doubled
        self.usual = usual
        self.widest = min(usual + WIDEST_ENTRY, LARGEST)
        self.offsets = offsets
        cdef whole p, q
        for p in range(self.size):
            for q in range(p):
                self.lowest = min(self.lowest, self.cost(p, q))

    cpdef bint allows(self, whole p, whole q):
        return self.cost(p, q) != FORBIDDEN

    cdef whole cost(self, whole p, whole q):
        cdef whole row = max(p, q), column = min(p, q), entry
        if self.doubled:
            if row < self.stops or column >= self.stops:  # Both are in the same half.
                return FORBIDDEN
            row -= self.stops
        cdef bint at_the_hub = max(row, column) == self.entries.size
        if self.forbidden.has(p, q) or (not at_the_hub and self.entries.lacks(row, column)):
            return FORBIDDEN
        if self.fixed.has(p, q):
            return 0
        entry = 0 if at_the_hub else self.entries.at(row, column)
        entry = min(entry, self.widest) - self.usual
        return min(entry - self.offsets[p] - self.offsets[q], self.highest)
