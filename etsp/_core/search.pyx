"""Branch and bound on 1-trees."""

from .support cimport *
from .instance cimport Costs, etsp_costs

np.import_array()

cdef extern from "search/one_tree.h" nogil:
    ctypedef struct etsp_one_tree_task:
        const etsp_costs *costs
        const etsp_graph *fixed
        const etsp_graph *near
        int64_t target, step, largest, most_work

    ctypedef struct etsp_one_tree_result:
        c_bool found, complete
        int64_t bound, branches

    etsp_status etsp_search_one_trees(
        etsp_context *, const etsp_one_tree_task *, int *, etsp_one_tree_result *)


def branch_on_one_trees(Costs costs not None, Graph fixed not None, Graph near not None, *,
                        int64_t target, int64_t step, int64_t largest, int64_t most_work):
    cdef etsp_status status
    cdef etsp_one_tree_result result
    cdef etsp_one_tree_task task = etsp_one_tree_task(
        &costs.c, &fixed.c, &near.c, target, step, largest, most_work)
    cdef np.ndarray ends = empty(2 * costs.c.points, np.NPY_INT32)
    with nogil:
        status = etsp_search_one_trees(
            costs.heap.context, &task, <int *>np.PyArray_DATA(ends), &result)
    costs.context.raise_unless_ok(status)
    tour = ends.reshape(-1, 2) if result.found else None
    return tour, result.complete, result.bound, result.branches
