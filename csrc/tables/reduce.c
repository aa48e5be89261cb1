/* Reduce (Bodlaender, Cygan, Kratsch and Nederlof, 2015), with the basis of Cygan, Kratsch and
 * Nederlof (2018).
 *
 * Over GF(2), whether a matching fits a completion is a linear function of which basis matchings
 * it fits. If a matching's row is a sum of cheaper rows, then whatever it fits, an odd number of
 * those fit too, so it can go. */
#include "support/bits.h"
#include "tables/matchings.h"

bool etsp_fits(int ends, const uint8_t *a, const uint8_t *b) {
    int visited = 0, end = 0;
    if (ends == 0) return true;
    do {
        end = b[a[end]];
        visited += 2;
    } while (end != 0);
    return visited == ends;
}

/* A basis matching joins the end left over from one group to one of the next two, `next` and
 * `next + 1`, and leaves the other over. `mate` holds the paths made so far; one bit of `column`
 * is decided at each group. */
static void fill_row(uint8_t *mate, int ends, int left_over, int next, int column, uint64_t *row) {
    if (next == ends - 1) {
        etsp_set_bit(row, column);
        return;
    }
    for (int choice = 0; choice < 2; choice++) {
        int end = next + choice, a = mate[left_over], b = mate[end];
        if (a == end) continue; /* a short cycle */
        mate[a] = (uint8_t)b;
        mate[b] = (uint8_t)a;
        fill_row(mate, ends, next + 1 - choice, next + 2, 2 * column + choice, row);
        mate[a] = (uint8_t)left_over;
        mate[b] = (uint8_t)end;
    }
}

void etsp_reduce(etsp_basis *basis, int ends, const uint8_t *names, int count,
                 const uint8_t *const *matchings, int most_ends, double fill, bool *keep) {
    etsp_context *context = basis->heap->context;
    /* A pair that is in all the matchings only passes each completion's path along. */
    uint8_t varying[ETSP_MOST_ENDS], number[ETSP_MOST_ENDS], mate[ETSP_MOST_REDUCED_ENDS];
    int k = 0;
    for (int end = 0; end < ends; end++) {
        int m = 1;
        while (m < count && matchings[m][end] == matchings[0][end]) m++;
        if (m < count) {
            number[names[end]] = (uint8_t)k;
            varying[k++] = (uint8_t)end;
        }
    }
    ETSP_ASSERT(k % 2 == 0); /* If an end's mate varies, so does that mate's. */
    context->work += (int64_t)ends * count;
    for (int m = 0; m < count; m++) keep[m] = k > 0 || m == 0;
    if (k == 0 || k > ETSP_MIN(most_ends, ETSP_MOST_REDUCED_ENDS)) return;
    int rank = 1 << (k / 2 - 1);
    if (count < fill * rank) return;
    etsp_begin_basis(basis, rank, count);
    for (int m = 0; m < count; m++) {
        keep[m] = false;
        if (basis->size == rank) continue;
        for (int i = 0; i < k; i++) mate[i] = number[matchings[m][varying[i]]];
        for (int i = 0; i < k; i++) ETSP_ASSERT(mate[i] != i && mate[mate[i]] == i);
        fill_row(mate, k, 0, 1, 0, etsp_next_row(basis));
        keep[m] = etsp_extend_basis(basis);
        context->work += 4 * rank;
    }
}

static void reduce_matchings(etsp_context *context, int ends, int count, const uint8_t *matchings,
                             double fill, bool *keep) {
    if (ends < 0 || ends > ETSP_MOST_ENDS) etsp_fail(context, ETSP_INVALID);
    uint8_t names[ETSP_MOST_ENDS];
    const uint8_t **rows = ETSP_SCRATCH(context, const uint8_t *, count);
    for (int end = 0; end < ends; end++) names[end] = (uint8_t)end;
    for (int m = 0; m < count; m++) {
        const uint8_t *mate = rows[m] = matchings + (ptrdiff_t)m * ends;
        for (int end = 0; end < ends; end++)
            if (mate[end] >= ends || mate[end] == end || mate[mate[end]] != end)
                etsp_fail(context, ETSP_INVALID);
    }
    etsp_basis basis = {.heap = &context->scratch};
    etsp_reduce(&basis, ends, names, count, rows, ETSP_MOST_REDUCED_ENDS, fill, keep);
}

etsp_status etsp_reduce_matchings(etsp_context *context, int ends, int count,
                                  const uint8_t *matchings, double fill, bool *keep) {
    ETSP_GUARD(context, reduce_matchings(context, ends, count, matchings, fill, keep));
}
