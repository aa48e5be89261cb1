"""The context of a solve, and graphs."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY

np.import_array()

cdef extern from "support/graph.h" nogil:
    void etsp_context_init(etsp_context *context, uint64_t seed)
    double etsp_clock()
    uint64_t etsp_mix(uint64_t)
    bint etsp_check_stop(etsp_context *context)
    int etsp_find(int *, int)
    etsp_status etsp_ascending(etsp_context *, const int64_t *, int, int *)
    etsp_status etsp_graph_create(etsp_heap *, etsp_graph *, int, int, const int *)


class OutOfTime(Exception):
    """The context's deadline has passed."""


cdef int poll(void *argument) noexcept nogil:
    with gil:
        try:
            PyErr_CheckSignals()
            if (<Context>argument).on_poll is not None:
                (<Context>argument).on_poll()
        except BaseException as error:
            (<Context>argument).poll_error = error
            return 1
    return 0


cdef class Context:
    def __cinit__(self, uint64_t seed=0, double seconds=INFINITY):
        etsp_context_init(&self.c, seed)
        self.c.poll = poll
        self.c.poll_argument = <void *>self
        self.c.deadline = etsp_clock() + seconds

    def __dealloc__(self):
        etsp_release(&self.c.scratch)

    cdef int raise_unless_ok(self, etsp_status status) except -1:
        if status == ETSP_NO_MEMORY:
            raise MemoryError("the solver reached its memory limit")
        if status == ETSP_TIME_LIMIT:
            raise OutOfTime
        if status == ETSP_INTERRUPTED:
            raise self.poll_error
        if status == ETSP_INVALID:
            raise ValueError("the core was given an invalid argument")
        return 0

    def check(self):
        etsp_check_stop(&self.c)
        self.raise_unless_ok(self.c.stop)

    def close(self):
        self.on_poll = self.poll_error = None
        etsp_release(&self.c.scratch)

    def limit_bytes(self, limit):
        self.c.byte_limit = min(limit, self.c.byte_limit)

    def move_deadline(self, double seconds):
        self.c.deadline += seconds
        self.c.next_check = 0
        if self.c.stop == ETSP_TIME_LIMIT:
            self.c.stop = ETSP_OK

    def count_work(self, int64_t work):
        self.c.work += work

    def fail_allocation(self, int64_t number):
        self.c.failing_allocation = number

    def disable_vector_kernels(self):
        self.c.vector = False

    @property
    def interrupted(self):
        return self.c.stop == ETSP_INTERRUPTED

    @property
    def work(self):
        return self.c.work

    @property
    def allocations(self):
        return self.c.allocations

    @property
    def bytes(self):
        return self.c.bytes

    @property
    def peak_bytes(self):
        return self.c.peak_bytes

    @property
    def bytes_left(self):
        return self.c.byte_limit - min(self.c.bytes, self.c.byte_limit)

    @property
    def seconds_left(self):
        return self.c.deadline - etsp_clock()


@cython.no_gc_clear
cdef class Graph:
    def __cinit__(self, Context context not None, int points, np.ndarray ends not None):
        self.context = context
        self.ends = ends
        self.heap.context = &context.c
        cdef int edges = len(ends)
        cdef const int *pairs = <int *>data(ends, np.NPY_INT32, 2 * edges)
        context.raise_unless_ok(etsp_graph_create(&self.heap, &self.c, points, edges, pairs))

    def __dealloc__(self):
        etsp_release(&self.heap)

    @property
    def points(self):
        return self.c.points

    def incidence(self):
        cdef int k, arcs = 2 * self.c.edges
        cdef np.ndarray edges = empty(arcs, np.NPY_INT32), ones = empty(arcs, np.NPY_INT32)
        for k in range(arcs):
            (<int *>np.PyArray_DATA(edges))[k] = self.c.arcs[k].edge
            (<int *>np.PyArray_DATA(ones))[k] = 1
        return copied(etsp_ints(self.c.start, self.c.points + 1, 0)), edges, ones


