#include "tables/basis.h"

#include "support/bits.h"
#include "support/vector.h"

enum { FEW_WORDS = 4 }; /* they are added sooner than a call is made */

void etsp_begin_basis(etsp_basis *basis, int columns, int rows) {
    basis->words = etsp_words_for(columns);
    basis->size = basis->rows.size = basis->row_of_pivot.size = 0;
    ETSP_RESERVE(basis->heap, basis->rows, (int64_t)basis->words * ETSP_MIN(rows, columns + 1));
    ETSP_RESERVE(basis->heap, basis->row_of_pivot, columns);
    ETSP_CLEAR(basis->row_of_pivot.at, columns);
    basis->heap->context->work += 20 + columns / 8;
}

static uint64_t *row_at(const etsp_basis *basis, int index) {
    return basis->rows.at + (ptrdiff_t)index * basis->words;
}

uint64_t *etsp_next_row(etsp_basis *basis) {
    return ETSP_CLEAR(row_at(basis, basis->size), basis->words);
}

bool etsp_extend_basis(etsp_basis *basis) {
    etsp_context *context = basis->heap->context;
    uint64_t *row = row_at(basis, basis->size);
    int words = basis->words;
    etsp_tick(context, 30 + 2 * words);
    for (int w = 0; w < words; w++)
        while (row[w]) {
            int *owner = &basis->row_of_pivot.at[64 * w + etsp_lowest_bit(row[w])];
            if (!*owner) {
                *owner = ++basis->size;
                return true;
            }
            const uint64_t *other = row_at(basis, *owner - 1);
            if (words - w > FEW_WORDS)
                etsp_xor_words(context->vector, row + w, other + w, words - w);
            else
                for (int k = w; k < words; k++) row[k] ^= other[k];
            context->work += 6 + (words - w) / 4;
        }
    return false;
}
