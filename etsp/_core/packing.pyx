"""Pruning by exchanges of edges."""

np.import_array()

cdef extern from "packing/exchange.h" nogil:
    etsp_status etsp_eliminate_edges(
        etsp_context *, const etsp_thinned *, int, int64_t, int8_t *)

cdef extern from "packing/admissible.h" nogil:
    etsp_status etsp_is_admissible(
        etsp_context *, const etsp_costs *, int64_t, const etsp_graph *, c_bool *)


def eliminate_edges(Costs costs not None, Graph graph not None, reduced, int64_t budget, states,
                    int depth, int64_t least_reduced):
    cdef etsp_status status
    cdef etsp_thinned edges = thinned(costs, graph, reduced, states, budget)
    with nogil:
        status = etsp_eliminate_edges(
            graph.heap.context, &edges, depth, least_reduced, <int8_t *>edges.states)
    graph.context.raise_unless_ok(status)


def is_admissible(Costs costs not None, Graph segments not None, int64_t margin=0):
    cdef etsp_status status
    cdef c_bool admissible
    with nogil:
        status = etsp_is_admissible(
            segments.heap.context, &costs.c, margin, &segments.c, &admissible)
    segments.context.raise_unless_ok(status)
    return admissible
