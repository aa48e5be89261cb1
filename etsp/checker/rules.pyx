# cython: overflowcheck=True, overflowcheck.fold=False, cdivision=False, infer_types=False
# cython: boundscheck=True, wraparound=False, nonecheck=True, initializedcheck=True
# cython: auto_pickle=False
"""The checker's loops. arithmetic.pxi says why no number in them can wrap around."""

cimport cython
from libc.math cimport acos, atan2, ceil, cos, fabs, rint, sqrt
from libc.stdint cimport int64_t as whole

import math
from array import array
from collections import Counter
from heapq import heappop, heappush
from operator import attrgetter
from time import monotonic

from . import rejection
from .rejection import Rejected
from .stars import need_of_star

include "arithmetic.pxi"
include "arrays.pxi"
include "meter.pxi"

include "costs.pxi"
include "point_costs.pxi"
include "matrix_costs.pxi"
include "ways.pxi"
include "boxes.pxi"

include "graph.pxi"
include "subproblem.pxi"
include "thinning.pxi"

include "cuts.pxi"
include "forms.pxi"
include "sums.pxi"
include "credits.pxi"
include "duals.pxi"
include "pairs.pxi"

include "cases.pxi"
include "exchanges.pxi"
include "eliminations.pxi"

include "hierarchy.pxi"
include "counters.pxi"
include "tally.pxi"
include "pieces.pxi"
include "seams.pxi"
include "surroundings.pxi"
include "tables.pxi"

include "trees.pxi"
include "walks.pxi"
