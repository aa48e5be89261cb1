/* Splitting the text of a table into cells, and reading those that are plain numbers. What the
 * cells mean, and every doubt and message, is left to etsp/io/tables/. */
#ifndef ETSP_CELLS_H
#define ETSP_CELLS_H

#include <stddef.h>
#include <stdint.h>

/* What a cell holds. A number has at most 15 digits before its mark, and no other marks. */
typedef enum {
    ETSP_EMPTY,
    ETSP_WHOLE,          /* 1500 */
    ETSP_SCALED,         /* 15e2 */
    ETSP_POINT,          /* 1.5 */
    ETSP_COMMA,          /* 1,5 */
    ETSP_POINT_OR_GROUP, /* 1.500, where the mark may also part the thousands */
    ETSP_COMMA_OR_GROUP, /* 1,500 */
    ETSP_TEXT,
} etsp_cell_sort;

/* In place of a separator: any run of spaces, or only one of a tab or at least two. */
enum { ETSP_SPACES = -1, ETSP_GAPS = -2 };

/* Rows with only empty cells are left out, and so are the empty cells at the end of a row. */
typedef struct {
    ptrdiff_t rows, cells;
    int32_t *lines;         /* by row: where it begins, counted from 1 */
    int32_t *starts;        /* by row, and one more: its first cell */
    int32_t *written;       /* by row: how many cells it has with the empty ones */
    int32_t *begins, *ends; /* by cell: its bytes, without spaces and quotation marks around them */
    uint8_t *sorts;         /* by cell */
} etsp_cells;

/* Sets `rows` and `cells` to at least what the text has, in a fraction of the time of a split. */
void etsp_bound_cells(const char *text, size_t length, int separator, etsp_cells *cells);

/* Sets `rows` and `cells`, and fills the arrays unless they are NULL. The text is UTF-8, shorter
 * than 2^31 and followed by a NUL. Quotation marks enclose a cell, as in RFC 4180, only if the
 * closing one ends it; all others are ordinary characters. */
void etsp_split_cells(const char *text, size_t length, int separator, etsp_cells *cells);

/* Stores the value of each of `count` chosen cells, or NaN if it is no number. Either mark counts
 * as a decimal one. `convert` gets the numbers that are too long for one rounding, with a point. */
void etsp_parse_cells(const char *text, const etsp_cells *cells, const int32_t *chosen,
                      ptrdiff_t count, double (*convert)(const char *), double *values);

#endif
