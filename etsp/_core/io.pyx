"""The quick ways to read text: plain rows of numbers, and the cells of a table."""

from cpython.unicode cimport PyUnicode_AsUTF8AndSize, PyUnicode_DecodeUTF8
from libc.stdint cimport int32_t, uint8_t

from .support cimport *

np.import_array()

cdef extern from "io/rows.h" nogil:
    Py_ssize_t etsp_parse_rows(const char *, size_t, int, Py_ssize_t, int64_t *, double *)

cdef extern from "io/cells.h":
    ctypedef struct etsp_cells:
        Py_ssize_t rows, cells
        int32_t *lines
        int32_t *starts
        int32_t *written
        int32_t *begins
        int32_t *ends
        uint8_t *sorts

    void etsp_bound_cells(const char *, size_t, int, etsp_cells *)
    void etsp_split_cells(const char *, size_t, int, etsp_cells *)
    void etsp_parse_cells(const char *, const etsp_cells *, const int32_t *, Py_ssize_t,
                          double (*)(const char *) noexcept, double *)

cdef extern from "Python.h":
    double PyOS_string_to_double(const char *, char **, void *)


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


def split_cells(bytes text not None, int separator, Py_ssize_t most):
    cdef Py_ssize_t length = len(text)
    cdef const char *characters = text
    cdef etsp_cells cells
    if length >= 2**31 - 1:
        return None
    cells.lines = NULL
    etsp_bound_cells(characters, length, separator, &cells)
    if cells.cells > most:
        etsp_split_cells(characters, length, separator, &cells)
    if cells.cells > most:
        return None
    lines, starts, written = [empty(cells.rows + 1, np.NPY_INT32) for _ in range(3)]
    begins, ends = [empty(cells.cells + 1, np.NPY_INT32) for _ in range(2)]
    sorts = empty(cells.cells + 1, np.NPY_UINT8)
    cells.lines, cells.starts, cells.written = _ints(lines), _ints(starts), _ints(written)
    cells.begins, cells.ends = _ints(begins), _ints(ends)
    cells.sorts = <uint8_t *>np.PyArray_DATA(sorts)
    etsp_split_cells(characters, length, separator, &cells)
    rows, count = cells.rows, cells.cells
    begins[count] = ends[count] = sorts[count] = 0
    by_cell = [array[: count + 1] for array in (begins, ends, sorts)]
    return lines[:rows], starts[: rows + 1], written[:rows], *by_cell


def parse_cells(bytes text not None, np.ndarray begins not None, np.ndarray ends not None,
                np.ndarray sorts not None, np.ndarray chosen not None):
    cdef Py_ssize_t count = np.PyArray_SIZE(chosen)
    cdef const char *characters = text
    cdef np.ndarray values = empty(count, np.NPY_FLOAT64)
    cdef etsp_cells cells
    cells.begins, cells.ends = _ints(begins), _ints(ends)
    cells.sorts = <uint8_t *>np.PyArray_DATA(sorts)
    etsp_parse_cells(characters, &cells, _ints(chosen), count, _convert,
                     <double *>np.PyArray_DATA(values))
    return values


def cut_cells(bytes text not None, np.ndarray begins not None, np.ndarray ends not None):
    cdef Py_ssize_t k, before
    cdef const char *characters = text
    cdef const int32_t *begin = _ints(begins)
    cdef const int32_t *end = _ints(ends)
    cdef list cells = []
    for k in range(np.PyArray_SIZE(begins)):
        cell = PyUnicode_DecodeUTF8(characters + begin[k], max(end[k] - begin[k], 0), NULL)
        before = begin[k] - 1
        while before > 0 and characters[before] in b" \t\n":
            before -= 1
        if before >= 0 and characters[before] == b'"':
            cell = cell.replace('""', '"')
        cells.append(cell)
    return cells


cdef int32_t *_ints(np.ndarray array) except NULL:
    if np.PyArray_ITEMSIZE(array) != sizeof(int32_t) or not np.PyArray_ISCARRAY_RO(array):
        raise TypeError("a contiguous array of 32-bit integers is needed")
    return <int32_t *>np.PyArray_DATA(array)


cdef double _convert(const char *number) noexcept:
    """Unlike strtod, it does not depend on the locale."""
    return PyOS_string_to_double(number, NULL, NULL)
