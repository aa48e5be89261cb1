from .support cimport *
from .cuts cimport Cuts, etsp_cuts
from .instance cimport Costs, etsp_costs

cdef extern from "bound/bound.h" nogil:
    ctypedef struct etsp_duals:
        const etsp_cuts *cuts
        int64_t ceiling
        int shift
        int64_t *duals
        int64_t constant
        const int *order

cdef extern from "bound/elimination.h" nogil:
    ctypedef struct etsp_thinned:
        const etsp_costs *costs
        const etsp_graph *graph
        const int64_t *reduced
        const int8_t *states
        int64_t budget
        int stops


cdef class Duals:
    cdef etsp_duals c
    cdef Cuts cuts
    cdef object order
    cdef readonly np.ndarray numbers
    cdef etsp_duals *checked(self) except NULL


cdef inline etsp_thinned thinned(Costs costs, Graph graph, reduced, states,
                                 int64_t budget, int stops) except *:
    return etsp_thinned(
        &costs.c, &graph.c, <int64_t *>data(reduced, np.NPY_INT64, graph.c.edges),
        <int8_t *>data(states, np.NPY_INT8, graph.c.edges), budget, stops)
