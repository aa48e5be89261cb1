"""The loops behind a separator hierarchy."""

cimport cython

from .support cimport *

np.import_array()

cdef extern from "separators/planner.h" nogil:
    ctypedef struct etsp_planner:
        etsp_heap heap
        int dimension, joins
        int *order
        int *children
        float growth
        c_bool meets_all_pairs
        double estimate

    etsp_status etsp_planner_init(
        etsp_planner *, etsp_context *, const etsp_graph *, const double *, int, const double *)
    etsp_status etsp_score_separators(
        etsp_planner *, int, int, int, const double *, const c_bool *, double *)
    etsp_status etsp_separate(etsp_planner *, int, int, const double *, bint, int *)
    etsp_status etsp_plan_leaf(etsp_planner *, int, int, int *)
    etsp_status etsp_plan_by_elimination(etsp_planner *, int, int, c_bool *)
    etsp_status etsp_polish_hierarchy(etsp_planner *, int, int64_t)

cdef extern from "separators/cube.h" nogil:
    etsp_status etsp_smallest_cube(etsp_context *, const double *, int, int, int, c_bool *)

cdef extern from "separators/smoothing.h" nogil:
    etsp_status etsp_smooth(etsp_context *, const etsp_graph *, const double *, double, double *)


def smoothed(Graph graph not None, weights, double fading, positions):
    cdef etsp_status status
    cdef const double *heavy = <double *>data(weights, np.NPY_FLOAT64, graph.c.edges)
    moved = positions.copy()
    cdef double *at = <double *>data(moved, np.NPY_FLOAT64, graph.c.points)
    with nogil:
        status = etsp_smooth(graph.heap.context, &graph.c, heavy, fading, at)
    graph.context.raise_unless_ok(status)
    return moved


def smallest_cube(Context context not None, points, int wanted):
    cdef etsp_status status
    cdef int count, dimension
    count, dimension = points.shape
    cdef const double *at = <double *>data(points, np.NPY_FLOAT64, <Py_ssize_t>count * dimension)
    cdef np.ndarray chosen = empty(count, np.NPY_BOOL)
    with nogil:
        status = etsp_smallest_cube(
            &context.c, at, count, dimension, wanted, <c_bool *>np.PyArray_DATA(chosen))
    context.raise_unless_ok(status)
    return chosen


@cython.no_gc_clear
cdef class Planner:
    cdef etsp_planner c
    cdef Graph graph

    def __cinit__(self, Graph graph not None, positions, uncertainty):
        cdef int dimension = positions.shape[1]
        self.graph = graph
        graph.context.raise_unless_ok(etsp_planner_init(
            &self.c, graph.heap.context, &graph.c,
            <double *>data(positions, np.NPY_FLOAT64, <Py_ssize_t>graph.c.points * dimension),
            dimension, <double *>data(uncertainty, np.NPY_FLOAT64, graph.c.edges)))

    def __dealloc__(self):
        etsp_release(&self.c.heap)

    def expect(self, float growth, bint meets_all_pairs):
        self.c.growth, self.c.meets_all_pairs = growth, meets_all_pairs

    def edges(self, int begin, int end):
        if not 0 <= begin <= end <= self.graph.c.edges:
            raise IndexError("no such region")
        return copied(etsp_ints(self.c.order + begin, end - begin, 0))

    def score(self, int begin, int end, vectors, cubes):
        cdef etsp_status status
        cdef int count = len(cubes)
        cdef const double *at = <double *>data(vectors, np.NPY_FLOAT64, count * self.c.dimension)
        cdef const c_bool *kinds = <c_bool *>data(cubes, np.NPY_BOOL, count)
        cdef np.ndarray scores = empty(count, np.NPY_FLOAT64)
        with nogil:
            status = etsp_score_separators(
                &self.c, begin, end, count, at, kinds, <double *>np.PyArray_DATA(scores))
        self.graph.context.raise_unless_ok(status)
        return scores

    def separate(self, int begin, int end, vector, bint cube):
        cdef etsp_status status
        cdef int middle
        cdef const double *at = <double *>data(vector, np.NPY_FLOAT64, self.c.dimension)
        with nogil:
            status = etsp_separate(&self.c, begin, end, at, cube, &middle)
        self.graph.context.raise_unless_ok(status)
        return middle

    def leaf(self, int begin, int end):
        cdef int node
        self.graph.context.raise_unless_ok(etsp_plan_leaf(&self.c, begin, end, &node))
        return node

    def join(self, int first, int second):
        if self.c.joins >= self.graph.c.edges - 1:
            raise IndexError("the hierarchy is complete")
        self.c.children[2 * self.c.joins] = first
        self.c.children[2 * self.c.joins + 1] = second
        self.c.joins += 1
        return self.graph.c.edges + self.c.joins - 1

    def eliminate(self, int bushy, int widest):
        cdef etsp_status status
        cdef c_bool planned = False
        with nogil:
            status = etsp_plan_by_elimination(&self.c, bushy, widest, &planned)
        self.graph.context.raise_unless_ok(status)
        return planned

    def finish(self, int passes, int64_t work):
        cdef etsp_status status
        with nogil:
            status = etsp_polish_hierarchy(&self.c, passes, work)
        self.graph.context.raise_unless_ok(status)
        return copied(etsp_ints(self.c.children, 2 * self.c.joins, 0)), self.c.estimate
