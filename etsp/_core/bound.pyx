"""Lower bounds and reduced costs, in integers, and the edges that they rule out."""

np.import_array()

cdef extern from "bound/bound.h" nogil:
    ctypedef struct etsp_priced_pairs:
        int64_t bound, threshold
        etsp_ints ends

    int64_t ETSP_NO_BOUND
    void etsp_round_duals(etsp_duals *, const double *, double)
    etsp_status etsp_price_edges(
        etsp_context *, const etsp_duals *, const etsp_graph *, const int64_t *, int64_t *)
    etsp_status etsp_price_pairs(
        etsp_context *, const etsp_duals *, const etsp_costs *, int64_t, int, etsp_priced_pairs *)
    int64_t etsp_bound(int64_t, int, const int64_t *, const int8_t *)
    void etsp_centre_potentials(etsp_duals *, const etsp_graph *, const int8_t *, int64_t *, int)
    etsp_status etsp_thin(
        etsp_context *, const etsp_graph *, const int64_t *, int64_t, int8_t *, c_bool *)

cdef extern from "bound/elimination.h" nogil:
    etsp_status etsp_eliminate_edges(
        etsp_context *, const etsp_thinned *, int, int64_t, int8_t *)

NO_BOUND = ETSP_NO_BOUND


cdef class Duals:
    def __cinit__(self, Cuts cuts not None, numbers, double unit, int64_t ceiling, int shift):
        cdef Py_ssize_t count = cuts.c.points + cuts.c.start.size
        self.cuts = cuts
        self.numbers = empty(count, np.NPY_INT64)
        self.c = etsp_duals(&cuts.c, ceiling, shift, <int64_t *>np.PyArray_DATA(self.numbers), 0)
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

    def price_pairs(self, Costs costs not None, int64_t threshold, int most):
        cdef etsp_status status
        cdef etsp_duals *duals = self.checked()
        cdef etsp_priced_pairs pairs
        with nogil:
            status = etsp_price_pairs(costs.heap.context, duals, &costs.c, threshold, most, &pairs)
        costs.context.raise_unless_ok(status)
        return pairs.bound, pairs.threshold, copied(pairs.ends).reshape(-1, 2)

    def bound(self, reduced, states):
        cdef int edges = len(reduced)
        return etsp_bound(self.c.constant, edges, <int64_t *>data(reduced, np.NPY_INT64, edges),
                          <int8_t *>data(states, np.NPY_INT8, edges))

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
                    int depth, int64_t least_reduced):
    cdef etsp_status status
    cdef etsp_thinned edges = thinned(costs, graph, reduced, states, budget)
    with nogil:
        status = etsp_eliminate_edges(
            graph.heap.context, &edges, depth, least_reduced, <int8_t *>edges.states)
    graph.context.raise_unless_ok(status)
