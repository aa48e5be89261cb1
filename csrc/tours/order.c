#include "tours/order.h"

#include <math.h>

#include "support/arrays.h"

enum { LARGEST_ARRAY = 20000 }; /* points, up to which long reversals cost less than blocks do */
enum { GROWTH = 3 };            /* of the number of blocks by splitting, before all are cut anew */

void etsp_order_init(etsp_order *o, etsp_context *context, int n, int block_size) {
    *o = (etsp_order){.context = context, .n = n, .block_size = block_size};
    o->at = ETSP_SCRATCH(context, int, n);
    o->slot = ETSP_SCRATCH(context, int, n);
    if (!block_size && n <= LARGEST_ARRAY) return;
    if (!block_size) o->block_size = (int)sqrt(n);
    o->capacity = GROWTH * (n / o->block_size + 1);
    o->blocks = ETSP_SCRATCH(context, etsp_stretch, o->capacity);
    o->block_of = ETSP_SCRATCH(context, int, n);
    o->spare = ETSP_SCRATCH(context, int, n);
}

void etsp_order_load(etsp_order *o, const int *tour) {
    ETSP_COPY(o->at, tour, o->n);
    for (int i = 0; i < o->n; i++) o->slot[tour[i]] = i;
    if (!o->blocks) return;
    int count = o->used = (o->n - 1) / o->block_size + 1;
    for (int b = 0; b < count; b++) {
        int low = b * o->block_size, high = ETSP_MIN(low + o->block_size, o->n) - 1;
        o->blocks[b] = (etsp_stretch){low, high, 1, 0, {(b + count - 1) % count, (b + 1) % count}};
        for (int slot = low; slot <= high; slot++) o->block_of[slot] = b;
    }
    o->context->work += 3 * (int64_t)o->n;
}

void etsp_order_store(const etsp_order *o, int *tour) {
    if (!o->blocks) ETSP_COPY(tour, o->at, o->n);
    for (int b = 0; b < o->used; b++) {
        const etsp_stretch *block = o->blocks + b;
        for (int slot = block->low; slot <= block->high; slot++) {
            int place = block->base + block->sign * slot;
            tour[place < o->n ? place : place - o->n] = o->at[slot];
        }
    }
}

/* The slots wrap round. */
static void reverse_slots(etsp_order *o, int from, int count) {
    int n = o->n, *at = o->at, *slot = o->slot;
    int i = from, j = (from + count - 1) % n;
    for (int left = count / 2; left > 0;) {
        int run = ETSP_MIN(left, ETSP_MIN(n - i, j + 1));
        for (left -= run; run > 0; run--, i++, j--) {
            int a = at[i], b = at[j];
            at[i] = b;
            slot[b] = i;
            at[j] = a;
            slot[a] = j;
        }
        if (i == n) i = 0;
        if (j < 0) j = n - 1;
    }
    o->context->work += 30 + 2 * count;
}

/* Makes the block's first slot have this place. */
static void start_at(etsp_stretch *block, int place) {
    block->base = block->sign > 0 ? place - block->low : place + block->high;
}

/* Makes a block end at the point, on its side in `direction`. The smaller part gets a new one. */
static void split(etsp_order *o, int point, int direction) {
    int slot = o->slot[point], old = o->block_of[slot], fresh = o->used;
    etsp_stretch *block = o->blocks + old, *part = o->blocks + fresh;
    int below = direction == block->sign ? slot : slot - 1;
    if (below < block->low || below == block->high) return;
    o->used++;
    *part = *block;
    bool lower = below - block->low < block->high - below;
    (lower ? part : block)->high = below;
    (lower ? block : part)->low = below + 1;
    for (int i = part->low; i <= part->high; i++) o->block_of[i] = fresh;
    int side = lower != (block->sign > 0);
    part->link[!side] = old;
    o->blocks[block->link[side]].link[!side] = fresh;
    block->link[side] = fresh;
    o->context->work += 20 + (part->high - part->low) / 4;
}

void etsp_reverse(etsp_order *o, int first, int last, int count) {
    int from = o->slot[first], to = o->slot[last];
    if (!o->blocks) {
        reverse_slots(o, from, count);
        return;
    }
    if (count < 2) return;
    if (o->block_of[from] == o->block_of[to] &&
        (to - from) * o->blocks[o->block_of[from]].sign == count - 1) {
        reverse_slots(o, ETSP_MIN(from, to), count);
        return;
    }
    if (o->used + 2 > o->capacity) {
        etsp_order_store(o, o->spare);
        etsp_order_load(o, o->spare);
    }
    split(o, first, -1);
    split(o, last, 1);
    int head = o->block_of[o->slot[first]], tail = o->block_of[o->slot[last]];
    int before = o->blocks[head].link[0], after = o->blocks[tail].link[1];
    int place = etsp_place(o, first);
    for (int b = tail; b != before; b = o->blocks[b].link[1]) {
        etsp_stretch *block = o->blocks + b;
        ETSP_SWAP(int, block->link[0], block->link[1]);
        block->sign = -block->sign;
        start_at(block, place);
        place += block->high - block->low + 1;
        if (place >= o->n) place -= o->n;
        o->context->work += 5;
    }
    o->blocks[before].link[1] = tail;
    o->blocks[tail].link[0] = before;
    o->blocks[head].link[1] = after;
    o->blocks[after].link[0] = head;
}
