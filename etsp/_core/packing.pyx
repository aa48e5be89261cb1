"""Pruning by exchanges of edges."""

np.import_array()

cdef extern from "packing/exchange.h" nogil:
    etsp_status etsp_eliminate_edges(
        etsp_context *, const etsp_thinned *, int, int64_t, int8_t *)


def eliminate_edges(Costs costs not None, Graph graph not None, reduced, int64_t budget, states,
                    int depth, int64_t least_reduced):
    cdef etsp_status status
    cdef etsp_thinned edges = thinned(costs, graph, reduced, states, budget)
    with nogil:
        status = etsp_eliminate_edges(
            graph.heap.context, &edges, depth, least_reduced, <int8_t *>edges.states)
    graph.context.raise_unless_ok(status)
