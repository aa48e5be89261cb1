/* A quick test of whether two states can be joined, which reads neither of them.
 *
 * Nearly all pairs that a join meets fail at a point that both children share and that stays on the
 * boundary: the degrees add up to one that no tour can complete, or to too high a completion bound.
 * So each state gets a summary. It has a bit for its degree at each such point, or for the degrees
 * that it rules out there, and its part of a bound that is a sum over the two states.
 */
#ifndef ETSP_SIEVE_H
#define ETSP_SIEVE_H

#include "tables/completion.h"

typedef struct {
    int64_t completion;
    uint64_t has, bars; /* three bits for each point, as far as they go */
} etsp_summary;

typedef struct {
    etsp_summary empty;                   /* of a state with no edge at the boundary */
    etsp_summary step[ETSP_MOST_ENDS][2]; /* what degree 1 or 2 adds to it; the bits are flipped */
    int64_t base; /* with the `completion` of both states, at most their union's completion bound */
    /* What that sum falls short by, at the slots where one state has degree 1, or both have. */
    int64_t shortfall[2][ETSP_MOST_ENDS];
    uint64_t falls_short[2][ETSP_MOST_POINT_WORDS];
} etsp_sieve;

/* `own` are the boundary's slots that only one child has, and `shared` the others. */
void etsp_make_sieve(etsp_sieve *sieve, const etsp_completion *completion, int words,
                     const uint64_t *own, const uint64_t *shared);

/* `open` are all of the boundary's slots. */
static inline etsp_summary etsp_summarise(const etsp_sieve *sieve, int words, const uint64_t *key,
                                          const uint64_t *open) {
    etsp_summary summary = sieve->empty;
    for (int degree = 0; degree < 2; degree++, key += words)
        ETSP_EACH_BIT(slot, w, words, key[w] & open[w]) {
            const etsp_summary *step = &sieve->step[slot][degree];
            summary.completion += step->completion;
            summary.has ^= step->has;
            summary.bars ^= step->bars;
        }
    return summary;
}

/* What the completion bound of two states that pass the sieve adds to the sum of their shares. */
static inline int64_t etsp_shortfall(const etsp_sieve *sieve, int words, const uint64_t *a,
                                     const uint64_t *b) {
    int64_t total = 0;
    ETSP_EACH_BIT(slot, w, words, (a[w] ^ b[w]) & sieve->falls_short[0][w])
        total += sieve->shortfall[0][slot];
    ETSP_EACH_BIT(slot, w, words, a[w] & b[w] & sieve->falls_short[1][w])
        total += sieve->shortfall[1][slot];
    return total;
}

#endif
