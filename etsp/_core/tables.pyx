"""The dynamic program over a separator hierarchy, packed matchings, and Reduce."""

from libc.stdint cimport uint8_t

from .bound cimport Duals, etsp_duals, etsp_thinned, thinned
from .support cimport *
from .instance cimport Costs

np.import_array()

cdef extern from "tables/tables.h" nogil:
    ctypedef struct etsp_table_task:
        etsp_thinned thinned
        const etsp_duals *duals
        const int64_t *costs
        int64_t bound, step
        const int *children
        int first_states, most_states
        int64_t most_work
        int exchange_depth, reduce_ends, lookahead_from
        c_bool moves
        etsp_words *floors

    ctypedef struct etsp_table_result:
        int64_t length, searched, states, removed_by_reduce, removed_by_exchanges, work_on_edges
        int largest_table, widest_boundary

    int64_t ETSP_NO_TOUR
    etsp_status etsp_tabulate(
        etsp_context *, const etsp_table_task *, c_bool *, etsp_table_result *)

cdef extern from "tables/matchings.h" nogil:
    int ETSP_MOST_ENDS, ETSP_MOST_REDUCED_ENDS
    double ETSP_REDUCE_FILL
    bint etsp_fits(int, const uint8_t *, const uint8_t *)
    etsp_status etsp_reduce_matchings(etsp_context *, int, int, const uint8_t *, double, c_bool *)

MOST_ENDS = ETSP_MOST_ENDS
MOST_REDUCED_ENDS = ETSP_MOST_REDUCED_ENDS
REDUCE_FILL = ETSP_REDUCE_FILL


def tabulate(Costs costs not None, Graph graph not None, edge_costs, reduced, states,
             Duals duals not None, children, *, int64_t bound, int64_t budget, int64_t step,
             int first_states, int most_states, int64_t most_work, int exchange_depth,
             int reduce_ends, int lookahead_from, bint moves=False, bint hinted=False,
             int stops=0):
    cdef etsp_status status
    cdef etsp_words floors = etsp_words(NULL, 0, 0)
    cdef etsp_table_result result
    cdef etsp_table_task task = etsp_table_task(
        thinned(costs, graph, reduced, states, budget, stops), duals.checked(),
        <int64_t *>data(edge_costs, np.NPY_INT64, graph.c.edges), bound, step,
        <int *>data(children, np.NPY_INT32, 2 * (graph.c.edges - 1)), first_states,
        most_states, most_work, exchange_depth, reduce_ends, lookahead_from, moves, NULL)
    if hinted:
        task.floors = &floors
    cdef np.ndarray used = empty(graph.c.edges, np.NPY_BOOL)
    with nogil:
        status = etsp_tabulate(graph.heap.context, &task, <c_bool *>np.PyArray_DATA(used), &result)
    hints = copied_wide(floors.at, floors.size if status == ETSP_OK else 0).reshape(-1, 3)
    with nogil:
        etsp_release(&graph.heap.context.scratch)
    graph.context.raise_unless_ok(status)
    return (used if result.length != ETSP_NO_TOUR else None), result, hints


def fits(pair):
    cdef int ends = pair.shape[1]
    cdef const uint8_t *mates = <uint8_t *>data(pair, np.NPY_UINT8, 2 * ends)
    return etsp_fits(ends, mates, mates + ends)


def reduce(Context context not None, matchings, double fill):
    cdef etsp_status status
    cdef int count, ends
    count, ends = matchings.shape
    cdef const uint8_t *mates = <uint8_t *>data(matchings, np.NPY_UINT8, <Py_ssize_t>count * ends)
    cdef np.ndarray keep = empty(count, np.NPY_BOOL)
    with nogil:
        status = etsp_reduce_matchings(
            &context.c, ends, count, mates, fill, <c_bool *>np.PyArray_DATA(keep))
    context.raise_unless_ok(status)
    return keep
