"""Lists of checked cuts, and finding violated ones."""

cimport cython

np.import_array()

cdef extern from "cuts/separate.h" nogil:
    ctypedef struct etsp_rows:
        etsp_ints start, index, value, rhs

    etsp_status etsp_cuts_add(etsp_cuts *, const int *, int)
    const int *etsp_cut(const etsp_cuts *, int)
    bint etsp_is_decision(const int *)
    void etsp_cuts_keep(etsp_cuts *, const c_bool *)
    etsp_status etsp_cut_rows(
        etsp_context *, const etsp_cuts *, int, const etsp_graph *, etsp_rows *)
    etsp_status etsp_separate_subtours(
        etsp_context *, const etsp_graph *, const double *, etsp_ints *)
    etsp_status etsp_separate_parity(
        etsp_context *, const etsp_graph *, const double *, const etsp_cuts *, int, int, int,
        etsp_ints *)
    etsp_status etsp_separate_stars(
        etsp_context *, const etsp_graph *, const double *, const etsp_cuts *, etsp_ints *)
    etsp_status etsp_separate_dominoes(
        etsp_context *, const etsp_graph *, const double *, const double *, int, int, etsp_ints *,
        double *)


@cython.no_gc_clear
cdef class Cuts:
    def __cinit__(self, Context context not None, int points):
        self.context = context
        self.c.heap.context = &context.c
        self.c.points = points

    def __dealloc__(self):
        etsp_release(&self.c.heap)

    def __len__(self):
        return self.c.start.size

    @property
    def points(self):
        return self.c.points

    def records(self):
        return copied(self.c.records)

    def add(self, records):
        cdef const int *numbers = <int *>data(records, np.NPY_INT32, len(records))
        self.context.raise_unless_ok(etsp_cuts_add(&self.c, numbers, len(records)))

    def keep(self, mask):
        etsp_cuts_keep(&self.c, <c_bool *>data(mask, np.NPY_BOOL, self.c.start.size))

    def decisions(self):
        cdef int c
        cdef np.ndarray mask = empty(self.c.start.size, np.NPY_BOOL)
        for c in range(self.c.start.size):
            (<c_bool *>np.PyArray_DATA(mask))[c] = etsp_is_decision(etsp_cut(&self.c, c))
        return mask

    def rows(self, Graph graph not None, int first=0):
        cdef etsp_status status
        cdef etsp_rows rows
        with nogil:
            status = etsp_cut_rows(self.c.heap.context, &self.c, first, &graph.c, &rows)
        self.context.raise_unless_ok(status)
        return (copied(rows.start), copied(rows.index), copied(rows.value)), copied(rows.rhs)


def separate_subtours(Graph graph not None, values):
    cdef etsp_status status
    cdef etsp_ints records
    cdef const double *x = <double *>data(values, np.NPY_FLOAT64, graph.c.edges)
    with nogil:
        status = etsp_separate_subtours(graph.heap.context, &graph.c, x, &records)
    graph.context.raise_unless_ok(status)
    cdef int at = 0, count = 0
    while at < records.size:
        at += records.at[at]
        count += 1
    return copied(records), count


def separate_parity(
    Graph graph not None, values, Cuts known not None, int effort, int most, int window
):
    cdef etsp_status status
    cdef etsp_ints records
    cdef const double *x = <double *>data(values, np.NPY_FLOAT64, graph.c.edges)
    with nogil:
        status = etsp_separate_parity(
            graph.heap.context, &graph.c, x, &known.c, effort, most, window, &records)
    graph.context.raise_unless_ok(status)
    return copied(records)


def separate_dominoes(Graph graph not None, values, positions, int effort, int most):
    cdef etsp_status status
    cdef etsp_ints records
    cdef const double *x = <double *>data(values, np.NPY_FLOAT64, graph.c.edges)
    cdef double undrawn
    cdef const double *at = <double *>data(positions, np.NPY_FLOAT64, 2 * graph.c.points)
    with nogil:
        status = etsp_separate_dominoes(
            graph.heap.context, &graph.c, x, at, effort, most, &records, &undrawn)
    graph.context.raise_unless_ok(status)
    return copied(records), undrawn


def separate_stars(Graph graph not None, values, Cuts known not None):
    cdef etsp_status status
    cdef etsp_ints records
    cdef const double *x = <double *>data(values, np.NPY_FLOAT64, graph.c.edges)
    with nogil:
        status = etsp_separate_stars(graph.heap.context, &graph.c, x, &known.c, &records)
    graph.context.raise_unless_ok(status)
    return copied(records)
