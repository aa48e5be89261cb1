"""Lists of checked cuts, and finding violated ones."""

cimport cython

np.import_array()

cdef extern from "cuts/families.h" nogil:
    ctypedef struct etsp_rows:
        etsp_ints start, index, value, rhs

    etsp_status etsp_cuts_add(etsp_cuts *, const int *, int)
    const int *etsp_cut(const etsp_cuts *, int)
    int etsp_cut_kind_of(const int *)
    etsp_status etsp_cuts_keep(etsp_cuts *, c_bool *)
    etsp_status etsp_cut_rows(
        etsp_context *, const etsp_cuts *, const int *, int, const etsp_graph *, etsp_rows *)

    ctypedef struct etsp_cut_search:
        const etsp_graph *graph
        const double *values
        const etsp_cuts *known
        const double *positions
        int dimension, effort, most, window
        c_bool has_outside

    ctypedef struct etsp_found_cuts:
        etsp_ints records
        c_bool suited

    ctypedef struct etsp_cut_family:
        const char *name
        c_bool quick, regional
        int first_round, period
        double share, share_if_suited

    const etsp_cut_family *etsp_family(int)
    bint etsp_is_due(int, int, int)
    etsp_status etsp_find_cuts(
        etsp_context *, const etsp_cut_family *, const etsp_cut_search *, etsp_found_cuts *)

cdef extern from "cuts/clusters.h" nogil:
    etsp_status etsp_cluster_cuts(
        etsp_context *, const etsp_graph *, const double *, etsp_ints *, double *)

cdef extern from "cuts/kept.h" nogil:
    etsp_status etsp_settle_cuts(etsp_cuts *, const etsp_graph *)
    etsp_status etsp_find_shortfalls(
        const etsp_cuts *, const etsp_graph *, const double *, const int *, int, double *)

cdef extern from "cuts/translation.h" nogil:
    etsp_status etsp_translate_cuts(
        etsp_context *, const etsp_cuts *, int, const int *, etsp_ints *, c_bool *)

