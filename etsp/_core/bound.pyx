"""Lower bounds and reduced costs, in integers, and the edges that they rule out."""

np.import_array()

cdef extern from "bound/bound.h" nogil:
    ctypedef struct etsp_priced_pairs:
        int64_t bound, threshold
        etsp_ints ends
        int64_t *reduced

    int64_t ETSP_NO_BOUND
    void etsp_choose_fine_units(etsp_duals *, int64_t, int64_t)
    void etsp_round_duals(etsp_duals *, const double *, double)
    etsp_status etsp_price_edges(
        etsp_context *, const etsp_duals *, const etsp_graph *, const int64_t *, int64_t *)
    etsp_status etsp_price_pairs(
        etsp_context *, const etsp_duals *, const etsp_costs *, const double *, int, int64_t, int,
        etsp_priced_pairs *)
    int64_t etsp_bound(int64_t, int, const int64_t *, const int8_t *)
    void etsp_centre_potentials(etsp_duals *, const etsp_graph *, const int8_t *, int64_t *, int)
    etsp_status etsp_thin(
        etsp_context *, const etsp_graph *, const int64_t *, int64_t, int8_t *, c_bool *)

cdef extern from "bound/elimination.h" nogil:
    ctypedef struct etsp_tried:
        int64_t least_reduced, most_reduced
        int part, parts
    etsp_status etsp_eliminate_edges(
        etsp_context *, const etsp_thinned *, int, etsp_tried, int64_t, int8_t *, etsp_ints *)

cdef extern from "bound/spans.h" nogil:
    ctypedef struct etsp_spanned_duals:
        int64_t *potentials
        etsp_ints cuts, kinds, parts, spans, steps, children

    etsp_status etsp_span_duals(etsp_context *, const etsp_duals *, etsp_spanned_duals *)

cdef extern from "bound/held_karp.h" nogil:
    ctypedef struct etsp_weights:
        const etsp_costs *costs
        const double *positions
        int dimension, shift
        const int64_t *potentials

    ctypedef struct etsp_ascent:
        const etsp_graph *graph
        const int64_t *costs
        int fixed, steps
        double first, last, largest

    ctypedef struct etsp_one_tree:
        c_bool exists
        int64_t bound
        int *cycle
        etsp_ints ends
        int64_t *excess
        int *row
        int64_t *heights

    etsp_status etsp_ascend(etsp_context *, const etsp_ascent *, double *, int64_t *)
    etsp_status etsp_least_one_tree(
        etsp_context *, const etsp_weights *, const etsp_graph *, int, int, c_bool,
        etsp_one_tree *)

NO_BOUND = ETSP_NO_BOUND


def fine_units(int64_t target, int64_t least):
    cdef etsp_duals duals
    etsp_choose_fine_units(&duals, target, least)
    return duals.ceiling, duals.shift


cdef class Duals:
    def __cinit__(
        self, Cuts cuts not None, numbers, double unit, int64_t ceiling, int shift, order
    ):
        cdef Py_ssize_t count = cuts.c.points + cuts.c.start.size
        self.cuts, self.order = cuts, order
        self.numbers = empty(count, np.NPY_INT64)
        self.c = etsp_duals(&cuts.c, ceiling, shift, <int64_t *>np.PyArray_DATA(self.numbers), 0,
                            <int *>data(order, np.NPY_INT32, cuts.c.points))
        etsp_round_duals(&self.c, <double *>data(numbers, np.NPY_FLOAT64, count), unit)

    cdef etsp_duals *checked(self) except NULL:
        if len(self.numbers) != self.cuts.c.points + self.cuts.c.start.size:
            raise ValueError("the cuts have changed since these duals were made")
        return &self.c

    def price_edges(self, Graph graph not None, costs):
        cdef etsp_status status
        cdef etsp_duals *duals = self.checked()
        cdef const int64_t *cost = <int64_t *>data(costs, np.NPY_INT64, graph.c.edges)
        cdef np.ndarray reduced = empty(graph.c.edges, np.NPY_INT64)
        with nogil:
            status = etsp_price_edges(
                graph.heap.context, duals, &graph.c, cost, <int64_t *>np.PyArray_DATA(reduced))
        graph.context.raise_unless_ok(status)
        return reduced

    def price_pairs(self, Costs costs not None, int64_t threshold, int most, positions=None):
        cdef etsp_status status
        cdef etsp_duals *duals = self.checked()
        cdef etsp_priced_pairs pairs
        cdef int dimension = 0 if positions is None else positions.shape[1]
        cdef const double *at = NULL
        if dimension:
            at = <double *>data(positions, np.NPY_FLOAT64, <Py_ssize_t>costs.c.points * dimension)
        with nogil:
            status = etsp_price_pairs(
                costs.heap.context, duals, &costs.c, at, dimension, threshold, most, &pairs)
        costs.context.raise_unless_ok(status)
        ends = copied(pairs.ends).reshape(-1, 2)
        return pairs.bound, pairs.threshold, ends, copied_wide(pairs.reduced, len(ends))

    def bound(self, reduced, states):
        cdef int edges = len(reduced)
        return etsp_bound(self.c.constant, edges, <int64_t *>data(reduced, np.NPY_INT64, edges),
                          <int8_t *>data(states, np.NPY_INT8, edges))

    def in_spans(self):
        cdef etsp_status status
        cdef etsp_duals *duals = self.checked()
        cdef etsp_ints none = etsp_ints(NULL, 0, 0)
        cdef np.ndarray potentials = empty(self.cuts.c.points, np.NPY_INT64)
        cdef etsp_spanned_duals found = etsp_spanned_duals(
            <int64_t *>np.PyArray_DATA(potentials), none, none, none, none, none, none)
        with nogil:
            status = etsp_span_duals(self.cuts.c.heap.context, duals, &found)
        self.cuts.context.raise_unless_ok(status)
        prices = self.numbers[self.cuts.c.points :][copied(found.cuts)]
        return ([self.c.shift, self.c.ceiling], potentials, self.order, copied(found.kinds), prices,
                copied(found.parts), copied(found.spans), copied(found.steps),
                copied(found.children))

    def centre(self, Graph graph not None, states, reduced, int sweeps):
        etsp_centre_potentials(
            self.checked(), &graph.c, <int8_t *>data(states, np.NPY_INT8, graph.c.edges),
            <int64_t *>data(reduced, np.NPY_INT64, graph.c.edges), sweeps)


