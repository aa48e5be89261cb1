"""The search for small inputs, on an instance's costs or on a problem's own numbers."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.string cimport memcpy

from .support cimport *
from .instance cimport *

from math import fsum

np.import_array()

cdef extern from "small/small.h" nogil:
    ctypedef struct etsp_small_settings:
        int rounds
        double reach
        int states, exchange_depth, reduce_ends
        double dual_noise

    ctypedef struct etsp_small_task:
        const etsp_costs *costs
        const etsp_costs *exchange_costs
        const int *fixed
        int fixed_count
        const int *first_tour
        const double *positions
        int dimension
        etsp_arrangement arrangement
        int64_t lowest, target
        etsp_resolution resolution
        void (*report)(void *) noexcept nogil
        void *report_argument
        etsp_small_settings settings

    ctypedef struct etsp_small_counts:
        int64_t edges_left, edges_removed_by_bound, cuts, lp_solves, lp_pivots
        int64_t table_runs, table_states, largest_table, largest_separator
        int64_t removed_by_reduce, removed_by_packing, closed_by_tables

    ctypedef struct etsp_small_result:
        int *tour
        int64_t cost, bound
        c_bool complete
        etsp_small_counts counts
        etsp_ints ends, records
        double *potentials
        c_bool has_all_edges

    int ETSP_FEWEST_SMALL_POINTS, ETSP_MOST_SMALL_POINTS
    etsp_small_settings ETSP_SMALL_DEFAULTS
    etsp_status etsp_solve_small(etsp_heap *, const etsp_small_task *, etsp_small_result *)
    void etsp_context_init(etsp_context *, uint64_t)
    double etsp_clock()

cdef extern from "small/direct.h" nogil:
    ctypedef struct etsp_direct_task:
        etsp_rule rule
        int dimension
        const double *floats
        const int64_t *integers
        c_bool true_lengths
        double radius, tolerance, cutoff
        etsp_arrangement arrangement
        etsp_listing listing
        const int *fixed
        const int *forbidden
        const int *first_tour
        int fixed_count, forbidden_count
        int64_t *order
        double *steps

    etsp_status etsp_solve_directly(etsp_heap *, const etsp_direct_task *, etsp_small_result *)

FEWEST_POINTS = ETSP_FEWEST_SMALL_POINTS
MOST_POINTS = ETSP_MOST_SMALL_POINTS
DEFAULTS = ETSP_SMALL_DEFAULTS

cdef double SECONDS_BETWEEN_POLLS = 0.05


@cython.no_gc
cdef class Outcome:
    cdef etsp_small_result c
    cdef np.ndarray steps
    cdef readonly double seconds
    cdef readonly object tour, length, ends, records, potentials

    cdef int take_root(self, int points) except -1:
        """Before the result's heap is released."""
        if self.c.potentials:
            self.ends, self.records = copied(self.c.ends).reshape(-1, 2), copied(self.c.records)
            self.potentials = empty(points, np.NPY_FLOAT64)
            memcpy(np.PyArray_DATA(self.potentials), self.c.potentials, points * sizeof(double))
        return 0

    @property
    def complete(self):
        return self.c.complete

    @property
    def bound(self):
        return self.c.bound

    @property
    def has_all_edges(self):
        return self.c.has_all_edges

    @property
    def counts(self):
        return self.c.counts


cdef void report(void *listener) noexcept nogil:
    with gil:
        tell(<tuple>listener)


cdef void tell(tuple listener) noexcept:
    cdef Costs costs = listener[0]
    cdef Outcome outcome = listener[1]
    try:
        listener[2](copied(etsp_ints(outcome.c.tour, costs.c.points, 0)), outcome.c.bound)
    except BaseException as error:
        costs.context.poll_error, costs.context.c.stop = error, ETSP_INTERRUPTED


def search(Costs costs not None, Costs exchange_costs not None, fixed, positions, *, int64_t lowest,
           int64_t target, resolution, etsp_small_settings settings, on_progress):
    cdef etsp_status status
    cdef etsp_heap heap
    cdef int points = costs.c.points, dimension = positions.shape[1]
    cdef Outcome outcome = Outcome.__new__(Outcome)
    cdef Graph checked = Graph(costs.context, points, fixed)
    if exchange_costs.c.points != points:
        raise ValueError("the core was given costs of two sizes")
    tolerance, reference, edges = resolution
    cdef etsp_small_task task = etsp_small_task(
        costs=&costs.c, exchange_costs=&exchange_costs.c,
        fixed=<int *>np.PyArray_DATA(checked.ends), fixed_count=checked.c.edges, first_tour=NULL,
        positions=<double *>data(positions, np.NPY_FLOAT64, <Py_ssize_t>points * dimension),
        dimension=dimension, arrangement=etsp_arrangement(points, False, False), lowest=lowest,
        target=target, resolution=etsp_resolution(tolerance, reference, edges), report=NULL,
        report_argument=NULL, settings=settings)
    cdef tuple listener = (costs, outcome, on_progress)
    if on_progress is not None:
        task.report, task.report_argument = report, <void *>listener
    heap.context, heap.first = costs.heap.context, NULL
    try:
        with nogil:
            status = etsp_solve_small(&heap, &task, &outcome.c)
        if status == ETSP_INVALID:
            costs.context.raise_unless_ok(status)
        if outcome.c.tour:
            outcome.tour = copied(etsp_ints(outcome.c.tour, points, 0))
        outcome.take_root(points)
    finally:
        etsp_release(&heap)
    return outcome


