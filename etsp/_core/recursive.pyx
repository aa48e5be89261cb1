"""The loops of Algorithm 1."""

from libc.stdint cimport uint8_t

from .support cimport *
from .instance cimport Costs, etsp_costs

np.import_array()

cdef extern from "recursive/cover.h" nogil:
    ctypedef struct etsp_cover:
        const etsp_costs *costs
        const int64_t *weights
        int64_t largest_potential, margin

    ctypedef struct etsp_candidate_task:
        const uint8_t *demand
        const c_bool *inside
        c_bool even
        int64_t limit, budget
        const int64_t *slack
        const int64_t *potentials
        int most

    ctypedef struct weight_list:
        int64_t *at

    ctypedef struct etsp_candidates:
        etsp_ints start, ends
        weight_list weights

    ctypedef struct etsp_boundary:
        int count
        const int *points
        const uint8_t *mates

    int64_t ETSP_UNLIMITED
    etsp_status etsp_forest_bound(
        etsp_context *, const etsp_cover *, const uint8_t *, int64_t *, int, int64_t, int64_t *,
        int64_t *)
    etsp_status etsp_list_candidates(
        etsp_context *, const etsp_cover *, const etsp_candidate_task *, etsp_candidates *)
    bint etsp_join_matchings(
        etsp_boundary, etsp_boundary, int, const int *, int, const int *, uint8_t *, int *)

cdef extern from "recursive/admissible.h" nogil:
    etsp_status etsp_is_admissible(
        etsp_context *, const etsp_costs *, int64_t, const etsp_graph *, c_bool *)

cdef enum:
    MOST_ENDS = 256

UNLIMITED = ETSP_UNLIMITED


cdef class Cover:
    cdef etsp_cover c
    cdef Costs costs
    cdef int points
    cdef np.ndarray weights, room
    cdef readonly np.ndarray slack

    def __cinit__(self, Costs costs not None, weights, int64_t largest_potential,
                  int64_t margin=0):
        self.costs, self.weights, self.points = costs, weights, costs.c.points
        cdef Py_ssize_t pairs = <Py_ssize_t>self.points * self.points
        self.c = etsp_cover(
            &costs.c, <int64_t *>data(weights, np.NPY_INT64, pairs), largest_potential, margin)
        self.slack = weights.copy()
        self.room = empty(self.points, np.NPY_INT32)

    cdef const uint8_t *demands(self, bytes demand) except NULL:
        if len(demand) != self.points:
            raise ValueError("there must be one demand for each point")
        return demand

    def bound(self, bytes demand not None, potentials, int steps, int64_t limit, bint with_slack):
        cdef etsp_status status
        cdef int64_t bound
        cdef const uint8_t *wanted = self.demands(demand)
        cdef int64_t *numbers = <int64_t *>data(potentials, np.NPY_INT64, self.points)
        cdef int64_t *slack = <int64_t *>np.PyArray_DATA(self.slack) if with_slack else NULL
        with nogil:
            status = etsp_forest_bound(
                self.costs.heap.context, &self.c, wanted, numbers, steps, limit, slack, &bound)
        self.costs.context.raise_unless_ok(status)
        return bound

    def candidates(self, bytes demand not None, inside, potentials, int64_t limit, int64_t budget,
                   bint even, int most, int64_t most_ends=2**62):
        cdef etsp_status status
        cdef etsp_candidates found
        cdef etsp_candidate_task task = etsp_candidate_task(
            self.demands(demand), <c_bool *>data(inside, np.NPY_BOOL, self.points), even, limit,
            budget, <int64_t *>np.PyArray_DATA(self.slack),
            <int64_t *>data(potentials, np.NPY_INT64, self.points), most)
        with nogil:
            status = etsp_list_candidates(self.costs.heap.context, &self.c, &task, &found)
        self.costs.context.raise_unless_ok(status)
        if found.ends.size > most_ends:
            raise MemoryError("the solver reached its memory limit")
        cdef int k, i
        cdef const int64_t *weights = found.weights.at
        return [
            (weights[3 * k], weights[3 * k + 1], weights[3 * k + 2],
             tuple([found.ends.at[i] for i in range(found.start.at[k], found.start.at[k + 1])]))
            for k in range(found.start.size - 1)
        ]

    cdef int boundary(self, bytes demand, int *points) except -1:
        cdef const uint8_t *wanted = self.demands(demand)
        cdef int p, count = 0
        for p in range(self.points):
            if wanted[p] == 1:
                if count == MOST_ENDS:
                    raise MemoryError("a subproblem has too many boundary points")
                points[count] = p
                count += 1
        return count

    def join(self, bytes demand not None, bytes demand_in not None, list table_in not None,
             bytes demand_out not None, list table_out not None, tuple segments not None,
             int64_t weight, int64_t limit, dict best not None, int64_t most):
        cdef int points[MOST_ENDS]
        cdef int points_in[MOST_ENDS]
        cdef int points_out[MOST_ENDS]
        cdef uint8_t mates[MOST_ENDS]
        cdef int k, count = self.boundary(demand, points)
        cdef etsp_boundary inside, outside
        inside.count, inside.points = self.boundary(demand_in, points_in), &points_in[0]
        outside.count, outside.points = self.boundary(demand_out, points_out), &points_out[0]
        cdef np.ndarray ends = empty(len(segments), np.NPY_INT32)
        for k in range(len(segments)):
            (<int *>np.PyArray_DATA(ends))[k] = segments[k]
        cdef int64_t total
        cdef tuple first, second
        for first in table_in:
            inside.mates = <bytes?>first[1]
            for second in table_out:
                total = weight + <int64_t>first[0] + <int64_t>second[0]
                if total > limit:
                    break
                outside.mates = <bytes?>second[1]
                if etsp_join_matchings(
                    inside, outside, len(segments) // 2, <int *>np.PyArray_DATA(ends), count,
                    points, mates, <int *>np.PyArray_DATA(self.room),
                ):
                    matching = mates[:count]
                    known = best.get(matching)
                    if known is None or total < known[0]:
                        best[matching] = (total, matching, segments, first, second)
            if len(best) > most:
                raise MemoryError("the solver reached its memory limit")
            self.costs.context.check()


def is_admissible(Costs costs not None, Graph segments not None, int64_t margin=0):
    cdef etsp_status status
    cdef c_bool admissible
    with nogil:
        status = etsp_is_admissible(
            segments.heap.context, &costs.c, margin, &segments.c, &admissible)
    segments.context.raise_unless_ok(status)
    return admissible
