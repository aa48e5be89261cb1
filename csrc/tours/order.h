/* A tour in which paths can be reversed.
 *
 * A small one is an array. A large one is a two-level list (Fredman, Johnson, McGeoch and
 * Ostheimer, 1995): the array is cut into blocks, each of which is read forwards or backwards, and
 * a reversal relinks whole blocks. That takes time in the root of the size. */
#ifndef ETSP_ORDER_H
#define ETSP_ORDER_H

#include "support/context.h"

typedef struct {
    int low, high; /* its slots */
    int sign;      /* 1 if the tour reads them upwards, else -1 */
    int base;      /* a slot's place in the tour is base + sign * slot, modulo the size */
    int link[2];   /* the blocks before and after */
} etsp_stretch;

typedef struct {
    etsp_context *context;
    int n;
    int *at, *slot;       /* inverses of each other */
    etsp_stretch *blocks; /* NULL while it is a plain array */
    int *block_of;        /* for each slot */
    int *spare, block_size, used, capacity;
} etsp_order;

/* In scratch memory. A `block_size` of 0 chooses by the size. */
void etsp_order_init(etsp_order *order, etsp_context *context, int n, int block_size);
void etsp_order_load(etsp_order *order, const int *tour);
void etsp_order_store(const etsp_order *order, int *tour);

/* Reverses the path that leads forwards from `first` to `last`, which has `count` points. */
void etsp_reverse(etsp_order *order, int first, int last, int count);

/* From 0 to n - 1, rising along the tour from some point. */
static inline int etsp_place(const etsp_order *order, int point) {
    int slot = order->slot[point];
    if (!order->blocks) return slot;
    const etsp_stretch *block = order->blocks + order->block_of[slot];
    int place = block->base + block->sign * slot;
    return place < order->n ? place : place - order->n;
}

/* `direction` is 1 or -1. */
static inline int etsp_beside(const etsp_order *order, int point, int direction) {
    int slot = order->slot[point];
    if (!order->blocks) {
        slot += direction;
        return order->at[slot == order->n ? 0 : slot < 0 ? order->n - 1 : slot];
    }
    const etsp_stretch *block = order->blocks + order->block_of[slot];
    slot += direction * block->sign;
    if (slot < block->low || slot > block->high) {
        block = order->blocks + block->link[direction > 0];
        slot = block->sign == direction ? block->low : block->high;
    }
    return order->at[slot];
}

#endif
