#include "tables/sieve.h"

enum { ALL_DEGREES = 7, MOST_POINTS_WITH_BITS = 21 };

/* The shares of the two states must add up to no more than the bound at any degree that is
 * `possible`. The bound is mostly convex, and then they fall short only where both degrees are 1.
 */
static void share_bound(etsp_sieve *sieve, const etsp_completion *completion, int slot,
                        unsigned possible) {
    int least = possible & 1 ? 0 : possible & 2 ? 1 : 2;
    int64_t start = completion->step[least][slot];
    int64_t one = completion->step[1][slot] - start, two = completion->step[2][slot] - start;
    if (possible & 4) one = ETSP_MIN(one, (two - (two < 0)) / 2);
    sieve->base += start;
    sieve->step[slot][0].completion = one;
    sieve->step[slot][1].completion = two;
    for (int ones = 1; ones <= 2; ones++) {
        int64_t shortfall = completion->step[ones][slot] - start - ones * one;
        sieve->shortfall[ones - 1][slot] = shortfall;
        if (shortfall) etsp_set_bit(sieve->falls_short[ones - 1], slot);
    }
}

void etsp_make_sieve(etsp_sieve *sieve, const etsp_completion *completion, int words,
                     const uint64_t *own, const uint64_t *shared) {
    sieve->empty = (etsp_summary){0, 0, 0};
    sieve->base = completion->base;
    memset(sieve->falls_short, 0, sizeof sieve->falls_short);
    ETSP_EACH_BIT(slot, w, words, own[w] | shared[w])
        for (int degree = 1; degree <= 2; degree++)
            sieve->step[slot][degree - 1] = (etsp_summary){completion->step[degree][slot], 0, 0};
    int count = 0;
    ETSP_EACH_BIT(slot, w, words, shared[w]) {
        bool has_bits = count < MOST_POINTS_WITH_BITS;
        unsigned possible = has_bits ? completion->possible[slot] : ALL_DEGREES;
        share_bound(sieve, completion, slot, possible);
        if (!has_bits) continue;
        int shift = 3 * count++;
        sieve->empty.has |= (uint64_t)1 << shift;
        sieve->empty.bars |= (uint64_t)(possible ^ ALL_DEGREES) << shift;
        for (int degree = 1; degree <= 2; degree++) {
            sieve->step[slot][degree - 1].has = (uint64_t)(1 | 1 << degree) << shift;
            sieve->step[slot][degree - 1].bars = (uint64_t)(possible ^ possible >> degree) << shift;
        }
    }
}
