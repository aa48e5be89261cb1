"""The dynamic programs that need no LP: closed walks, and strips."""

cimport cython

from .support cimport *
from .instance cimport Costs, etsp_costs

np.import_array()

cdef extern from "narrow/needed.h" nogil:
    int64_t ETSP_NO_PAIR

    ctypedef struct etsp_weighing:
        const etsp_costs *costs
        const etsp_graph *fixed
        int64_t extra, fixed_weight
        const int64_t *potentials

    ctypedef struct etsp_needed:
        etsp_ints ends
        etsp_words weights

    etsp_status etsp_shortest_ways(etsp_context *, const etsp_weighing *, int, int, int64_t *)
    etsp_status etsp_find_needed(etsp_context *, const etsp_weighing *, int64_t, int, etsp_needed *)

cdef extern from "narrow/lines.h" nogil:
    etsp_status etsp_find_leaps(
        etsp_context *, const etsp_weighing *, const etsp_graph *, int64_t, etsp_ints *)

cdef extern from "narrow/walks.h" nogil:
    ctypedef struct etsp_walk_task:
        const etsp_graph *graph
        const int64_t *weights
        const int *children
        int64_t most_work
        c_bool prunes

    ctypedef struct etsp_walk_result:
        c_bool found
        int64_t weight, states, removed_by_reduce
        int largest_table, widest_boundary

    etsp_status etsp_find_walk(etsp_context *, const etsp_walk_task *, int8_t *, etsp_walk_result *)

cdef extern from "narrow/strip.h" nogil:
    ctypedef struct etsp_strip_task:
        etsp_weighing weights
        c_bool hub
        const int64_t *distances
        int64_t limit
        int room
        int64_t most_work

    ctypedef struct etsp_strip_result:
        c_bool found, gave_up
        int64_t bound, states
        int largest_table

    etsp_status etsp_sweep_strip(
        etsp_context *, const etsp_strip_task *, int *, etsp_strip_result *)

NO_PAIR = ETSP_NO_PAIR


@cython.no_gc_clear
cdef class Weights:
    cdef etsp_weighing c
    cdef Context context
    cdef object borrowed

    def __cinit__(self, Costs costs not None, Graph fixed not None, int64_t extra, potentials,
                  int64_t fixed_weight):
        if fixed.c.points != costs.c.points:
            raise ValueError("the fixed edges are on other points")
        self.context, self.borrowed = costs.context, (costs, fixed, potentials)
        self.c = etsp_weighing(&costs.c, &fixed.c, extra, fixed_weight,
                              <int64_t *>data(potentials, np.NPY_INT64, costs.c.points))

    def shortest_ways(self, int count, int source):
        cdef etsp_status status
        cdef np.ndarray distances = empty(count, np.NPY_INT64)
        with nogil:
            status = etsp_shortest_ways(
                &self.context.c, &self.c, count, source, <int64_t *>np.PyArray_DATA(distances))
        self.context.raise_unless_ok(status)
        return distances

    def needed(self, int64_t discount, int most):
        cdef etsp_status status
        cdef etsp_needed needed
        with nogil:
            status = etsp_find_needed(&self.context.c, &self.c, discount, most, &needed)
        self.context.raise_unless_ok(status)
        weights = copied_wide(needed.weights.at, needed.weights.size)
        return copied(needed.ends).reshape(-1, 2), weights

    def leaps(self, Graph near not None, int64_t most_work):
        cdef etsp_status status
        cdef etsp_ints ends
        with nogil:
            status = etsp_find_leaps(&self.context.c, &self.c, &near.c, most_work, &ends)
        self.context.raise_unless_ok(status)
        return copied(ends).reshape(-1, 2)

    def sweep(self, distances, *, int64_t limit, int room, int64_t most_work):
        cdef etsp_status status
        cdef etsp_strip_result result
        cdef int points = self.c.costs.points
        cdef bint hub = len(distances) < points
        cdef etsp_strip_task task = etsp_strip_task(
            self.c, hub, <int64_t *>data(distances, np.NPY_INT64, points - hub), limit, room,
            most_work)
        cdef np.ndarray ends = empty(2 * points, np.NPY_INT32)
        with nogil:
            status = etsp_sweep_strip(&self.context.c, &task, <int *>np.PyArray_DATA(ends), &result)
            etsp_release(&self.context.c.scratch)
        self.context.raise_unless_ok(status)
        return (ends.reshape(-1, 2) if result.found else None), result


def find_walk(Graph graph not None, weights, children, *, int64_t most_work, bint prunes):
    cdef etsp_status status
    cdef etsp_walk_result result
    cdef etsp_walk_task task = etsp_walk_task(
        &graph.c, <int64_t *>data(weights, np.NPY_INT64, graph.c.edges),
        <int *>data(children, np.NPY_INT32, 2 * (graph.c.edges - 1)), most_work, prunes)
    cdef np.ndarray uses = empty(graph.c.edges, np.NPY_INT8)
    with nogil:
        status = etsp_find_walk(graph.heap.context, &task, <int8_t *>np.PyArray_DATA(uses), &result)
        etsp_release(&graph.heap.context.scratch)
    graph.context.raise_unless_ok(status)
    return (uses if result.found else None), result
