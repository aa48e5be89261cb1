/* Gaussian elimination over GF(2), a row at a time. All is for use inside a guard. */
#ifndef ETSP_BASIS_H
#define ETSP_BASIS_H

#include "support/arrays.h"

/* Starts with only its heap set, and keeps its memory from one basis to the next. */
typedef struct {
    etsp_heap *heap;
    etsp_words rows;
    etsp_ints row_of_pivot; /* from 1 */
    int words, size;
} etsp_basis;

/* An empty one, for up to so many rows. */
void etsp_begin_basis(etsp_basis *basis, int columns, int rows);
/* Zeros, for the caller to fill. */
uint64_t *etsp_next_row(etsp_basis *basis);
/* Keeps that row, unless it is a sum of earlier ones. Returns whether it has. */
bool etsp_extend_basis(etsp_basis *basis);

#endif
