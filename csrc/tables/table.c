#include "tables/table.h"

void etsp_table_init(etsp_run *run, etsp_table *table, int most_ends, int capacity) {
    table->end_words = (most_ends + 7) / 8;
    int words = run->key_start + 2 * run->point_words + 2 * table->end_words;
    table->stride = sizeof(etsp_state) + (size_t)words * sizeof(uint64_t);
    table->capacity = capacity;
    table->states = etsp_resize(&run->context->scratch, NULL, (size_t)capacity, table->stride);
}

uint64_t etsp_clear_cells(etsp_run *run, int entries) {
    int64_t count = 8;
    while (count < 2 * (int64_t)entries) count *= 2;
    memset(ETSP_WORKSPACE(run, cells, count), -1, (size_t)count * sizeof(int));
    return (uint64_t)count - 1;
}

void etsp_table_keep(etsp_table *table, const bool *keep) {
    int kept = 0;
    for (int i = 0; i < table->size; i++) {
        if (keep[i] && kept < i)
            memcpy(etsp_state_at(table, kept), etsp_state_at(table, i), table->stride);
        kept += keep[i];
    }
    table->size = kept;
}

int64_t etsp_table_truncate(etsp_run *run, etsp_table *table, int count) {
    etsp_heap *heap = &run->context->scratch;
    etsp_keyed *order = ETSP_NEW(heap, etsp_keyed, table->size);
    bool *keep = ETSP_WORKSPACE(run, keep, table->size);
    for (int i = 0; i < table->size; i++) order[i] = (etsp_keyed){etsp_state_at(table, i)->rank, i};
    etsp_select(order, table->size, count);
    for (int k = 0; k < table->size; k++) keep[order[k].index] = k < count;
    int64_t least_dropped = order[count].key;
    run->context->work += 40 * (int64_t)table->size;
    etsp_table_keep(table, keep);
    etsp_free(heap, order);
    return least_dropped;
}

static void reduce_group(etsp_run *run, etsp_table *table, int first, const int *next, bool *keep) {
    etsp_keyed *order = run->keyed.at;
    int count = 0, ends = 0;
    for (int i = first; i >= 0; i = next[i])
        order[count++] = (etsp_keyed){etsp_state_at(table, i)->cost, i};
    if (count < 3) return; /* two different matchings are always independent */
    etsp_sort(order, count);
    const uint8_t **matchings = ETSP_WORKSPACE(run, matchings, count);
    for (int k = 0; k < count; k++)
        matchings[k] = etsp_mates_of(run, etsp_state_at(table, order[k].index));
    uint8_t names[ETSP_MOST_ENDS];
    const uint64_t *ones = etsp_key_of(run, etsp_state_at(table, first));
    ETSP_EACH_BIT(slot, w, run->point_words, ones[w]) names[ends++] = (uint8_t)slot;
    bool *verdict = keep + table->size;
    etsp_reduce(&run->basis, ends, names, count, matchings, run->task->reduce_ends,
                ETSP_REDUCE_FILL, verdict);
    for (int k = 0; k < count; k++) keep[order[k].index] = verdict[k];
}

void etsp_table_reduce(etsp_run *run, etsp_table *table) {
    int size = table->size, words = 2 * run->point_words;
    if (size < 3 || table->most_ends < 4 || run->task->reduce_ends < 4) return;
    uint64_t mask = etsp_clear_cells(run, size);
    int *cells = run->cells.at, *next = ETSP_WORKSPACE(run, links, size);
    for (int i = 0; i < size; i++) {
        const etsp_state *state = etsp_state_at(table, i);
        const uint64_t *key = etsp_key_of(run, state);
        uint64_t at = etsp_hash_words(key, words) & mask;
        for (; cells[at] >= 0; at = (at + 1) & mask) {
            const etsp_state *other = etsp_state_at(table, cells[at]);
            if (!memcmp(key, etsp_key_of(run, other), 8 * (size_t)words) &&
                etsp_alike_on_tight_sets(run, state, other))
                break;
        }
        next[i] = cells[at];
        cells[at] = i;
    }
    bool *keep = memset(ETSP_WORKSPACE(run, keep, 2 * (int64_t)size), true, (size_t)size);
    (void)ETSP_WORKSPACE(run, keyed, size);
    for (uint64_t at = 0; at <= mask; at++)
        if (cells[at] >= 0 && next[cells[at]] >= 0) reduce_group(run, table, cells[at], next, keep);
    etsp_table_keep(table, keep);
    run->result->removed_by_reduce += size - table->size;
    etsp_tick(run->context, 40 * (int64_t)size);
}