cdef inline uint64_t key_of(const int *pair) noexcept:
    """The same in both directions, and never 0."""
    return (<uint64_t>min(pair[0], pair[1]) << 32) + max(pair[0], pair[1]) + 1


cdef inline uint64_t *slot_of(uint64_t *table, uint64_t mask, uint64_t key) noexcept:
    cdef uint64_t at = etsp_mix(key) & mask
    while table[at] and table[at] != key:
        at = (at + 1) & mask
    return table + at


def among(ends, others):
    ends, others = np.PyArray_GETCONTIGUOUS(ends), np.PyArray_GETCONTIGUOUS(others)
    cdef Py_ssize_t e, edges = len(ends), known = len(others)
    cdef const int *pairs = <int *>data(ends, np.NPY_INT32, 2 * edges)
    cdef const int *known_pairs = <int *>data(others, np.NPY_INT32, 2 * known)
    cdef np.npy_intp slots = 1
    while slots <= 2 * known:
        slots *= 2
    cdef np.ndarray keys = np.PyArray_ZEROS(1, &slots, np.NPY_UINT64, 0)
    cdef np.ndarray found = empty(edges, np.NPY_BOOL)
    cdef uint64_t key
    cdef uint64_t *table = <uint64_t *>np.PyArray_DATA(keys)
    for e in range(known):
        key = key_of(known_pairs + 2 * e)
        slot_of(table, slots - 1, key)[0] = key
    for e in range(edges):
        key = key_of(pairs + 2 * e)
        (<c_bool *>np.PyArray_DATA(found))[e] = slot_of(table, slots - 1, key)[0] == key
    return found


def components(Graph graph not None):
    cdef int p, k, root, other, count = 0
    cdef np.ndarray parents = np.PyArray_Arange(0, graph.c.points, 1, np.NPY_INT32)
    cdef np.ndarray labels = empty(graph.c.points, np.NPY_INT32)
    cdef int *parent = <int *>np.PyArray_DATA(parents)
    cdef int *label = <int *>np.PyArray_DATA(labels)
    for p in range(graph.c.points):
        for k in range(graph.c.start[p], graph.c.start[p + 1]):
            root, other = etsp_find(parent, p), etsp_find(parent, graph.c.arcs[k].to)
            parent[max(root, other)] = min(root, other)
    for p in range(graph.c.points):
        root = etsp_find(parent, p)
        label[p] = count if root == p else label[root]
        count += root == p
    return labels


def ascending(Context context not None, keys):
    cdef etsp_status status
    cdef int count = len(keys)
    cdef const int64_t *numbers = <int64_t *>data(keys, np.NPY_INT64, count)
    cdef np.ndarray order = empty(count, np.NPY_INT32)
    with nogil:
        status = etsp_ascending(&context.c, numbers, count, <int *>np.PyArray_DATA(order))
    context.raise_unless_ok(status)
    return order


def spread(int points, ends, int most, bint at_either=False):
    cdef int e, p, q, edges = len(ends)
    cdef const int *pairs = <int *>data(ends, np.NPY_INT32, 2 * edges)
    cdef np.npy_intp size = points
    cdef np.ndarray degrees = np.PyArray_ZEROS(1, &size, np.NPY_INT32, 0)
    cdef np.ndarray chosen = empty(edges, np.NPY_BOOL)
    cdef int *degree = <int *>np.PyArray_DATA(degrees)
    cdef bint fits
    for e in range(edges):
        p, q = pairs[2 * e], pairs[2 * e + 1]
        if not (0 <= p < points and 0 <= q < points):
            raise IndexError("no such point")
        fits = (degree[p] < most) + (degree[q] < most) + at_either > 1
        (<c_bool *>np.PyArray_DATA(chosen))[e] = fits
        degree[p] += fits
        degree[q] += fits
    return chosen


def all_within(np.ndarray numbers not None, double limit):
    cdef Py_ssize_t k, size = np.PyArray_SIZE(numbers)
    cdef const double *at = <double *>data(numbers, np.NPY_FLOAT64, size)
    for k in range(size):
        if not -limit <= at[k] <= limit:
            return False
    return True
