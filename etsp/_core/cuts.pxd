from .support cimport *

cdef extern from "cuts/cuts.h" nogil:
    ctypedef struct etsp_cuts:
        etsp_heap heap
        int points
        etsp_ints records, start


cdef class Cuts:
    cdef etsp_cuts c
    cdef readonly Context context
    cdef readonly int settled_edges