cdef extern from "cuts/owners.h" nogil:
    etsp_status etsp_find_owners(const etsp_cuts *, const int *, int *)
    etsp_status etsp_renumber_cuts(const etsp_cuts *, const int *, int, const int *, etsp_ints *)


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

    def records(self, chosen=None):
        records = copied(self.c.records)
        if chosen is None:
            return records
        return records[chosen.repeat(records[copied(self.c.start)])]

    def add(self, records):
        cdef etsp_status status
        cdef int length = len(records)
        cdef const int *numbers = <int *>data(records, np.NPY_INT32, length)
        with nogil:
            status = etsp_cuts_add(&self.c, numbers, length)
        self.context.raise_unless_ok(status)

    def keep(self, mask):
        kept = mask.copy()
        self.context.raise_unless_ok(
            etsp_cuts_keep(&self.c, <c_bool *>data(kept, np.NPY_BOOL, self.c.start.size)))
        return kept

    def settle(self, Graph graph not None):
        cdef etsp_status status
        with nogil:
            status = etsp_settle_cuts(&self.c, &graph.c)
        self.context.raise_unless_ok(status)
        self.settled_edges = graph.c.edges

    def shortfalls(self, Graph graph not None, values, places):
        cdef int count = len(places)
        cdef np.ndarray found = empty(count, np.NPY_FLOAT64)
        self.context.raise_unless_ok(etsp_find_shortfalls(
            &self.c, &graph.c, <double *>data(values, np.NPY_FLOAT64, graph.c.edges),
            <int *>data(places, np.NPY_INT32, count), count, <double *>np.PyArray_DATA(found)))
        return found

    def translated(self, origins):
        cdef etsp_ints records
        cdef int points = len(origins)
        cdef np.ndarray kept = empty(self.c.start.size, np.NPY_BOOL)
        self.context.raise_unless_ok(etsp_translate_cuts(
            self.c.heap.context, &self.c, points, <int *>data(origins, np.NPY_INT32, points),
            &records, <c_bool *>np.PyArray_DATA(kept)))
        return copied(records), kept

    def owners(self, of_points):
        cdef etsp_status status
        cdef const int *given = <int *>data(of_points, np.NPY_INT32, self.c.points)
        cdef np.ndarray owners = empty(self.c.start.size, np.NPY_INT32)
        cdef int *found = <int *>np.PyArray_DATA(owners)
        with nogil:
            status = etsp_find_owners(&self.c, given, found)
        self.context.raise_unless_ok(status)
        return owners

    def renumbered(self, places, numbers):
        cdef etsp_ints records
        cdef int count = len(places)
        self.context.raise_unless_ok(etsp_renumber_cuts(
            &self.c, <int *>data(places, np.NPY_INT32, count), count,
            <int *>data(numbers, np.NPY_INT32, self.c.points), &records))
        return copied(records)

    def kinds(self):
        cdef int c
        cdef np.ndarray kinds = empty(self.c.start.size, np.NPY_INT32)
        for c in range(self.c.start.size):
            (<int *>np.PyArray_DATA(kinds))[c] = etsp_cut_kind_of(etsp_cut(&self.c, c))
        return kinds

    def rows(self, Graph graph not None, places=None):
        cdef etsp_status status
        cdef etsp_rows rows
        if places is None:
            places = np.PyArray_Arange(0, self.c.start.size, 1, np.NPY_INT32)
        cdef int count = len(places)
        cdef const int *chosen = <int *>data(places, np.NPY_INT32, count)
        with nogil:
            status = etsp_cut_rows(self.c.heap.context, &self.c, chosen, count, &graph.c, &rows)
        self.context.raise_unless_ok(status)
        return (copied(rows.start), copied(rows.index), copied(rows.value)), copied(rows.rhs)


def cluster_cuts(Graph graph not None, weights):
    cdef etsp_status status
    cdef etsp_ints records
    cdef const double *numbers = <double *>data(weights, np.NPY_FLOAT64, graph.c.edges)
    cdef np.ndarray prices = empty(graph.c.points, np.NPY_FLOAT64)
    cdef double *found = <double *>np.PyArray_DATA(prices)
    with nogil:
        status = etsp_cluster_cuts(graph.heap.context, &graph.c, numbers, &records, found)
    graph.context.raise_unless_ok(status)
    return copied(records), prices[:count_records(records)]


cdef int count_records(etsp_ints records) noexcept:
    cdef int at = 0, count = 0
    while at < records.size:
        at += records.at[at]
        count += 1
    return count


def families():
    rows = []
    while etsp_family(len(rows)):
        row = etsp_family(len(rows))
        rows.append((len(rows), row.name.decode(), row.quick, row.regional, row.first_round,
                     row.period, row.share, row.share_if_suited))
    return rows


def is_due(int round, int first_round, int period):
    return etsp_is_due(round, first_round, max(period, 1))


def find_cuts(int number, Graph graph not None, values, Cuts known not None, positions, *,
              int effort, int most, int window, bint has_outside=False):
    cdef etsp_status status
    cdef etsp_found_cuts found
    cdef const etsp_cut_family *family = etsp_family(number)
    if not family:
        raise IndexError("no such family of cuts")
    cdef int dimension = positions.shape[1]
    cdef etsp_cut_search search = etsp_cut_search(
        &graph.c, <double *>data(values, np.NPY_FLOAT64, graph.c.edges), &known.c,
        <double *>data(positions, np.NPY_FLOAT64, <Py_ssize_t>graph.c.points * dimension),
        dimension, effort, most, window, has_outside)
    with nogil:
        status = etsp_find_cuts(graph.heap.context, family, &search, &found)
    graph.context.raise_unless_ok(status)
    return copied(found.records), count_records(found.records), found.suited
