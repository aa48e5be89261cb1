# The checker's arithmetic. A stranger chooses the numbers, so none may ever wrap around.
#
# There are two kinds of integer. A name that is declared `whole` has 64 bits. Any other is Python's
# own, which has no limit. One rule covers the first kind:
#
#     A `whole` is computed by `+`, `-` and `*`, which raise OverflowError if the result does not
#     fit, and by `//` or `%` with a positive constant, which cannot fail.
#
# Assigning a Python integer that does not fit raises too. `verify` turns the error into a refusal.
#
# Cython leaves other forms unchecked, so they are not used: `array[k] += x`, `-x`, shifts, casts,
# narrower types and pointers. tests/checker/test_arithmetic.py looks for them in the compiler's own
# typed tree. Its one exception is the cast in `truncated`.

# What a function gives that has no result and is called often. Without a type it would give None,
# and under the stable ABI each reference to that costs two calls.
ctypedef whole nothing

cdef whole LARGEST = 2**63 - 1
cdef whole SMALLEST = -1 - LARGEST
cdef double LARGEST_TRUNCATED = 2.0**62


cdef inline nothing require(bint condition, str reason) except -1:
    if not condition:
        raise Rejected(reason)


cdef inline whole negative(whole number):
    return 0 - number


cdef inline whole truncated(double number):
    """Without its fraction."""
    if not fabs(number) <= LARGEST_TRUNCATED:
        raise OverflowError("a cost is too large")
    return <whole>number


cdef whole factor_of(shift):
    """2^shift, for the shift of a `D` or `K` record."""
    require(0 <= shift <= 61, "a shift is malformed")
    return 2**shift
