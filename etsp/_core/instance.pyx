"""Integer costs, the loops that make them, and near neighbours."""

cimport cython

np.import_array()

cdef extern from "instance/neighbours.h" nogil:
    etsp_status etsp_constrain(etsp_heap *, etsp_costs *, const int *, int, const int *, int)
    etsp_status etsp_costs_prepare(etsp_heap *, etsp_costs *, bint)
    etsp_status etsp_costs_tabulate(etsp_heap *, etsp_costs *)
    int64_t etsp_cost(const etsp_costs *, int, int)
    int64_t etsp_tour_cost(const etsp_costs *, const int *)
    void etsp_cost_row(const etsp_context *, const etsp_costs *, int, int, int64_t *)
    etsp_status etsp_neighbour_edges(
        etsp_context *, const etsp_costs *, const double *, int, int, int, etsp_ints *)

cdef extern from "instance/curve.h" nogil:
    void etsp_curve_keys(const double *, int, int, int64_t *)

cdef extern from "instance/points.h" nogil:
    ctypedef struct etsp_points:
        const double *coordinates
        int count, dimension

    int etsp_find_twins(etsp_points, int *, int, int *)
    void etsp_edge_lengths(etsp_points, bint, int, const int *, double *)
    void etsp_from_first_place(const double *, int, double *)

cdef extern from "instance/scale.h" nogil:
    ctypedef struct etsp_point_units:
        c_bool fits
        double longest_side
        int exponent
        int64_t highest
        c_bool whole_roots

    ctypedef struct etsp_lengths:
        int places
        const double *lengths
        const c_bool *missing
        c_bool symmetric
        const etsp_graph *graph

    int64_t etsp_largest_cost(int)
    int64_t etsp_penalty(int64_t, int64_t, int)
    int etsp_unit_exponent(double, int)
    int64_t etsp_step(etsp_resolution, int64_t)
    etsp_point_units etsp_measure_points(etsp_points, etsp_rule, bint, double, double *)
    bint etsp_are_whole(const double *, Py_ssize_t)
    void etsp_in_units(const double *, Py_ssize_t, int, int64_t *)
    etsp_status etsp_spanning_forest(etsp_context *, const etsp_lengths *, double *, double *)

cdef extern from "instance/embedding.h" nogil:
    int ETSP_EMBEDDING_AXES
    etsp_status etsp_embed(etsp_context *, const etsp_costs *, etsp_arrangement, int64_t, double *)
    void etsp_arrange_rows(etsp_arrangement, size_t, int, int, const void *, void *)
    void etsp_undouble(const int *, int, int *)
    void etsp_cut_open(const int *, int, int, int *)
    void etsp_list(etsp_listing, const int *, int, int *)

cdef extern from "instance/shortcuts.h" nogil:
    etsp_status etsp_count_shortcuts(
        etsp_context *, const double *, int, bint, const int64_t *, const int *, int, int64_t *)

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
                  double scale=1.0, bint with_matrix=False, bint hub=False, fixed=None,
                  forbidden=None, int64_t penalty=0, int tie_bits=0, double highest=1,
                  bint whole_roots=False, Graph listed=None, int64_t absent=0):
        cdef etsp_status status
        cdef Py_ssize_t points = len(numbers) if listed is None else listed.c.points
        self.context = context
        self.borrowed = numbers, listed
        self.heap.context = &context.c
        self.c.points = points
        self.c.rule = rule_named(rule)
        self.c.scale = scale
        self.c.hub = hub
        self.c.whole_roots = whole_roots
        self.c.forbidden = penalty
        self.c.tie_bits = tie_bits
        self.c.highest = highest
        if fixed is not None:
            context.raise_unless_ok(etsp_constrain(
                &self.heap, &self.c, <int *>data(forbidden, np.NPY_INT32, 2 * len(forbidden)),
                len(forbidden), <int *>data(fixed, np.NPY_INT32, 2 * len(fixed)), len(fixed)))
        if listed is not None:
            self.c.listed, self.c.absent = &listed.c, absent
            self.c.listed_costs = <int64_t *>data(numbers, np.NPY_INT64, listed.c.edges)
        elif self.c.rule == ETSP_MATRIX:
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
        for i in range(points):
            if not 0 <= order[i] < points:
                raise IndexError("no such point")
        return etsp_tour_cost(&self.c, order) if points > 1 else 0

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

    def embed(self, arrangement, int64_t most_steps):
        cdef etsp_status status
        cdef etsp_arrangement arranged = as_arrangement(arrangement)
        cdef np.npy_intp size = max(arranged.places, 0) * ETSP_EMBEDDING_AXES
        cdef np.ndarray positions = np.PyArray_ZEROS(1, &size, np.NPY_FLOAT64, 0)
        with nogil:
            status = etsp_embed(self.heap.context, &self.c, arranged, most_steps,
                                <double *>np.PyArray_DATA(positions))
        self.context.raise_unless_ok(status)
        return positions.reshape(-1, ETSP_EMBEDDING_AXES)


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


