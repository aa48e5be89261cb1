from .support cimport *

cdef extern from "instance/costs.h" nogil:
    ctypedef enum etsp_rule:
        ETSP_ROUNDED, ETSP_SPHERE, ETSP_CEILING, ETSP_ATT, ETSP_GEO, ETSP_MANHATTAN
        ETSP_MAXIMUM, ETSP_MATRIX

    ctypedef struct etsp_costs:
        int points, dimension
        etsp_rule rule
        double scale
        const double *coordinates
        const int64_t *given
        const int64_t *matrix
        c_bool whole_roots, hub
        const etsp_graph *listed
        const int64_t *listed_costs
        int64_t absent
        int64_t forbidden
        int tie_bits
        double highest

cdef extern from "instance/reductions.h" nogil:
    ctypedef struct etsp_arrangement:
        int places
        c_bool hub, doubled

    ctypedef struct etsp_listing:
        c_bool path, directed
        int start, end

    int etsp_arranged_size(etsp_arrangement)

cdef extern from "instance/scale.h" nogil:
    ctypedef struct etsp_resolution:
        double tolerance
        int64_t reference
        int edges


cdef class Costs:
    cdef etsp_costs c
    cdef etsp_heap heap
    cdef readonly Context context
    cdef object borrowed
    cdef int64_t cost(self, int p, int q) except? -1


cdef etsp_rule rule_named(str name) except *
cdef etsp_arrangement as_arrangement(given) except *
cdef etsp_listing as_listing(given) except *
