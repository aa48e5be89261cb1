/* Partitions of up to 16 slots, in one word: four bits for each slot, with the lowest slot of its
 * block. Equal partitions are equal words. */
#ifndef ETSP_PARTITIONS_H
#define ETSP_PARTITIONS_H

#include "tables/basis.h"

enum { ETSP_MOST_SLOTS = 16 };

#define ETSP_SINGLETONS 0xfedcba9876543210u
#define ETSP_EACH_SLOT 0x1111111111111111u

static inline int etsp_block_of(uint64_t partition, int slot) {
    return (int)(partition >> 4 * slot & 15);
}

/* The bits of the first so many slots. */
static inline uint64_t etsp_first_slots(int count) {
    return count == ETSP_MOST_SLOTS ? UINT64_MAX : ((uint64_t)1 << 4 * count) - 1;
}

static inline uint64_t etsp_merge_blocks(uint64_t partition, int slot, int other) {
    int a = etsp_block_of(partition, slot), b = etsp_block_of(partition, other);
    uint64_t differs = partition ^ ETSP_EACH_SLOT * (uint64_t)ETSP_MAX(a, b);
    differs |= differs >> 1;
    differs |= differs >> 2;
    return partition ^ (~differs & ETSP_EACH_SLOT) * (uint64_t)(a ^ b);
}

/* For use inside a guard. Given `count` partitions of the slots, lightest first, sets keep[] so
 * that for every completion, the first partition that it makes into one block is kept. If the
 * caller knows that their rank is less than 2^(slots - 1), `rank` saves time. */
void etsp_reduce_partitions(etsp_basis *basis, int slots, int rank, int count,
                            const uint64_t *partitions, bool *keep);

#endif
