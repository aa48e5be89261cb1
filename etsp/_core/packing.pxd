from .context cimport *
from .geometry cimport Costs, etsp_costs

cdef extern from "packing/exchange.h" nogil:
    ctypedef struct etsp_thinned:
        const etsp_costs *costs
        const etsp_graph *graph
        const int64_t *reduced
        const int8_t *states
        int64_t budget


cdef inline etsp_thinned thinned(Costs costs, Graph graph, reduced, states,
                                 int64_t budget) except *:
    return etsp_thinned(
        &costs.c, &graph.c, <int64_t *>data(reduced, np.NPY_INT64, graph.c.edges),
        <int8_t *>data(states, np.NPY_INT8, graph.c.edges), budget)