def thin(Graph graph not None, reduced, int64_t budget, states):
    cdef etsp_status status
    cdef c_bool possible
    cdef const int64_t *costs = <int64_t *>data(reduced, np.NPY_INT64, graph.c.edges)
    cdef int8_t *state = <int8_t *>data(states, np.NPY_INT8, graph.c.edges)
    with nogil:
        status = etsp_thin(graph.heap.context, &graph.c, costs, budget, state, &possible)
    graph.context.raise_unless_ok(status)
    return possible


def eliminate_edges(Costs costs not None, Graph graph not None, reduced, int64_t budget, states,
                    int depth, band=(-2**62, 2**62), int part=0, int parts=1, bint hinted=False,
                    int64_t most_work=2**62, int stops=0):
    cdef etsp_status status
    cdef etsp_ints hints = etsp_ints(NULL, 0, 0)
    cdef etsp_thinned edges = thinned(costs, graph, reduced, states, budget, stops)
    cdef etsp_tried tried = etsp_tried(band[0], band[1], part, parts)
    with nogil:
        status = etsp_eliminate_edges(
            graph.heap.context, &edges, depth, tried, most_work, <int8_t *>edges.states,
            &hints if hinted else NULL)
    graph.context.raise_unless_ok(status)
    return copied(hints)


def ascend(Graph graph not None, costs, int fixed, start, int steps, double first, double last,
           double largest):
    cdef etsp_status status
    cdef etsp_ascent task = etsp_ascent(
        &graph.c, <int64_t *>data(costs, np.NPY_INT64, graph.c.edges), fixed, steps, first, last,
        largest)
    potentials, usage = start.copy(), empty(graph.c.edges, np.NPY_INT64)
    cdef double *moving = <double *>data(potentials, np.NPY_FLOAT64, graph.c.points)
    cdef int64_t *counts = <int64_t *>np.PyArray_DATA(usage)
    with nogil:
        status = etsp_ascend(graph.heap.context, &task, moving, counts)
    graph.context.raise_unless_ok(status)
    return potentials, usage


def least_one_tree(Costs costs not None, positions, potentials, int shift, Graph graph not None,
                   int fixed, int nearest, bint with_row=False):
    cdef etsp_status status
    cdef etsp_one_tree tree
    cdef int dimension = positions.shape[1]
    cdef Py_ssize_t points = costs.c.points
    cdef etsp_weights weights = etsp_weights(
        &costs.c, <double *>data(positions, np.NPY_FLOAT64, points * dimension), dimension, shift,
        <int64_t *>data(potentials, np.NPY_INT64, points))
    with nogil:
        status = etsp_least_one_tree(
            graph.heap.context, &weights, &graph.c, fixed, nearest, with_row, &tree)
    graph.context.raise_unless_ok(status)
    if not tree.exists:
        return None
    excess, row = copied_wide(tree.excess, tree.ends.size // 2), None
    if with_row:
        row = copied(etsp_ints(tree.row, points - 1, 0)), copied_wide(tree.heights, points - 2)
    cycle = copied(etsp_ints(tree.cycle, 2 * points, 0)).reshape(-1, 2) if tree.cycle else None
    return tree.bound, cycle, copied(tree.ends).reshape(-1, 2), excess, row
