"""Integer costs, and near neighbours."""

cimport cython

np.import_array()

cdef extern from "instance/neighbours.h" nogil:
    etsp_status etsp_costs_prepare(etsp_heap *, etsp_costs *, bint)
    etsp_status etsp_costs_tabulate(etsp_heap *, etsp_costs *)
    int64_t etsp_cost(const etsp_costs *, int, int)
    void etsp_cost_row(const etsp_context *, const etsp_costs *, int, int, int64_t *)
    etsp_status etsp_neighbour_edges(
        etsp_context *, const etsp_costs *, const double *, int, int, int, etsp_ints *)

cdef extern from "instance/curve.h" nogil:
    void etsp_curve_keys(const double *, int, int, int64_t *)

cdef extern from "instance/points.h" nogil:
    ctypedef struct etsp_points:
        const double *coordinates
        int count, dimension

    void etsp_bounding_box(etsp_points, double *, double *)
    int etsp_find_twins(etsp_points, int *, int, int *)
    void etsp_edge_lengths(etsp_points, bint, int, const int *, double *)
    void etsp_from_first_place(const double *, int, double *)

cdef extern from "support/bits.h" nogil:
    void etsp_prefetch(const double *, int)

cdef extern from "instance/kd_tree.h" nogil:
    bint etsp_tree_prunes(int, int)
    int64_t etsp_cost_work(const etsp_costs *)
    int64_t etsp_row_work(const etsp_costs *)

cdef dict RULES = {
    "rounded": ETSP_ROUNDED, "ceiling": ETSP_CEILING, "att": ETSP_ATT, "geo": ETSP_GEO,
    "manhattan": ETSP_MANHATTAN, "maximum": ETSP_MAXIMUM, "matrix": ETSP_MATRIX,
    "sphere": ETSP_SPHERE,
}


cdef etsp_rule rule_named(str name) except *:
    return RULES[name]


@cython.no_gc_clear
cdef class Costs:
    def __cinit__(self, Context context not None, str rule, np.ndarray numbers not None,
                  double scale=1.0, bint with_matrix=False, bint hub=False, Graph special=None,
                  special_costs=None, int64_t forbidden=0, int tie_bits=0, double highest=1,
                  bint whole_roots=False):
        cdef etsp_status status
        cdef Py_ssize_t points = len(numbers)
        self.context = context
        self.borrowed = numbers, special, special_costs
        self.heap.context = &context.c
        self.c.points = points
        self.c.rule = rule_named(rule)
        self.c.scale = scale
        self.c.hub = hub
        self.c.whole_roots = whole_roots
        self.c.forbidden = forbidden
        self.c.tie_bits = tie_bits
        self.c.highest = highest
        if special is not None:
            self.c.special = &special.c
            self.c.special_costs = <int64_t *>data(special_costs, np.NPY_INT64, special.c.edges)
        if self.c.rule == ETSP_MATRIX:
            self.c.given = <int64_t *>data(numbers, np.NPY_INT64, points * points)
        else:
            self.c.dimension = {"geo": 2, "sphere": 3}.get(rule, (<object>numbers).shape[1])
            self.c.coordinates = <double *>data(numbers, np.NPY_FLOAT64, points * self.c.dimension)
        with nogil:
            status = etsp_costs_prepare(&self.heap, &self.c, with_matrix)
        context.raise_unless_ok(status)

    def __dealloc__(self):
        etsp_release(&self.heap)

    cdef int64_t cost(self, int p, int q) except? -1:
        if not (0 <= p < self.c.points and 0 <= q < self.c.points):
            raise IndexError("no such point")
        return etsp_cost(&self.c, p, q)

    @property
    def work(self):
        return etsp_cost_work(&self.c)

    @property
    def row_work(self):
        return etsp_row_work(&self.c)

    @property
    def tabulated(self):
        return self.c.matrix != NULL

    def tabulate(self):
        cdef etsp_status status
        with nogil:
            status = etsp_costs_tabulate(&self.heap, &self.c)
        self.context.raise_unless_ok(status)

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
            if i + 6 < points and self.c.coordinates and 0 <= order[i + 6] < points:
                etsp_prefetch(
                    self.c.coordinates + <Py_ssize_t>order[i + 6] * self.c.dimension,
                    self.c.dimension)
            length += self.cost(order[i], order[i + 1 if i + 1 < points else 0])
        return length

    def row(self, int point):
        self.cost(point, point)
        costs = empty(self.c.points, np.NPY_INT64)
        etsp_cost_row(
            self.heap.context, &self.c, point, self.c.points, <int64_t *>np.PyArray_DATA(costs))
        return costs

    def matrix(self):
        cdef int p, points = self.c.points
        costs = empty(<Py_ssize_t>points * points, np.NPY_INT64)
        cdef int64_t *target = <int64_t *>np.PyArray_DATA(costs)
        for p in range(points):
            etsp_cost_row(self.heap.context, &self.c, p, points, target + <Py_ssize_t>p * points)
        return costs.reshape(points, points)

    def nearest_two(self, Graph graph not None):
        cdef int p, k
        costs = empty(2 * graph.c.points, np.NPY_INT64)
        cdef int64_t *target = <int64_t *>np.PyArray_DATA(costs)
        for p in range(graph.c.points):
            if graph.c.start[p + 1] - graph.c.start[p] < 2:
                raise ValueError("a point has fewer than two edges")
            for k in range(2):
                target[2 * p + k] = self.cost(p, graph.c.arcs[graph.c.start[p] + k].to)
        return costs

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


