/* Reduce for partitions (Bodlaender, Cygan, Kratsch and Nederlof, 2015).
 *
 * A partition's row marks the ways to put its blocks on two sides, with the first slot on the
 * first. Two rows share 2^(b - 1) of those if the partitions together make b blocks, which is odd
 * only for one block. So if a row is a sum of lighter rows, whatever connects it connects one of
 * those. */
#include "narrow/partitions.h"

#include "support/bits.h"

static void fill_row(uint64_t partition, int slots, uint64_t *row) {
    int members[ETSP_MOST_SLOTS] = {0}, blocks[ETSP_MOST_SLOTS], count = 0;
    for (int slot = 1; slot < slots; slot++)
        members[etsp_block_of(partition, slot)] |= 1 << (slot - 1);
    for (int slot = 1; slot < slots; slot++)
        if (members[slot]) blocks[count++] = members[slot];
    etsp_set_bit(row, 0);
    for (int step = 1, side = 0; step < 1 << count; step++)
        etsp_set_bit(row, side ^= blocks[etsp_lowest_bit((uint64_t)step)]);
}

void etsp_reduce_partitions(etsp_basis *basis, int slots, int rank, int count,
                            const uint64_t *partitions, bool *keep) {
    etsp_begin_basis(basis, 1 << (slots - 1), count);
    for (int k = 0; k < count; k++) {
        keep[k] = false;
        if (basis->size == rank) continue;
        fill_row(partitions[k], slots, etsp_next_row(basis));
        keep[k] = etsp_extend_basis(basis);
    }
}
