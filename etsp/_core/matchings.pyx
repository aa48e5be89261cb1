"""Packed matchings, and Reduce."""

from libc.stdint cimport uint8_t

from .context cimport *

np.import_array()

cdef extern from "matchings/matchings.h" nogil:
    etsp_status etsp_reduce_matchings(etsp_context *, int, int, const uint8_t *, c_bool *)


def reduce(Context context not None, matchings):
    cdef etsp_status status
    cdef int count, ends
    count, ends = matchings.shape
    cdef const uint8_t *mates = <uint8_t *>data(matchings, np.NPY_UINT8, <Py_ssize_t>count * ends)
    cdef np.ndarray keep = empty(count, np.NPY_BOOL)
    with nogil:
        status = etsp_reduce_matchings(
            &context.c, ends, count, mates, <c_bool *>np.PyArray_DATA(keep))
    context.raise_unless_ok(status)
    return keep
