#include "cuts/small_tsp.h"

#include "support/arrays.h"
#include "support/bits.h"

/* Subsets leave the start out: bit b stands for node b, or b + 1 from the start on. */
static inline int node_of(const etsp_small_tsp *tsp, int bit) { return bit + (bit >= tsp->start); }
static inline int mask_of(const etsp_small_tsp *tsp, int node) { return 1 << (node - (node > tsp->start)); }
static inline int everything(const etsp_small_tsp *tsp) { return (1 << (tsp->nodes - 1)) - 1; }

int etsp_small_solve(etsp_small_tsp *tsp, int start) {
    int all = everything(tsp);
    if (tsp->capacity <= all) ETSP_RESIZE(&tsp->context->scratch, tsp->shortest, tsp->capacity = all + 1);
    etsp_small_row *shortest = tsp->shortest;
    tsp->start = start;
    ETSP_COPY(shortest[0], tsp->weight[start], ETSP_MOST_GROUPS);
    for (int subset = 1; subset <= all; subset++) {
        etsp_small_row best;
        for (int k = 0; k < ETSP_MOST_GROUPS; k++) best[k] = INT16_MAX;
        for (uint64_t rest = (uint64_t)subset; rest; rest &= rest - 1) {
            int bit = etsp_lowest_bit(rest), last = node_of(tsp, bit);
            int16_t so_far = shortest[subset ^ (1 << bit)][last];
            const int16_t *onward = tsp->weight[last];
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC unroll 1 /* unrolled, it would not be vectorised */
#endif
            for (int k = 0; k < ETSP_MOST_GROUPS; k++) {
                int16_t length = (int16_t)(so_far + onward[k]);
                best[k] = ETSP_MIN(best[k], length);
            }
        }
        ETSP_COPY(shortest[subset], best, ETSP_MOST_GROUPS);
    }
    etsp_tick(tsp->context, (int64_t)all * tsp->nodes);
    return shortest[all][start];
}

int etsp_small_path_length(const etsp_small_tsp *tsp, int last) {
    return tsp->shortest[everything(tsp) ^ mask_of(tsp, last)][last];
}

void etsp_small_path(const etsp_small_tsp *tsp, int last, int *order) {
    int subset = everything(tsp);
    order[0] = tsp->start;
    for (int place = tsp->nodes - 1; place > 0; place--) {
        order[place] = last;
        subset ^= mask_of(tsp, last);
        for (uint64_t rest = (uint64_t)subset; rest; rest &= rest - 1) {
            int bit = etsp_lowest_bit(rest), node = node_of(tsp, bit);
            if (tsp->shortest[subset ^ (1 << bit)][node] + tsp->weight[node][last] != tsp->shortest[subset][last]) continue;
            last = node;
            break;
        }
    }
}
