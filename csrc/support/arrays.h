/* Growing arrays, sorting, disjoint sets and a set of hashes. */
#ifndef ETSP_ARRAYS_H
#define ETSP_ARRAYS_H

#include <limits.h>
#include <string.h>

#include "support/context.h"

/* A growing array starts as {0} and lives in the heap that is passed when it grows. */
#define ETSP_ARRAY(type)    \
    struct {                \
        type *at;           \
        int size, capacity; \
    }

typedef ETSP_ARRAY(int) etsp_ints;
typedef ETSP_ARRAY(uint64_t) etsp_words;

void *etsp_grow(etsp_heap *heap, void *at, int *capacity, int64_t wanted, size_t size);

/* Makes room for `extra` more elements. */
#define ETSP_RESERVE(heap, array, extra)                                                       \
    ((int64_t)(array).size + (extra) >= (array).capacity                                       \
         ? (void)((array).at = etsp_grow((heap), (array).at, &(array).capacity,                \
                                         (int64_t)(array).size + (extra), sizeof *(array).at)) \
         : (void)0)
#define ETSP_PUSH(heap, array, ...) \
    (ETSP_RESERVE(heap, array, 1), (array).at[(array).size] = __VA_ARGS__, (void)(array).size++)

#define ETSP_COPY(to, from, count) memcpy((to), (from), (size_t)(count) * sizeof *(to))
#define ETSP_CLEAR(array, count) memset((array), 0, (size_t)(count) * sizeof *(array))
#define ETSP_APPEND(heap, array, from, count)                               \
    do {                                                                    \
        ETSP_RESERVE(heap, array, count);                                   \
        if ((count) > 0) ETSP_COPY((array).at + (array).size, from, count); \
        (array).size += (count);                                            \
    } while (0)

typedef struct {
    int64_t key;
    int index;
} etsp_keyed;

/* Ascending by key, then by index, so that the order is the same on every platform. */
void etsp_sort(etsp_keyed *items, int count);
/* The same inside a guard, for very many items. It counts its work. */
void etsp_sort_or_stop(etsp_context *context, etsp_keyed *items, int count);
/* Sets `order` to the indices of the keys, as they sort. */
etsp_status etsp_ascending(etsp_context *context, const int64_t *keys, int count, int *order);
/* For use inside a guard. The same for keys that are not negative, of which it reads only the first
 * two or three digits. That takes linear time. */
void etsp_order_roughly(etsp_context *context, const float *keys, int count, int *order);
/* Moves the `wanted` first items of that order to the front, and the next one just behind. */
void etsp_select(etsp_keyed *items, int count, int wanted);

/* A key that sorts as the number does. */
static inline int64_t etsp_key(double number) {
    int64_t bits;
    memcpy(&bits, &number, sizeof bits);
    return bits < 0 ? bits ^ INT64_MAX : bits;
}

/* 0, 1, ..., count - 1 in scratch memory; also disjoint sets of one element each. */
int *etsp_identity(etsp_context *context, int count);

/* For assertions. It compares sums of hashes, so it needs no memory. */
static inline bool etsp_is_permutation(const int *order, int count) {
    uint64_t sum = 0;
    for (int i = 0; i < count; i++)
        sum += etsp_mix((uint64_t)order[i] + 1) - etsp_mix((uint64_t)i + 1);
    return sum == 0;
}

static inline int etsp_find(int *parent, int element) {
    while (parent[element] != element) element = parent[element] = parent[parent[element]];
    return element;
}

/* Numbers distinct 64-bit hashes 0, 1, 2, ... in order of first sight. Starts as {0}. */
typedef struct {
    etsp_keyed *cells;
    int size, capacity;
} etsp_numbering;

int etsp_number(etsp_heap *heap, etsp_numbering *numbering, uint64_t hash);

static inline bool etsp_is_new(etsp_heap *heap, etsp_numbering *numbering, uint64_t hash) {
    int before = numbering->size;
    return etsp_number(heap, numbering, hash) == before;
}

#endif
