"""Both simplex methods, in the form of etsp.solver.lp.interface.LinearProgram."""

cimport cython

from .support cimport *

np.import_array()

cdef extern from "lp/simplex.h" nogil:
    ctypedef struct etsp_variable:
        double lower, upper, weight, value, haste
        int state

    ctypedef struct etsp_variables:
        etsp_variable *at
        int size

    ctypedef struct etsp_simplex:
        etsp_variables columns, rows
        int64_t pivots, recoveries
        int patience
        double perturbation

    ctypedef struct etsp_sparse:
        int lines
        const int *start
        const int *index
        const int *value

    ctypedef struct etsp_approach:
        double estimate, bound

    int ETSP_BASIC, ETSP_AT_LOWER
    void etsp_simplex_init(etsp_simplex *, etsp_context *)
    void etsp_simplex_destroy(etsp_simplex *)
    etsp_status etsp_simplex_add_rows(etsp_simplex *, etsp_sparse, const double *, bint)
    etsp_status etsp_simplex_add_columns(etsp_simplex *, int, const double *, etsp_sparse)
    etsp_status etsp_simplex_keep(etsp_simplex *, const c_bool *, const c_bool *)
    etsp_status etsp_simplex_solve(
        etsp_simplex *, double, int64_t, double *, double *, double *, c_bool *)
    etsp_status etsp_simplex_solve_densely(
        etsp_simplex *, double, int64_t, double *, double *, double *, c_bool *)
    etsp_status etsp_simplex_probe(etsp_simplex *, int, const int *, int, double, double *)
    etsp_status etsp_simplex_approach(etsp_simplex *, int, const double *, etsp_approach *)

ctypedef etsp_status (*solver)(
    etsp_simplex *, double, int64_t, double *, double *, double *, c_bool *) noexcept nogil


cdef etsp_sparse sparse(rows) except *:
    cdef etsp_sparse result
    start, index, value = rows
    result.lines = len(start) - 1
    result.start = <int *>data(start, np.NPY_INT32, result.lines + 1)
    result.index = <int *>data(index, np.NPY_INT32, start[-1])
    result.value = <int *>data(value, np.NPY_INT32, start[-1])
    return result


cdef np.ndarray basis_of(etsp_variables some):
    cdef int k
    cdef np.ndarray basic = empty(some.size, np.NPY_BOOL)
    for k in range(some.size):
        (<c_bool *>np.PyArray_DATA(basic))[k] = some.at[k].state == ETSP_BASIC
    return basic


cdef np.ndarray values_of(etsp_variables some):
    cdef int k
    cdef np.ndarray values = empty(some.size, np.NPY_FLOAT64)
    for k in range(some.size):
        (<double *>np.PyArray_DATA(values))[k] = some.at[k].value
    return values


cdef int set_values(etsp_variables some, values) except -1:
    cdef int k
    cdef const double *numbers = <double *>data(values, np.NPY_FLOAT64, some.size)
    for k in range(some.size):
        some.at[k].value = numbers[k]
        some.at[k].haste = 0
    return 0


cdef int set_basis(etsp_variables some, mask) except -1:
    cdef int k
    cdef const c_bool *basic = <c_bool *>data(mask, np.NPY_BOOL, some.size)
    for k in range(some.size):
        some.at[k].state = ETSP_BASIC if basic[k] else ETSP_AT_LOWER
        some.at[k].weight = 0
    return 0


@cython.no_gc_clear
cdef class Simplex:
    cdef etsp_simplex c
    cdef Context context
    cdef bint dense

    def __cinit__(self, Context context not None, bint dense=False):
        self.context, self.dense = context, dense
        etsp_simplex_init(&self.c, &context.c)

    def __dealloc__(self):
        etsp_simplex_destroy(&self.c)

    def invite_stalls(self, int patience):
        self.c.patience, self.c.perturbation = max(patience, 1), 0

    @property
    def recoveries(self):
        return self.c.recoveries

    def add_rows(self, rows, rhs, bint equations):
        cdef etsp_sparse lines = sparse(rows)
        cdef const double *sides = <double *>data(rhs, np.NPY_FLOAT64, lines.lines)
        self.context.raise_unless_ok(etsp_simplex_add_rows(&self.c, lines, sides, equations))

    def add_columns(self, costs, rows):
        cdef const double *cost = <double *>data(costs, np.NPY_FLOAT64, len(costs))
        self.context.raise_unless_ok(
            etsp_simplex_add_columns(&self.c, len(costs), cost, sparse(rows)))

    def keep(self, rows, columns):
        self.context.raise_unless_ok(etsp_simplex_keep(
            &self.c, <c_bool *>data(rows, np.NPY_BOOL, self.c.rows.size),
            <c_bool *>data(columns, np.NPY_BOOL, self.c.columns.size)))

    def set_bounds(self, lower, upper):
        cdef int j, count = self.c.columns.size
        cdef const c_bool *low = <c_bool *>data(lower, np.NPY_BOOL, count)
        cdef const c_bool *high = <c_bool *>data(upper, np.NPY_BOOL, count)
        for j in range(count):
            self.c.columns.at[j].lower = low[j]
            self.c.columns.at[j].upper = high[j]

    def basic(self):
        return basis_of(self.c.rows), basis_of(self.c.columns)

    def start_from(self, rows, columns):
        set_basis(self.c.rows, rows)
        set_basis(self.c.columns, columns)

    def solve(self, double cutoff, int64_t most_pivots):
        cdef etsp_status status
        cdef double objective
        cdef c_bool feasible
        cdef int64_t before = self.c.pivots
        cdef np.ndarray values = empty(self.c.columns.size, np.NPY_FLOAT64)
        cdef np.ndarray duals = empty(self.c.rows.size, np.NPY_FLOAT64)
        cdef solver method = etsp_simplex_solve
        if self.dense:
            method = etsp_simplex_solve_densely
        with nogil:
            status = method(
                &self.c, cutoff, most_pivots, <double *>np.PyArray_DATA(values),
                <double *>np.PyArray_DATA(duals), &objective, &feasible)
        self.context.raise_unless_ok(status)
        return values, duals, objective, self.c.pivots - before

    def probe(self, columns, int most_pivots, double cutoff):
        cdef etsp_status status
        cdef int count = len(columns)
        cdef const int *chosen = <int *>data(columns, np.NPY_INT32, count)
        cdef np.ndarray objectives = empty(2 * count, np.NPY_FLOAT64)
        with nogil:
            status = etsp_simplex_probe(
                &self.c, count, chosen, most_pivots, cutoff, <double *>np.PyArray_DATA(objectives))
        self.context.raise_unless_ok(status)
        return objectives.reshape(-1, 2)

    def point(self):
        return values_of(self.c.columns), values_of(self.c.rows)

    def move_to(self, values, duals):
        set_values(self.c.columns, values)
        set_values(self.c.rows, duals)

    def approach(self, int steps, scales):
        cdef const double *scale = <double *>data(scales, np.NPY_FLOAT64, self.c.columns.size)
        cdef etsp_status status
        cdef etsp_approach result
        with nogil:
            status = etsp_simplex_approach(&self.c, steps, scale, &result)
        self.context.raise_unless_ok(status)
        return result.estimate, result.bound
