# cython: boundscheck=True, wraparound=False, overflowcheck=True, auto_pickle=False
"""The checker's loops."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport acos, atan2, ceil, cos, fabs, floor, ldexp, sqrt
from libc.stdint cimport int64_t as whole, uint32_t, uint64_t

import math

import numpy as np

from . import cuts as kinds
from .reading import Rejected, is_permutation, is_within, require


cdef whole[::1] filled(whole count, whole value):
    return np.full(count, value, np.int64)


include "costs.pxi"
include "subproblem.pxi"
include "duals.pxi"
include "exchanges.pxi"
include "counters.pxi"
include "tables.pxi"
include "trees.pxi"
