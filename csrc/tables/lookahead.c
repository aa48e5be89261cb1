#include "tables/lookahead.h"

enum { CELLS_PER_STATE = 8 }; /* at least, so that few patterns collide */
enum { SIZE_RATIO = 32 }; /* of a neighbour to a join's table. A larger one is not worth reading */
enum { FEWEST_POINTS = 2 }; /* shared. The completion bound does as well for one */

void etsp_drop_outline(etsp_run *run, etsp_table *table) {
    etsp_free(&run->context->scratch, table->outline.rows);
    table->outline = (etsp_outline){0};
}

void etsp_keep_outline(etsp_run *run, etsp_table *table) {
    etsp_drop_outline(run, table);
    if (!run->task->lookahead_from || table->size < run->task->lookahead_from / 4) return;
    int words = 2 * run->point_words;
    uint64_t *row = etsp_resize(&run->context->scratch, NULL, (size_t)table->size,
                                (size_t)(words + 1) * sizeof *row);
    table->outline = (etsp_outline){row, table->size, table->floor};
    for (int i = 0; i < table->size; i++, row += words + 1) {
        const etsp_state *state = etsp_state_at(table, i);
        for (int w = 0; w < words; w++) row[w] = etsp_key_of(run, state)[w];
        row[words] = (uint64_t)(state->slack - table->least_slack);
    }
    run->context->work += 4 * (int64_t)table->size;
}

/* Returns how many there are. */
static int mark_shared_points(etsp_run *run, int node, int other, uint64_t *slots) {
    const etsp_items *points = &run->layout.items[ETSP_POINT];
    int count = 0;
    ETSP_CLEAR(slots, run->point_words);
    const etsp_presence *theirs = points->presences.at + points->start[other];
    const etsp_presence *end = points->presences.at + points->start[other + 1];
    ETSP_EACH_PRESENCE(ours, points, node) {
        while (theirs < end && theirs->item < ours->item) theirs++;
        if (theirs == end) break;
        if (theirs->item == ours->item &&
            theirs->missing + ours->missing == etsp_degree(run->graph, ours->item)) {
            etsp_set_bit(slots, points->slot[ours->item]);
            count++;
        }
    }
    run->context->work += 100;
    return count;
}

static uint8_t shifted(const etsp_lookahead *ahead, int64_t excess) {
    return (uint8_t)ETSP_MIN(excess >> ahead->shift, UINT8_MAX);
}

static void add_neighbour(etsp_run *run, const etsp_table *table, etsp_lookahead *ahead) {
    const etsp_outline *outline = &table->outline;
    const uint64_t *points = ahead->neighbours[ahead->count].points;
    int bits = 1, words = run->point_words;
    while ((int64_t)1 << bits < CELLS_PER_STATE * (int64_t)outline->size) bits++;
    ETSP_RESERVE(&run->context->scratch, run->excesses, 1 << bits);
    uint8_t *cells = run->excesses.at + run->excesses.size;
    memset(cells, shifted(ahead, outline->floor - table->least_slack), (size_t)1 << bits);
    uint32_t complete = 0;
    ETSP_EACH_BIT(slot, w, words, points[w])
        complete += 2 * (ahead->weights[slot] = (uint32_t)etsp_mix((uint64_t)slot + 1));
    const uint64_t *row = outline->rows;
    for (int i = 0; i < outline->size; i++, row += 2 * words + 1) {
        uint8_t *cell = cells + ((complete - etsp_hash_at(ahead, points, row)) >> (32 - bits));
        *cell = ETSP_MIN(*cell, shifted(ahead, (int64_t)row[2 * words]));
    }
    ahead->neighbours[ahead->count].first = run->excesses.size;
    ahead->neighbours[ahead->count++].unused_bits = 32 - bits;
    run->excesses.size += 1 << bits;
    run->context->work += 15 * (int64_t)outline->size;
}

void etsp_look_ahead(etsp_run *run, int node, int states, etsp_lookahead *ahead) {
    ahead->count = ahead->shift = run->excesses.size = 0;
    ahead->words = run->point_words;
    if (!run->task->lookahead_from || states < run->task->lookahead_from) return;
    while ((run->budget - run->outside) >> ahead->shift >= UINT8_MAX) ahead->shift++;
    int root = 2 * run->graph->edges - 2;
    for (int at = node; at != root && ahead->count < ETSP_MOST_NEIGHBOURS;
         at = run->tree.parent[at]) {
        int other = etsp_sibling_of(run, at);
        const etsp_table *table = &run->tables[other];
        if (table->outline.size && table->outline.size <= SIZE_RATIO * (int64_t)states &&
            mark_shared_points(run, node, other, ahead->neighbours[ahead->count].points) >=
                FEWEST_POINTS)
            add_neighbour(run, table, ahead);
    }
    ahead->cells = run->excesses.at;
}
