# The model: the cost of a pair, and the order in which tours are ranked.
#
# Tours are ranked by their weight, which compares costs first, and then by their noise. A *best
# tour* is one that none outranks. A proof follows one best tour, supposes that it costs at most a
# limit, and learns about it until that is absurd. No step discards a tour unless another strictly
# outranks it, so no two steps can disagree on a tie.

cdef whole FORBIDDEN = LARGEST  # In place of a cost. Real ones are at most `highest`.

cdef enum:
    TWO_TO_16 = 65536

cdef whole LOWEST_32_BITS = 2**32 - 1


cdef inline whole times_modulo_32_bits(whole a, whole b):
    """For numbers below 2^32. Their full product might not fit, so b is taken in two halves."""
    cdef whole low = a * (b % TWO_TO_16)
    cdef whole high = (a * (b // TWO_TO_16)) % TWO_TO_16
    return (low + high * TWO_TO_16) & LOWEST_32_BITS


cdef inline whole noise(whole p, whole q):
    """Any symmetric function would be sound. The solver's hints were found under this one."""
    cdef whole of_p = times_modulo_32_bits(p + 1, 0x9E3779B1LL)
    cdef whole of_q = times_modulo_32_bits(q + 1, 0x85EBCA6BLL)
    cdef whole of_both = times_modulo_32_bits(p ^ q, 0xC2B2AE35LL)
    return (times_modulo_32_bits(of_p, of_q) + of_both) & LOWEST_32_BITS


@cython.final
cdef class Pairs:
    """A set of pairs without a direction."""

    cdef readonly list listed  # Sorted, and each with its lower point first.
    cdef bint is_empty
    cdef whole[::1] first  # Point p is the lower one in the pairs from `first[p]` on.
    cdef whole[::1] higher

    def __init__(self, pairs, whole size):
        self.listed = sorted({(min(pair), max(pair)) for pair in pairs})
        self.is_empty = not self.listed
        if self.listed:
            self.first = Groups(array("q", [p for p, _ in self.listed]), size).first
            self.higher = array("q", [q for _, q in self.listed])

    cdef inline bint has(self, whole p, whole q):
        if self.is_empty:
            return False
        cdef whole begin = self.first[min(p, q)]
        cdef whole end = self.first[min(p, q) + 1]
        cdef whole wanted = max(p, q), middle
        while begin < end:
            middle = (begin + end) // 2
            if self.higher[middle] == wanted:
                return True
            if self.higher[middle] < wanted:
                begin = middle + 1
            else:
                end = middle
        return False


cdef class Costs:
    """A subclass measures the pairs. `scale` is a `model.Scale`."""

    cdef readonly whole size
    cdef readonly whole paid_edges  # Of a tour. The others cost nothing.
    cdef readonly whole lowest, highest  # No cost is outside this range, which includes 0.
    cdef readonly Pairs fixed
    cdef Pairs forbidden
    cdef whole weight_of_a_unit  # T on the format page.

    def __init__(self, whole size, scale, fixed, forbidden):
        self.size = size
        self.paid_edges = size if size > 1 else 0
        self.lowest = 0
        self.highest = scale.highest
        self.fixed = Pairs(fixed, size)
        self.forbidden = Pairs(forbidden, size)
        self.weight_of_a_unit = 2**scale.tie_bits

    cdef whole cost(self, whole p, whole q):
        """Of two different points, or FORBIDDEN."""
        raise NotImplementedError

    cdef whole weigh(self, whole p, whole q, whole cost):
        """The cost, and below it the pair's *tie*. A share is under 1, so the ties of a whole tour
        add up to less than one unit of cost, and a lighter tour never costs more."""
        cdef double part = max(cost, 0), total = max(self.highest, 1)
        cdef double share = 0.99 * sqrt(min(part / total, 1.0)) + noise(p, q) * 2.0**-44
        cdef whole tie = truncated(share * self.weight_of_a_unit / self.size)
        return cost * self.weight_of_a_unit + tie
