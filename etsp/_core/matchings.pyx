"""Packed matchings, and Reduce."""

from libc.stdint cimport uint8_t

from .context cimport *

np.import_array()

cdef extern from "matchings/matchings.h" nogil:
    int ETSP_MOST_ENDS, ETSP_MOST_REDUCED_ENDS
    bint etsp_fits(int, const uint8_t *, const uint8_t *)
    etsp_status etsp_reduce_matchings(etsp_context *, int, int, const uint8_t *, double, c_bool *)

MOST_ENDS = ETSP_MOST_ENDS
MOST_REDUCED_ENDS = ETSP_MOST_REDUCED_ENDS


def fits(pair):
    cdef int ends = pair.shape[1]
    cdef const uint8_t *mates = <uint8_t *>data(pair, np.NPY_UINT8, 2 * ends)
    return etsp_fits(ends, mates, mates + ends)


def reduce(Context context not None, matchings, double fill):
    cdef etsp_status status
    cdef int count, ends
    count, ends = matchings.shape
    cdef const uint8_t *mates = <uint8_t *>data(matchings, np.NPY_UINT8, <Py_ssize_t>count * ends)
    cdef np.ndarray keep = empty(count, np.NPY_BOOL)
    with nogil:
        status = etsp_reduce_matchings(
            &context.c, ends, count, mates, fill, <c_bool *>np.PyArray_DATA(keep))
    context.raise_unless_ok(status)
    return keep