def tree_prunes(int dimension, int count):
    return etsp_tree_prunes(dimension, count)


cdef etsp_points as_points(array) except *:
    cdef int count = array.shape[0], dimension = array.shape[1]
    if not count or not dimension:
        raise ValueError("the core was given no points")
    return etsp_points(
        <double *>data(array, np.NPY_FLOAT64, <Py_ssize_t>count * dimension), count, dimension)


def curve_keys(positions):
    cdef etsp_points at = as_points(positions)
    cdef np.ndarray keys = empty(at.count, np.NPY_INT64)
    with nogil:
        etsp_curve_keys(at.coordinates, at.count, at.dimension, <int64_t *>np.PyArray_DATA(keys))
    return keys


def bounding_box(points):
    cdef etsp_points at = as_points(points)
    cdef np.ndarray low = empty(at.dimension, np.NPY_FLOAT64), high = low.copy()
    etsp_bounding_box(at, <double *>np.PyArray_DATA(low), <double *>np.PyArray_DATA(high))
    return low, high


def first_twins(points):
    cdef etsp_points at = as_points(points)
    cdef np.npy_intp size = 2 << (<object>at.count).bit_length()
    cdef np.ndarray table = np.PyArray_ZEROS(1, &size, np.NPY_INT32, 0)
    cdef np.ndarray first = empty(at.count, np.NPY_INT32)
    places = etsp_find_twins(
        at, <int *>np.PyArray_DATA(table), size, <int *>np.PyArray_DATA(first))
    return first if places < at.count else None


def from_first_place(degrees):
    cdef int count = as_points(degrees).count
    cdef np.ndarray vectors = empty(3 * count, np.NPY_FLOAT64)
    etsp_from_first_place(
        <double *>data(degrees, np.NPY_FLOAT64, 2 * count), count, <double *>np.PyArray_DATA(vectors))
    return vectors.reshape(-1, 3)


def edge_lengths(points, ends, bint arcs=False):
    cdef etsp_points at = as_points(points)
    if arcs and at.dimension != 3:
        raise ValueError("arcs join vectors of three numbers")
    cdef int k, edges = len(ends)
    cdef const int *pairs = <int *>data(ends, np.NPY_INT32, 2 * edges)
    for k in range(2 * edges):
        if not 0 <= pairs[k] < at.count:
            raise IndexError("no such point")
    cdef np.ndarray lengths = empty(edges, np.NPY_FLOAT64)
    etsp_edge_lengths(at, arcs, edges, pairs, <double *>np.PyArray_DATA(lengths))
    return lengths
