/* The quick way to read rows of an id and coordinates. It declines whatever is not plain, and so
 * leaves every doubt and every message to etsp/io/. */
#ifndef ETSP_ROWS_H
#define ETSP_ROWS_H

#include <stddef.h>
#include <stdint.h>

/* Each line that is not blank must have an id of digits, higher than the one before, and then
 * `dimension` decimal numbers that one rounding turns into doubles, all below 2^53 in size.
 * Returns how many rows there are, or -1 if the text is not like that or has more than `most`.
 * The text must be followed by a NUL. */
ptrdiff_t etsp_parse_rows(const char *text, size_t length, int dimension, ptrdiff_t most,
                          int64_t *ids, double *coordinates);

#endif
