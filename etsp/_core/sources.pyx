"""Shortest ways on a network of roads."""

from .support cimport *

np.import_array()

cdef extern from "sources/ways.h" nogil:
    int64_t ETSP_NO_WAY

    ctypedef struct etsp_roads:
        int nodes, roads
        const int *start
        const int *heads
        const int64_t *lengths
        c_bool whole

    ctypedef struct etsp_stops:
        int count
        const int *nodes

    etsp_status etsp_measure_ways(
        etsp_context *, const etsp_roads *, etsp_stops, etsp_stops, int64_t *)
    etsp_status etsp_trace_ways(etsp_context *, const etsp_roads *, etsp_stops, etsp_ints *, int *)

NO_WAY = ETSP_NO_WAY


cdef etsp_roads roads_of(np.ndarray start, np.ndarray heads, np.ndarray lengths) except *:
    cdef int nodes = max(len(start) - 1, 0), roads = len(heads)
    cdef bint whole = np.PyArray_ISINTEGER(lengths)
    return etsp_roads(
        nodes, roads, <int *>data(start, np.NPY_INT32, nodes + 1),
        <int *>data(heads, np.NPY_INT32, roads),
        <int64_t *>data(lengths, np.NPY_INT64 if whole else np.NPY_FLOAT64, roads), whole)


cdef etsp_stops stops_of(np.ndarray nodes) except *:
    return etsp_stops(len(nodes), <int *>data(nodes, np.NPY_INT32, len(nodes)))


def measure_ways(Context context not None, np.ndarray start not None, np.ndarray heads not None,
                 np.ndarray lengths not None, np.ndarray sources not None,
                 np.ndarray targets not None):
    cdef etsp_status status
    cdef etsp_roads roads = roads_of(start, heads, lengths)
    cdef etsp_stops rows = stops_of(sources), columns = stops_of(targets)
    cdef np.ndarray found = empty(<Py_ssize_t>rows.count * columns.count, np.NPY_INT64)
    with nogil:
        status = etsp_measure_ways(
            &context.c, &roads, rows, columns, <int64_t *>np.PyArray_DATA(found))
    context.raise_unless_ok(status)
    return found.reshape(rows.count, columns.count)


def trace_ways(Context context not None, np.ndarray start not None, np.ndarray heads not None,
               np.ndarray lengths not None, np.ndarray stops not None):
    cdef etsp_status status
    cdef etsp_ints nodes
    cdef etsp_roads roads = roads_of(start, heads, lengths)
    cdef etsp_stops order = stops_of(stops)
    cdef np.ndarray sizes = empty(max(order.count - 1, 0), np.NPY_INT32)
    with nogil:
        status = etsp_trace_ways(&context.c, &roads, order, &nodes, <int *>np.PyArray_DATA(sizes))
    context.raise_unless_ok(status)
    return copied(nodes), sizes
