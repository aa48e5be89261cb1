"""The dynamic program over a separator hierarchy."""

from .bound cimport Duals, etsp_duals
from .context cimport *
from .geometry cimport Costs
from .packing cimport etsp_thinned, thinned

np.import_array()

cdef extern from "tables/tables.h" nogil:
    ctypedef struct etsp_table_task:
        etsp_thinned thinned
        const etsp_duals *duals
        const int64_t *costs
        int64_t bound, step
        const int *children
        int most_states
        double overreach
        int64_t most_work
        int packing_depth, reduce_ends

    ctypedef struct etsp_table_result:
        int64_t length, searched, states, removed_by_reduce, removed_by_packing
        int largest_table, widest_boundary

    int64_t ETSP_NO_TOUR
    etsp_status etsp_tabulate(
        etsp_context *, const etsp_table_task *, c_bool *, etsp_table_result *)


def tabulate(Costs costs not None, Graph graph not None, edge_costs, reduced, states,
             Duals duals not None, children, *, int64_t bound, int64_t budget, int64_t step,
             int most_states, double overreach, int64_t most_work, int packing_depth,
             int reduce_ends):
    cdef etsp_status status
    cdef etsp_table_result result
    cdef etsp_table_task task = etsp_table_task(
        thinned(costs, graph, reduced, states, budget), duals.checked(),
        <int64_t *>data(edge_costs, np.NPY_INT64, graph.c.edges), bound, step,
        <int *>data(children, np.NPY_INT32, 2 * (graph.c.edges - 1)), most_states, overreach,
        most_work, packing_depth, reduce_ends)
    cdef np.ndarray used = empty(graph.c.edges, np.NPY_BOOL)
    with nogil:
        status = etsp_tabulate(graph.heap.context, &task, <c_bool *>np.PyArray_DATA(used), &result)
        etsp_release(&graph.heap.context.scratch)
    graph.context.raise_unless_ok(status)
    return (used if result.length != ETSP_NO_TOUR else None), result
