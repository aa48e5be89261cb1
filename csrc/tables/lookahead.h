/* What a partial solution must pay in the nodes beside it, by their own tables.
 *
 * Take a node beside this one, and the boundary points that have edges only in those two. A tour's
 * degrees there add up to 2. So in the other node it pays at least the least slack of the states
 * with the complementary degrees, or the floor. That node's table is from this pass or the last.
 *
 * The least slack is kept by a hash of the degrees. A collision only lowers it. The hash of a
 * union is the sum of its parts' hashes, so a join tests a pair without reading either state. */
#ifndef ETSP_LOOKAHEAD_H
#define ETSP_LOOKAHEAD_H

#include "tables/table.h"

typedef struct {
    int words, count, shift;
    struct {
        uint64_t points[ETSP_MOST_POINT_WORDS]; /* the slots of those that it completes */
        int first, unused_bits;                 /* of its cells, and of a hash */
    } neighbours[ETSP_MOST_NEIGHBOURS];
    uint32_t weights[ETSP_MOST_ENDS];
    const uint8_t *cells; /* what a neighbour pays above its least slack, shifted down */
} etsp_lookahead;

/* Keeps what is needed of a finished table, in place of that from the last pass. */
void etsp_keep_outline(etsp_run *run, etsp_table *table);
void etsp_drop_outline(etsp_run *run, etsp_table *table);

/* For a join whose larger table has so many `states`. */
void etsp_look_ahead(etsp_run *run, int node, int states, etsp_lookahead *ahead);

/* Of a key's degrees at some `points`: the sum of each degree times its slot's weight. */
static inline uint32_t etsp_hash_at(const etsp_lookahead *ahead, const uint64_t *points,
                                    const uint64_t *key) {
    uint32_t ones = 0, twos = 0;
    ETSP_EACH_BIT(slot, w, ahead->words, key[w] & points[w]) ones += ahead->weights[slot];
    ETSP_EACH_BIT(slot, w, ahead->words, key[ahead->words + w] & points[w])
        twos += ahead->weights[slot];
    return ones + 2 * twos;
}

static inline etsp_hashes etsp_hash_degrees(const etsp_lookahead *ahead, const uint64_t *key) {
    etsp_hashes hashes = {{0}};
    for (int k = 0; k < ahead->count; k++)
        hashes.of[k] = etsp_hash_at(ahead, ahead->neighbours[k].points, key);
    return hashes;
}

/* What the nodes beside the union of two states must pay, above their least slack. */
static inline int64_t etsp_excess_ahead(const etsp_lookahead *ahead, etsp_hashes a, etsp_hashes b) {
    int64_t excess = 0;
    for (int k = 0; k < ahead->count; k++) {
        uint32_t hash = a.of[k] + b.of[k];
        excess +=
            ahead->cells[ahead->neighbours[k].first + (hash >> ahead->neighbours[k].unused_bits)];
    }
    return excess << ahead->shift;
}

#endif