ctypedef struct job:
    etsp_direct_task task
    etsp_small_result *result
    double *seconds


cdef int set_shape(etsp_direct_task *task, shape) except -1:
    arrangement, listing, fixed, forbidden, first_tour = shape
    task.arrangement, task.listing = as_arrangement(arrangement), as_listing(listing)
    task.fixed_count, task.forbidden_count = len(fixed), len(forbidden)
    task.fixed = <int *>data(fixed, np.NPY_INT32, 2 * task.fixed_count)
    task.forbidden = <int *>data(forbidden, np.NPY_INT32, 2 * task.forbidden_count)
    task.first_tour = NULL
    cdef int size = etsp_arranged_size(task.arrangement)
    if first_tour is not None:
        task.first_tour = <int *>data(first_tour, np.NPY_INT32, size)
        if sorted(first_tour.tolist()) != list(range(size)):
            raise ValueError("the core was given a tour that does not visit each point once")
    return 0


cdef Outcome prepare(job *j, tuple given):
    cdef np.ndarray numbers
    cdef Outcome outcome = Outcome.__new__(Outcome)
    cdef etsp_direct_task *task = &j.task
    rule, numbers, task.true_lengths, shape = given
    set_shape(task, shape)
    cdef int places = task.arrangement.places
    if numbers is None or np.PyArray_NDIM(numbers) != 2 or not 0 < places <= ETSP_MOST_SMALL_POINTS:
        raise ValueError("the core was given an array of the wrong size or layout")
    task.rule, task.dimension = rule_named(rule), numbers.shape[1]
    cdef int width = task.dimension
    if task.rule in (ETSP_MATRIX, ETSP_GEO, ETSP_SPHERE):
        width = places if task.rule == ETSP_MATRIX else 2
    task.floats, task.integers, task.steps = NULL, NULL, NULL
    if task.rule == ETSP_MATRIX and np.PyArray_ISINTEGER(numbers):
        task.integers = <int64_t *>data(numbers, np.NPY_INT64, <Py_ssize_t>places * width)
    else:
        task.floats = <double *>data(numbers, np.NPY_FLOAT64, <Py_ssize_t>places * width)
    if task.true_lengths or (task.rule == ETSP_MATRIX and task.floats):
        outcome.steps = empty(places, np.NPY_FLOAT64)
        task.steps = <double *>np.PyArray_DATA(outcome.steps)
    outcome.tour = empty(places, np.NPY_INT64)
    task.order = <int64_t *>np.PyArray_DATA(outcome.tour)
    j.result, j.seconds = &outcome.c, &outcome.seconds
    return outcome


cdef bint run(job *j, etsp_heap *heap, uint64_t seed, size_t memory) noexcept nogil:
    """Returns whether the heap holds a root to hand over. If not, it is released."""
    cdef double started = etsp_clock()
    etsp_context_init(heap.context, seed)
    heap.context.byte_limit = min(memory, heap.context.byte_limit)
    if etsp_solve_directly(heap, &j.task, j.result) != ETSP_OK:
        j.result.tour, j.result.potentials = NULL, NULL
    etsp_release(&heap.context.scratch)
    if not j.result.potentials:
        etsp_release(heap)
    j.seconds[0] = etsp_clock() - started
    return j.result.potentials != NULL


def solve_directly(list inputs not None, uint64_t seed, uint64_t memory, double radius,
                   double tolerance, double cutoff, cancelled=None):
    cdef Py_ssize_t k, done = 0, count = len(inputs)
    cdef etsp_context context
    cdef etsp_heap heap
    cdef bint handing
    cdef double until
    cdef Outcome outcome
    cdef list outcomes = []
    cdef job *jobs = <job *>PyMem_Malloc((count + 1) * sizeof(job))
    if not jobs:
        raise MemoryError
    heap.context, heap.first = &context, NULL
    try:
        for k in range(count):
            outcomes.append(prepare(jobs + k, inputs[k]))
            jobs[k].task.radius, jobs[k].task.tolerance = radius, tolerance
            jobs[k].task.cutoff = cutoff
        while done < count and not (cancelled is not None and cancelled()):
            with nogil:
                handing, until = False, etsp_clock() + SECONDS_BETWEEN_POLLS
                while done < count and not handing and etsp_clock() < until:
                    handing = run(jobs + done, &heap, seed, min(memory, <size_t>-1))
                    done += 1
            if handing:
                (<Outcome>outcomes[done - 1]).take_root(
                    etsp_arranged_size(jobs[done - 1].task.arrangement))
                etsp_release(&heap)
            PyErr_CheckSignals()
    finally:
        etsp_release(&heap)
        PyMem_Free(jobs)
    del outcomes[done:]
    for k in range(done):
        outcome = outcomes[k]
        if not outcome.c.tour:
            outcomes[k] = None
            continue
        np.PyArray_CLEARFLAGS(outcome.tour, np.NPY_ARRAY_WRITEABLE)
        if outcome.steps is None:
            outcome.length = outcome.c.cost
        else:
            outcome.length, outcome.steps = fsum(np.PyArray_ToList(outcome.steps)), None
    return outcomes
