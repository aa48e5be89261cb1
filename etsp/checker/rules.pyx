# cython: boundscheck=True, wraparound=False, overflowcheck=True, nonecheck=True, auto_pickle=False
cimport cython
from libc.math cimport acos, atan2, ceil, cos, fabs, ldexp, sqrt
from libc.stdint cimport int64_t as whole, uint32_t

from array import array
from math import dist, inf, isqrt
from operator import attrgetter
from time import monotonic
import numpy as np
from . import cuts as kinds
from .reading import Rejected, is_permutation, require

cdef whole[::1] filled(whole count, whole value):
    return np.full(count, value, np.int64)

include "meter.pxi"
include "costs.pxi"
include "subproblem.pxi"
include "duals.pxi"
include "exchanges.pxi"
include "counters.pxi"
include "tables.pxi"
include "trees.pxi"
