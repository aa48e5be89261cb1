"""Good tours without proof."""

from .support cimport *
from .instance cimport Costs, etsp_costs

np.import_array()

cdef extern from "tours/tours.h" nogil:
    etsp_status etsp_greedy_tour(
        etsp_context *, const etsp_costs *, const etsp_graph *, bint, int *)
    etsp_status etsp_improve_tour(
        etsp_context *, const etsp_costs *, const etsp_graph *, int, int64_t, int64_t, int *)


def greedy_tour(Costs costs not None, Graph graph not None, bint carefully):
    cdef etsp_status status
    tour = empty(costs.c.points, np.NPY_INT32)
    cdef int *order = <int *>data(tour, np.NPY_INT32, graph.c.points)
    with nogil:
        status = etsp_greedy_tour(graph.heap.context, &costs.c, &graph.c, carefully, order)
    graph.context.raise_unless_ok(status)
    return tour


def improve_tour(Costs costs not None, Graph graph not None, start, int breadth, int64_t kicks,
                 int64_t goal):
    cdef etsp_status status
    tour = start.copy()
    cdef int *order = <int *>data(tour, np.NPY_INT32, graph.c.points)
    with nogil:
        status = etsp_improve_tour(
            graph.heap.context, &costs.c, &graph.c, breadth, kicks, goal, order)
    graph.context.raise_unless_ok(status)
    return tour
