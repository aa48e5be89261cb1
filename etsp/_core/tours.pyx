"""Good tours without proof."""

from .support cimport *
from .instance cimport Costs, etsp_costs

np.import_array()

cdef extern from "tours/tours.h" nogil:
    ctypedef struct etsp_kicking:
        int breadth
        int64_t kicks, goal
        int block_size

    ctypedef struct etsp_blending:
        int breadth, fixed
        int64_t work, goal

    ctypedef struct etsp_evolution:
        int size, breadth, fixed, noise
        double seconds

    etsp_status etsp_greedy_tour(
        etsp_context *, const etsp_costs *, const etsp_graph *, bint, int *)
    etsp_status etsp_improve_tour(
        etsp_context *, const etsp_costs *, const etsp_graph *, const etsp_kicking *, int *)
    etsp_status etsp_blend_tours(
        etsp_context *, const etsp_costs *, const etsp_graph *, const etsp_blending *, int *)
    etsp_status etsp_evolve_tour(
        etsp_context *, const etsp_costs *, const etsp_graph *, const etsp_evolution *, int *)
    etsp_status etsp_cross_tours(
        etsp_context *, const etsp_costs *, const etsp_graph *, int, const int *, int *)


def greedy_tour(Costs costs not None, Graph graph not None, bint carefully):
    cdef etsp_status status
    tour = empty(costs.c.points, np.NPY_INT32)
    cdef int *order = <int *>data(tour, np.NPY_INT32, graph.c.points)
    with nogil:
        status = etsp_greedy_tour(graph.heap.context, &costs.c, &graph.c, carefully, order)
    graph.context.raise_unless_ok(status)
    return tour


def improve_tour(Costs costs not None, Graph graph not None, start, int breadth, int64_t kicks,
                 int64_t goal, int block_size=0):
    cdef etsp_status status
    cdef etsp_kicking task = etsp_kicking(
        breadth=breadth, kicks=kicks, goal=goal, block_size=block_size)
    tour = start.copy()
    cdef int *order = <int *>data(tour, np.NPY_INT32, graph.c.points)
    with nogil:
        status = etsp_improve_tour(graph.heap.context, &costs.c, &graph.c, &task, order)
    graph.context.raise_unless_ok(status)
    return tour


def blend_tours(Costs costs not None, Graph graph not None, start, int breadth, int fixed,
                int64_t work, int64_t goal):
    cdef etsp_status status
    cdef etsp_blending task = etsp_blending(breadth, fixed, work, goal)
    tour = start.copy()
    cdef int *order = <int *>data(tour, np.NPY_INT32, graph.c.points)
    with nogil:
        status = etsp_blend_tours(graph.heap.context, &costs.c, &graph.c, &task, order)
    graph.context.raise_unless_ok(status)
    return tour


def evolve_tour(Costs costs not None, Graph graph not None, start, int size, int breadth,
                int fixed, int noise, double seconds):
    cdef etsp_status status
    cdef etsp_evolution task = etsp_evolution(size, breadth, fixed, noise, seconds)
    tour = start.copy()
    cdef int *order = <int *>data(tour, np.NPY_INT32, graph.c.points)
    with nogil:
        status = etsp_evolve_tour(graph.heap.context, &costs.c, &graph.c, &task, order)
    graph.context.raise_unless_ok(status)
    return tour


def cross_tours(Costs costs not None, Graph graph not None, start, other, int breadth):
    cdef etsp_status status
    tour = start.copy()
    cdef int *order = <int *>data(tour, np.NPY_INT32, graph.c.points)
    cdef const int *donor = <int *>data(other, np.NPY_INT32, graph.c.points)
    with nogil:
        status = etsp_cross_tours(graph.heap.context, &costs.c, &graph.c, breadth, donor, order)
    graph.context.raise_unless_ok(status)
    return tour
