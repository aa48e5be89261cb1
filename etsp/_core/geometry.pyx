"""Integer costs, and near neighbours."""

cimport cython

np.import_array()

cdef extern from "geometry/neighbours.h" nogil:
    etsp_status etsp_costs_prepare(etsp_heap *, etsp_costs *, bint)
    int64_t etsp_cost(const etsp_costs *, int, int)
    etsp_status etsp_neighbour_edges(
        etsp_context *, const etsp_costs *, const double *, int, int, int, etsp_ints *)

cdef dict RULES = {
    "rounded": ETSP_ROUNDED, "ceiling": ETSP_CEILING, "att": ETSP_ATT, "geo": ETSP_GEO,
    "manhattan": ETSP_MANHATTAN, "maximum": ETSP_MAXIMUM, "matrix": ETSP_MATRIX,
}


@cython.no_gc_clear
cdef class Costs:
    def __cinit__(self, Context context not None, str rule, np.ndarray numbers not None,
                  double scale=1.0, bint with_matrix=False):
        cdef etsp_status status
        cdef Py_ssize_t points = len(numbers)
        self.context = context
        self.numbers = numbers
        self.heap.context = &context.c
        self.c.points = points
        self.c.rule = RULES[rule]
        self.c.scale = scale
        if self.c.rule == ETSP_MATRIX:
            self.c.matrix = <int64_t *>data(numbers, np.NPY_INT64, points * points)
            return
        self.c.dimension = 2 if self.c.rule == ETSP_GEO else (<object>numbers).shape[1]
        self.c.coordinates = <double *>data(numbers, np.NPY_FLOAT64, points * self.c.dimension)
        with nogil:
            status = etsp_costs_prepare(&self.heap, &self.c, with_matrix)
        context.raise_unless_ok(status)

    def __dealloc__(self):
        etsp_release(&self.heap)

    cdef int64_t cost(self, int p, int q) except -1:
        if not (0 <= p < self.c.points and 0 <= q < self.c.points):
            raise IndexError("no such point")
        return etsp_cost(&self.c, p, q)

    def of_edges(self, np.ndarray ends not None):
        cdef Py_ssize_t e, edges = len(ends)
        cdef const int *pairs = <int *>data(ends, np.NPY_INT32, 2 * edges)
        costs = empty(edges, np.NPY_INT64)
        cdef int64_t *target = <int64_t *>np.PyArray_DATA(costs)
        for e in range(edges):
            target[e] = self.cost(pairs[2 * e], pairs[2 * e + 1])
        return costs

    def of_tour(self, np.ndarray tour not None):
        cdef int i, points = self.c.points
        cdef const int *order = <int *>data(tour, np.NPY_INT32, points)
        cdef int64_t length = 0
        for i in range(points if points > 1 else 0):
            length += self.cost(order[i], order[(i + 1) % points])
        return length

    def neighbour_edges(self, np.ndarray positions not None, int nearest, int per_quadrant):
        cdef etsp_status status
        cdef etsp_ints ends
        cdef int dimension = (<object>positions).shape[1]
        cdef const double *at = <double *>data(
            positions, np.NPY_FLOAT64, <Py_ssize_t>self.c.points * dimension)
        with nogil:
            status = etsp_neighbour_edges(
                self.heap.context, &self.c, at, dimension, nearest, per_quadrant, &ends)
        self.context.raise_unless_ok(status)
        return copied(ends).reshape(-1, 2)