def measure_points(points, str rule, bint true_lengths, double radius):
    cdef etsp_points at = as_points(points)
    cdef np.ndarray box = empty(2 * at.dimension, np.NPY_FLOAT64)
    cdef etsp_point_units units = etsp_measure_points(
        at, rule_named(rule), true_lengths, radius, <double *>np.PyArray_DATA(box))
    return units, box.reshape(2, -1)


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


def largest_cost(int size):
    return etsp_largest_cost(max(size, 1))


def penalty_for(int64_t lowest, int64_t highest, int size):
    return etsp_penalty(lowest, highest, max(size, 1))


def unit_exponent(double length, int edges):
    return etsp_unit_exponent(length, edges)


def step_for(resolution, int64_t cost):
    tolerance, reference, edges = resolution
    return etsp_step(etsp_resolution(tolerance, reference, edges), cost)


def are_whole(np.ndarray numbers not None):
    return etsp_are_whole(<double *>data(numbers, np.NPY_FLOAT64, numbers.size), numbers.size)


def in_units(np.ndarray lengths not None, int exponent):
    cdef np.ndarray costs = empty(lengths.size, np.NPY_INT64)
    etsp_in_units(<double *>data(lengths, np.NPY_FLOAT64, lengths.size), lengths.size, exponent,
                  <int64_t *>np.PyArray_DATA(costs))
    return costs.reshape((<object>lengths).shape)


def spanning_forest(Context context not None, lengths, missing=None, bint symmetric=True,
                    Graph graph=None):
    cdef etsp_status status
    cdef double weight, heaviest
    cdef etsp_lengths given = etsp_lengths(len(lengths), NULL, NULL, symmetric, NULL)
    cdef Py_ssize_t count = len(lengths) * len(lengths)
    if graph is not None:
        given.places, given.graph, count = graph.c.points, &graph.c, graph.c.edges
    given.lengths = <double *>data(lengths, np.NPY_FLOAT64, count)
    if missing is not None:
        given.missing = <c_bool *>data(missing, np.NPY_BOOL, count)
    with nogil:
        status = etsp_spanning_forest(&context.c, &given, &weight, &heaviest)
    context.raise_unless_ok(status)
    return weight, heaviest


def count_shortcuts(Context context not None, distances, bint symmetric, weights, through):
    cdef etsp_status status
    cdef int places = len(distances), count = len(through)
    cdef const double *matrix = <double *>data(
        distances, np.NPY_FLOAT64, <Py_ssize_t>places * places)
    cdef const int64_t *weight = <int64_t *>data(weights, np.NPY_INT64, places)
    cdef const int *chosen = <int *>data(through, np.NPY_INT32, count)
    cdef np.ndarray shortcuts = empty(count, np.NPY_INT64)
    with nogil:
        status = etsp_count_shortcuts(&context.c, matrix, places, symmetric, weight, chosen, count,
                                      <int64_t *>np.PyArray_DATA(shortcuts))
    context.raise_unless_ok(status)
    return shortcuts


cdef etsp_arrangement as_arrangement(given) except *:
    cdef etsp_arrangement arrangement
    arrangement.places, arrangement.hub, arrangement.doubled = given
    return arrangement


cdef etsp_listing as_listing(given) except *:
    cdef etsp_listing listing
    listing.path, listing.directed, start, end = given
    listing.start, listing.end = -1 if start is None else start, -1 if end is None else end
    return listing


def arrange_rows(arrangement, int first, np.ndarray block not None, np.ndarray matrix not None):
    cdef etsp_arrangement arranged = as_arrangement(arrangement)
    cdef Py_ssize_t rows = len(block), size = etsp_arranged_size(arranged)
    cdef int kind = np.NPY_BOOL if np.PyArray_TYPE(matrix) == np.NPY_BOOL else np.NPY_INT64
    if not 0 <= first <= arranged.places - rows:
        raise IndexError("no such rows")
    etsp_arrange_rows(arranged, 1 if kind == np.NPY_BOOL else 8, first, rows,
                      data(block, kind, rows * arranged.places), data(matrix, kind, size * size))


cdef const int *as_order(order) except NULL:
    if not len(order):
        raise ValueError("the core was given no points")
    return <int *>data(order, np.NPY_INT32, len(order))


def undouble(tour):
    cdef np.ndarray order = empty(len(tour) // 2, np.NPY_INT32)
    if len(tour) % 2:
        raise ValueError("the core was given an odd number of doubled points")
    etsp_undouble(as_order(tour), len(order), <int *>np.PyArray_DATA(order))
    return order


def cut_open(tour, int anchor):
    cdef const int *points = as_order(tour)
    cdef np.ndarray rest = empty(len(tour) - 1, np.NPY_INT32)
    etsp_cut_open(points, len(tour), anchor, <int *>np.PyArray_DATA(rest))
    return rest


def list_stops(listing, order):
    cdef np.ndarray listed = empty(len(order), np.NPY_INT32)
    etsp_list(as_listing(listing), as_order(order), len(order), <int *>np.PyArray_DATA(listed))
    return listed
