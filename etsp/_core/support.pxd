cimport numpy as np
from libc.stdint cimport int8_t, int64_t, uint64_t

cdef extern from "support/arrays.h" nogil:
    ctypedef bint c_bool "bool"

    ctypedef enum etsp_status:
        ETSP_OK, ETSP_NO_MEMORY, ETSP_TIME_LIMIT, ETSP_INTERRUPTED, ETSP_INVALID

    ctypedef struct etsp_heap:
        etsp_context *context
        void *first

    ctypedef struct etsp_context:
        size_t bytes, peak_bytes, byte_limit
        int64_t allocations, failing_allocation, work, next_check
        double deadline
        int (*poll)(void *) noexcept nogil
        void *poll_argument
        etsp_status stop
        c_bool vector
        etsp_heap scratch

    ctypedef struct etsp_ints:
        int *at
        int size, capacity

    ctypedef struct etsp_words:
        uint64_t *at
        int size, capacity

    void etsp_release(etsp_heap *heap)

cdef extern from "support/graph.h" nogil:
    ctypedef struct etsp_arc:
        int to, edge

    ctypedef struct etsp_graph:
        int points, edges
        int *start
        etsp_arc *arcs


cdef class Context:
    cdef etsp_context c
    cdef object poll_error
    cdef public object on_poll
    cdef int raise_unless_ok(self, etsp_status status) except -1


cdef class Graph:
    cdef etsp_graph c
    cdef etsp_heap heap
    cdef readonly Context context
    cdef readonly np.ndarray ends


cdef inline void *data(np.ndarray array, int kind, Py_ssize_t size) except NULL:
    """The memory of an array, which must have exactly this type and size."""
    if array is None or not np.PyArray_EquivTypenums(np.PyArray_TYPE(array), kind):
        raise TypeError("the core was given an array of the wrong type")
    if not np.PyArray_ISCARRAY_RO(array) or np.PyArray_SIZE(array) != size:
        raise ValueError("the core was given an array of the wrong size or layout")
    return np.PyArray_DATA(array)


cdef inline np.ndarray empty(Py_ssize_t size, int kind):
    cdef np.npy_intp length = size
    return np.PyArray_EMPTY(1, &length, kind, 0)


cdef inline np.ndarray copied(etsp_ints numbers):
    cdef np.ndarray array = empty(numbers.size, np.NPY_INT32)
    cdef int *target = <int *>np.PyArray_DATA(array)
    for i in range(numbers.size):
        target[i] = numbers.at[i]
    return array


cdef inline np.ndarray copied_wide(const void *numbers, Py_ssize_t size):
    cdef np.ndarray array = empty(size, np.NPY_INT64)
    cdef int64_t *target = <int64_t *>np.PyArray_DATA(array)
    for i in range(size):
        target[i] = (<const int64_t *>numbers)[i]
    return array
