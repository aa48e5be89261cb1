#include "support/arrays.h"

enum { INSERTION_SORT_SIZE = 16 };    /* items, up to which it beats partitioning */
enum { UNBROKEN_SORT_SIZE = 200000 }; /* items, which take some 20 ms */

void *etsp_grow(etsp_heap *heap, void *at, int *capacity, int64_t wanted, size_t size) {
    int64_t grown = wanted + wanted / 2 + 32;
    if (grown > INT_MAX) etsp_fail(heap->context, ETSP_NO_MEMORY);
    at = etsp_resize(heap, at, (size_t)grown, size);
    *capacity = (int)grown;
    return at;
}

static inline bool before(etsp_keyed a, etsp_keyed b) {
    return (a.key < b.key) | ((a.key == b.key) & (a.index < b.index));
}

static void insertion_sort(etsp_keyed *items, int count) {
    for (int i = 1; i < count; i++) {
        etsp_keyed item = items[i];
        int j = i;
        for (; j > 0 && before(item, items[j - 1]); j--) items[j] = items[j - 1];
        items[j] = item;
    }
}

/* Partitions without branches around the median of three scattered items; returns its place. */
static int partition(etsp_keyed *items, int count) {
    int third = count / 3, offset = (int)(etsp_mix((uint64_t)count) % (uint64_t)third);
    int a = offset, b = third + offset, c = 2 * third + offset;
    if (before(items[b], items[a])) ETSP_SWAP(int, a, b);
    if (before(items[c], items[b])) b = before(items[c], items[a]) ? a : c;
    etsp_keyed pivot = items[b];
    items[b] = items[count - 1];
    int low = 0;
    for (int i = 0; i < count - 1; i++) {
        etsp_keyed item = items[i];
        items[i] = items[low];
        items[low] = item;
        low += before(item, pivot);
    }
    items[count - 1] = items[low];
    items[low] = pivot;
    return low;
}

void etsp_sort(etsp_keyed *items, int count) {
    while (count > INSERTION_SORT_SIZE) {
        int middle = partition(items, count), above = count - middle - 1;
        if (middle < above) {
            etsp_sort(items, middle);
            items += middle + 1;
            count = above;
        } else {
            etsp_sort(items + middle + 1, above);
            count = middle;
        }
    }
    insertion_sort(items, count);
}

void etsp_sort_or_stop(etsp_context *context, etsp_keyed *items, int count) {
    while (count > UNBROKEN_SORT_SIZE) {
        etsp_tick(context, 5 * (int64_t)count);
        int middle = partition(items, count);
        etsp_sort_or_stop(context, items, middle);
        items += middle + 1;
        count -= middle + 1;
    }
    etsp_tick(context, 80 * (int64_t)count);
    etsp_sort(items, count);
}

static void ascending(etsp_context *context, const int64_t *keys, int count, int *order) {
    etsp_keyed *items = ETSP_SCRATCH(context, etsp_keyed, count);
    for (int i = 0; i < count; i++) items[i] = (etsp_keyed){keys[i], i};
    etsp_sort_or_stop(context, items, count);
    for (int i = 0; i < count; i++) order[i] = items[i].index;
    etsp_free(&context->scratch, items);
}

etsp_status etsp_ascending(etsp_context *context, const int64_t *keys, int count, int *order) {
    ETSP_GUARD(context, ascending(context, keys, count, order));
}

void etsp_order_roughly(etsp_context *context, const float *keys, int count, int *order) {
    enum { DIGITS = 256, SKIPPED_BITS = 15 }; /* two bytes are then the exponent and 8 bits more */
    int low_start[DIGITS + 1] = {0}, high_start[DIGITS + 1] = {0};
    int *by_low = ETSP_SCRATCH(context, int, count);
    uint16_t *rough = ETSP_SCRATCH(context, uint16_t, count);
    for (int i = 0; i < count; i++) {
        uint32_t bits;
        memcpy(&bits, keys + i, sizeof bits);
        rough[i] = (uint16_t)(bits >> SKIPPED_BITS);
        low_start[rough[i] % DIGITS + 1]++;
        high_start[rough[i] / DIGITS + 1]++;
    }
    for (int digit = 0; digit < DIGITS; digit++) {
        low_start[digit + 1] += low_start[digit];
        high_start[digit + 1] += high_start[digit];
    }
    for (int i = 0; i < count; i++) by_low[low_start[rough[i] % DIGITS]++] = i;
    for (int i = 0; i < count; i++) order[high_start[rough[by_low[i]] / DIGITS]++] = by_low[i];
    etsp_free_from(&context->scratch, by_low);
    etsp_tick(context, 300 + 8 * (int64_t)count);
}

void etsp_select(etsp_keyed *items, int count, int wanted) {
    while (count > INSERTION_SORT_SIZE) {
        int middle = partition(items, count);
        if (middle == wanted) return;
        if (middle > wanted) {
            count = middle;
        } else {
            items += middle + 1;
            count -= middle + 1;
            wanted -= middle + 1;
        }
    }
    insertion_sort(items, count);
}

int *etsp_identity(etsp_context *context, int count) {
    int *numbers = ETSP_SCRATCH(context, int, count);
    for (int i = 0; i < count; i++) numbers[i] = i;
    return numbers;
}

/* A cell's index is its number plus one, so that zeroed memory is empty. */
static etsp_keyed *cell_of(const etsp_numbering *numbering, int64_t key) {
    uint64_t mask = (uint64_t)numbering->capacity - 1, at = etsp_mix((uint64_t)key) & mask;
    while (numbering->cells[at].index && numbering->cells[at].key != key) at = (at + 1) & mask;
    return &numbering->cells[at];
}

int etsp_number(etsp_heap *heap, etsp_numbering *numbering, uint64_t hash) {
    if (2 * numbering->size >= numbering->capacity) {
        etsp_numbering old = *numbering;
        if (old.capacity > INT_MAX / 8) etsp_fail(heap->context, ETSP_NO_MEMORY);
        numbering->capacity = ETSP_MAX(128, 4 * old.capacity);
        numbering->cells = ETSP_NEW(heap, etsp_keyed, numbering->capacity);
        for (int i = 0; i < old.capacity; i++)
            if (old.cells[i].index) *cell_of(numbering, old.cells[i].key) = old.cells[i];
        etsp_free(heap, old.cells);
    }
    etsp_keyed *cell = cell_of(numbering, (int64_t)hash);
    if (!cell->index) *cell = (etsp_keyed){(int64_t)hash, ++numbering->size};
    return cell->index - 1;
}
