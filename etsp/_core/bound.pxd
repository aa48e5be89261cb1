from .context cimport *
from .cuts cimport Cuts, etsp_cuts

cdef extern from "bound/bound.h" nogil:
    ctypedef struct etsp_duals:
        const etsp_cuts *cuts
        int64_t ceiling
        int shift
        int64_t *duals
        int64_t constant


cdef class Duals:
    cdef etsp_duals c
    cdef Cuts cuts
    cdef readonly np.ndarray numbers
    cdef etsp_duals *checked(self) except NULL
