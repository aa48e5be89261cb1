"""The quick way to read plain rows of numbers."""

from cpython.unicode cimport PyUnicode_AsUTF8AndSize

from .support cimport *

np.import_array()

cdef extern from "io/rows.h" nogil:
    Py_ssize_t etsp_parse_rows(const char *, size_t, int, Py_ssize_t, int64_t *, double *)


def parse_rows(str text not None, int count, int dimension):
    cdef Py_ssize_t k, length
    # A row has a character and a space for each number, so no claim makes the arrays large.
    if count < 1 or dimension < 1 or 2 * <int64_t>count * dimension > len(text) or not text.isascii():
        return (), None
    cdef const char *characters = PyUnicode_AsUTF8AndSize(text, &length)
    cdef np.npy_intp[2] shape = [count, dimension]
    cdef np.ndarray ids = empty(count, np.NPY_INT64)
    cdef np.ndarray points = np.PyArray_EMPTY(2, shape, np.NPY_FLOAT64, 0)
    if etsp_parse_rows(characters, length, dimension, count, <int64_t *>np.PyArray_DATA(ids),
                       <double *>np.PyArray_DATA(points)) != count:
        return (), None
    return tuple([f"{(<int64_t *>np.PyArray_DATA(ids))[k]}" for k in range(count)]), points
