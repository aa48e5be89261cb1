/* The smaller table is grouped by the degrees of the points that leave the
 * boundary, and sorted by slack. Each state of the larger one scans the group that completes those
 * degrees, until the budget is spent. */
#include "tables/join.h"

#include "tables/exchanges.h"
#include "tables/lookahead.h"
#include "tables/moves.h"
#include "tables/sieve.h"
#include "tables/traceback.h"

enum { POINT_WORDS = ETSP_MOST_POINT_WORDS };

typedef struct {
    etsp_run *run;
    int node;
    const etsp_table *large, *small;
    bool swapped; /* `large` is the second child */
    etsp_table *out;
    uint64_t leaving[POINT_WORDS], shared[POINT_WORDS], own[POINT_WORDS], open[POINT_WORDS];
    uint64_t *closing_sets, *closing_cuts;
    bool covers_all;
    etsp_completion completion;
    etsp_sieve sieve;
    etsp_lookahead ahead;
    int64_t limit; /* on the slack of a tour */
    uint64_t cell_mask;
    etsp_paths large_paths;
} join;

/* Adds the counts of two states into `out`, pays for what carries over, and checks the items that
 * close: in every tour a set ends at 2 and a parity cut at 1. */
static inline bool add_counts(const join *j, const uint64_t *a, const uint64_t *b, uint64_t *out,
                              int64_t *slack) {
    const etsp_run *run = j->run;
    const etsp_layout *layout = &run->layout;
    int set_words = run->set_words;
    uint64_t *cuts = out + 2 * set_words, wrong = 0;
    for (int w = 0; w < run->cut_words; w++) cuts[w] = a[2 * set_words + w] ^ b[2 * set_words + w];
    ETSP_EACH_BIT(slot, w, run->cut_words, a[2 * set_words + w] & b[2 * set_words + w])
        *slack += etsp_carry(layout, cuts, run->cut_at[slot]);
    for (int w = 0; w < set_words; w++) {
        uint64_t a1 = a[w], a2 = a[set_words + w], b1 = b[w], b2 = b[set_words + w];
        uint64_t one = a1 ^ b1, two = (a1 & b1) | ((a2 | b2) & ~one);
        uint64_t carry = (a2 & (b1 | b2)) | (b2 & a1);
        wrong |= (j->closing_sets[w] & ~two) | (run->tight[w] & carry);
        out[w] = one;
        out[set_words + w] = two & ~j->closing_sets[w];
        for (; carry; carry &= carry - 1) {
            int set = run->set_at[64 * w + etsp_lowest_bit(carry)];
            *slack += layout->set_price[set];
            for (int k = layout->parent_start[set]; k < layout->parent_start[set + 1]; k++)
                *slack += etsp_raise_count(layout, cuts, layout->parents[k]);
        }
    }
    for (int w = 0; w < run->cut_words; w++) {
        wrong |= j->closing_cuts[w] & ~cuts[w];
        cuts[w] &= ~j->closing_cuts[w];
    }
    return !wrong;
}

static inline void unpack(const etsp_run *run, const etsp_table *table, const etsp_state *state,
                          etsp_paths *p) {
    const uint64_t *ones = etsp_key_of(run, state);
    const uint8_t *mates = etsp_mates_of(run, state), *end_arcs = mates + 8 * table->end_words;
    ETSP_EACH_BIT(slot, w, run->point_words, ones[w]) {
        p->mate[slot] = *mates++;
        p->end_arc[slot] = *end_arcs++;
    }
}

typedef enum { PATHS, ONE_CYCLE, REJECTED } shape;

/* Writes the matching and the end arcs of the union of two partial solutions. */
static inline shape link_paths(join *j, const uint64_t *large_ones, const etsp_state *small,
                               etsp_state *out) {
    etsp_run *run = j->run;
    int words = run->point_words, cycles = 0;
    const uint64_t *small_ones = etsp_key_of(run, small), *ones = etsp_key_of(run, out);
    etsp_paths p, q;
    unpack(run, j->small, small, &q);
    uint64_t meeting[POINT_WORDS];
    for (int w = 0; w < words; w++) {
        meeting[w] = large_ones[w] & small_ones[w];
        memcpy(p.mate + 64 * w, j->large_paths.mate + 64 * w, 64);
        memcpy(p.end_arc + 64 * w, j->large_paths.end_arc + 64 * w, 64);
    }
    if (run->prover)
        ETSP_EACH_BIT(slot, w, words, meeting[w])
            if (!etsp_may_meet(run, slot, meeting, &p, &q)) {
                run->result->removed_by_exchanges++;
                return REJECTED;
            }
    ETSP_EACH_BIT(a, w, words, small_ones[w]) {
        int b = q.mate[a];
        bool a_meets = etsp_has_bit(large_ones, a);
        if (!a_meets) p.end_arc[a] = q.end_arc[a];
        if (b > a) continue;
        bool b_meets = etsp_has_bit(large_ones, b);
        int from = a_meets ? p.mate[a] : a, to = b_meets ? p.mate[b] : b;
        cycles += from == b;
        p.mate[from] = (uint8_t)to;
        p.mate[to] = (uint8_t)from;
        if (run->prover && (a_meets || b_meets) && from != b &&
            etsp_end_arcs_conflict(run, &p, from, to)) {
            run->result->removed_by_exchanges++;
            return REJECTED;
        }
    }
    if (cycles) {
        /* A cycle may close only through all points: none is left open, and none is untouched. */
        for (int w = 0; w < words; w++)
            if (ones[words + w] != j->open[w]) return REJECTED;
        return cycles == 1 && j->covers_all ? ONE_CYCLE : REJECTED;
    }
    uint8_t *mates = etsp_mates_of(run, out), *end_arcs = mates + 8 * j->out->end_words;
    for (int w = 0; w < 2 * j->out->end_words; w++) ((uint64_t *)mates)[w] = 0;
    ETSP_EACH_BIT(slot, w, words, ones[w]) {
        *mates++ = p.mate[slot];
        *end_arcs++ = p.end_arc[slot];
    }
    return PATHS;
}

static inline int *cell_for(const join *j, const etsp_state *state) {
    const etsp_run *run = j->run;
    int words = 2 * run->point_words + j->out->end_words;
    const uint64_t *key = etsp_key_of(run, state);
    for (uint64_t at = etsp_hash_words(key, words);; at++) {
        int *cell = &run->cells.at[at & j->cell_mask], w = 0;
        if (*cell < 0) return cell;
        const uint64_t *other = etsp_key_of(run, etsp_state_at(j->out, *cell));
        while (w < words && key[w] == other[w]) w++;
        if (w == words && etsp_alike_on_tight_sets(run, state, etsp_state_at(j->out, *cell)))
            return cell;
    }
}

static void truncate_output(join *j) {
    etsp_run *run = j->run;
    int64_t dropped = etsp_table_truncate(run, j->out, run->room), searched = dropped - 1;
    if (run->regional) {
        j->out->floor = ETSP_MIN(j->out->floor, dropped);
        return;
    }
    /* Dropping a state gives up the proof for all tours with at least its rank. */
    j->limit = ETSP_MIN(j->limit, searched);
    run->result->searched = ETSP_MIN(run->result->searched, searched);
    run->budget = ETSP_MIN(run->budget, ETSP_MAX(searched, 0));
}

static void make_room(join *j) {
    etsp_run *run = j->run;
    etsp_table *out = j->out;
    int64_t most = run->room + (int64_t)run->room / 2 + 2;
    if (out->capacity >= most) {
        truncate_output(j);
    } else {
        out->capacity = (int)ETSP_MIN(3 * (int64_t)out->capacity, most);
        out->states =
            etsp_resize(&run->context->scratch, out->states, (size_t)out->capacity, out->stride);
    }
    j->cell_mask = etsp_clear_cells(run, out->capacity);
    for (int i = 0; i < out->size; i++) *cell_for(j, etsp_state_at(out, i)) = i;
    run->context->work += 20 * (int64_t)out->size;
}

/* `ahead` is the lookahead's bound on the slack outside. */
static inline void combine(join *j, int large_index, int small_index, int64_t least_completion,
                           int64_t ahead, bool *unpacked) {
    etsp_run *run = j->run;
    int words = run->point_words;
    const etsp_state *a = etsp_state_at(j->large, large_index),
                     *b = etsp_state_at(j->small, small_index);
    const uint64_t *a_key = etsp_key_of(run, a), *b_key = etsp_key_of(run, b);
    etsp_state *out = etsp_state_at(j->out, j->out->size);
    uint64_t *key = etsp_key_of(run, out), too_many = 0;
    for (int w = 0; w < words; w++) {
        uint64_t a1 = a_key[w], a2 = a_key[words + w], b1 = b_key[w], b2 = b_key[words + w];
        too_many |= (a2 & (b1 | b2)) | (b2 & a1);
        key[w] = a1 ^ b1;
        key[words + w] = (a2 | b2 | (a1 & b1)) & j->open[w];
    }
    run->context->work += 8;
    if (too_many) return;
    int64_t slack = a->slack + b->slack,
            completion = least_completion + etsp_shortfall(&j->sieve, words, a_key, b_key);
    int64_t outside = j->completion.distant + ETSP_MAX(completion, j->completion.adjacent);
    outside = ETSP_MAX(outside, ahead);
    run->context->work += 25;
    if (slack + outside > j->limit || !add_counts(j, a->words, b->words, out->words, &slack) ||
        slack + outside > j->limit || slack >= j->out->floor)
        return;
    if (!*unpacked) {
        unpack(run, j->large, a, &j->large_paths);
        *unpacked = true;
    }
    run->context->work += 80 + 30 * j->out->end_words;
    shape made = link_paths(j, a_key, b, out);
    if (made == REJECTED) return;
    out->cost = a->cost + b->cost;
    out->slack = slack;
    out->rank = run->regional ? slack : slack + outside;
    out->origin.from[j->swapped] = large_index;
    out->origin.from[!j->swapped] = small_index;
    if (made == ONE_CYCLE) {
        etsp_record_tour(run, j->node, out->origin, out->cost);
        j->limit = ETSP_MIN(j->limit, run->budget);
        return;
    }
    int *cell = cell_for(j, out);
    if (*cell >= 0 && out->cost >= etsp_state_at(j->out, *cell)->cost) return;
    if (run->edge_words &&
        !etsp_join_marks(run, j->node, j->swapped ? b : a, j->swapped ? a : b, out)) {
        run->result->removed_by_exchanges++;
    } else if (*cell < 0) {
        *cell = j->out->size++;
        if (j->out->size == j->out->capacity) make_room(j);
    } else {
        memcpy(etsp_state_at(j->out, *cell), out, j->out->stride);
    }
}

/* The degrees at the leaving points: those that a state has, or those that would complete them. */
static inline uint64_t pattern_hash(const join *j, const uint64_t *key, bool completing,
                                    uint64_t *pattern) {
    int words = j->run->point_words;
    for (int w = 0; w < words; w++) {
        pattern[w] = key[w] & j->leaving[w];
        pattern[words + w] =
            (completing ? ~(key[w] | key[words + w]) : key[words + w]) & j->leaving[w];
    }
    return etsp_hash_words(pattern, 2 * words);
}

/* The cell that holds the first place, in `order`, of the group with the pattern. */
static inline int *group_cell(const join *j, int *cells, uint64_t mask, const etsp_keyed *order,
                              const uint64_t *key, bool completing) {
    int words = j->run->point_words;
    uint64_t pattern[2 * POINT_WORDS];
    for (uint64_t at = pattern_hash(j, key, completing, pattern);; at++) {
        int *cell = &cells[at & mask];
        if (*cell < 0) return cell;
        const uint64_t *other = etsp_key_of(j->run, etsp_state_at(j->small, order[*cell].index));
        uint64_t differs = 0;
        for (int w = 0; w < words; w++)
            differs |=
                ((other[w] ^ pattern[w]) | (other[words + w] ^ pattern[words + w])) & j->leaving[w];
        if (!differs) return cell;
    }
}

static inline int64_t most_slack(const join *j) {
    return ETSP_MIN(j->out->floor - 1, j->limit - j->run->outside);
}

/* Lists the partners group by group, each in the `order` of their slack. `next` links a group's
 * places in that order, and then has, at the first, where the group begins. */
static const etsp_partner *list_partners(join *j, const etsp_keyed *order, const int *cells,
                                         uint64_t mask, int *next) {
    etsp_run *run = j->run;
    etsp_partner *partners = ETSP_WORKSPACE(run, partners, j->small->size);
    int count = 0;
    for (uint64_t cell = 0; cell <= mask; cell++) {
        if (cells[cell] < 0) continue;
        int begin = count;
        for (int k = cells[cell]; k >= 0; k = next[k]) {
            const uint64_t *key = etsp_key_of(run, etsp_state_at(j->small, order[k].index));
            etsp_summary summary = etsp_summarise(&j->sieve, run->point_words, key, j->open);
            partners[count++] = (etsp_partner){order[k].key,
                                               order[k].key + summary.completion,
                                               summary.has,
                                               order[k].index,
                                               0,
                                               etsp_hash_degrees(&j->ahead, key)};
        }
        partners[begin].end = count;
        next[cells[cell]] = begin;
    }
    return partners;
}

static inline void meet_group(join *j, int index, const etsp_partner *first,
                              const etsp_partner *end) {
    etsp_run *run = j->run;
    const etsp_state *state = etsp_state_at(j->large, index);
    int64_t slack = most_slack(j) - state->slack;
    if (first->slack > slack) return;
    const uint64_t *key = etsp_key_of(run, state);
    etsp_summary summary = etsp_summarise(&j->sieve, run->point_words, key, j->open);
    etsp_hashes hashes = etsp_hash_degrees(&j->ahead, key);
    run->context->work += 10 * j->ahead.count;
    int64_t completion = j->sieve.base + summary.completion;
    int64_t paid = state->slack + completion + j->completion.distant;
    int64_t left = j->limit - paid;
    bool unpacked = false;
    const etsp_partner *partner = first;
    for (; partner < end && partner->slack <= slack; partner++) {
        if ((partner->least > left) | ((partner->degrees & summary.bars) != 0)) continue;
        int64_t ahead = run->outside + etsp_excess_ahead(&j->ahead, hashes, partner->hashes);
        run->context->work += 2 * j->ahead.count;
        if (state->slack + partner->slack + ahead > j->limit) continue;
        combine(j, index, partner->index, completion + partner->least - partner->slack, ahead,
                &unpacked);
        slack = most_slack(j) - state->slack;
        left = j->limit - paid;
    }
    run->context->work += 2 * (partner - first);
}

static void scan(join *j) {
    etsp_run *run = j->run;
    int size = j->small->size;
    etsp_keyed *order = ETSP_WORKSPACE(run, keyed, size);
    for (int i = 0; i < size; i++) order[i] = (etsp_keyed){etsp_state_at(j->small, i)->slack, i};
    etsp_sort(order, size);
    uint64_t mask = 7;
    while (mask < 2 * (uint64_t)size) mask = 2 * mask + 1;
    int *groups =
        memset(ETSP_WORKSPACE(run, groups, (int64_t)mask + 1), -1, (mask + 1) * sizeof(int));
    int *next = ETSP_WORKSPACE(run, links, size);
    for (int k = size - 1; k >= 0; k--) {
        const uint64_t *key = etsp_key_of(run, etsp_state_at(j->small, order[k].index));
        int *cell = group_cell(j, groups, mask, order, key, false);
        next[k] = *cell;
        *cell = k;
    }
    const etsp_partner *partners = list_partners(j, order, groups, mask, next);
    run->context->work += 100 * (int64_t)size;
    j->cell_mask = etsp_clear_cells(run, j->out->capacity);
    for (int i = 0; i < j->large->size && run->context->work < run->last_work; i++) {
        const uint64_t *key = etsp_key_of(run, etsp_state_at(j->large, i));
        int k = *group_cell(j, groups, mask, order, key, true);
        etsp_tick(run->context, 40);
        if (k >= 0) meet_group(j, i, partners + next[k], partners + partners[next[k]].end);
    }
}

static void mark_closing(etsp_run *run, int kind, int node, int *item_at, uint64_t *closing) {
    const etsp_items *items = &run->layout.items[kind];
    ETSP_CLEAR(closing, items->words);
    ETSP_EACH_PRESENCE(p, items, node) {
        item_at[items->slot[p->item]] = p->item;
        if (!p->missing) etsp_set_bit(closing, items->slot[p->item]);
    }
}

static void mark_tight(etsp_run *run, int node) {
    const etsp_items *sets = &run->layout.items[ETSP_SET];
    ETSP_CLEAR(run->tight, sets->words);
    for (int k = 0; k < run->layout.tight.size; k++)
        ETSP_EACH_PRESENCE(p, sets, node)
            if (p->item == run->layout.tight.at[k]) etsp_set_bit(run->tight, sets->slot[p->item]);
}

/* Sorts the points into leaving, shared and own; returns how many stay on the boundary. */
static int classify_points(join *j, const int *children) {
    etsp_run *run = j->run;
    const etsp_items *points = &run->layout.items[ETSP_POINT];
    uint64_t in_child[2][POINT_WORDS] = {{0}};
    int boundary = 0, leaving = 0;
    mark_closing(run, ETSP_POINT, j->node, run->point_at, j->leaving);
    for (int side = 0; side < 2; side++)
        ETSP_EACH_PRESENCE(p, points, children[side])
            if (p->missing) etsp_set_bit(in_child[side], points->slot[p->item]);
    for (int w = 0; w < run->point_words; w++) {
        j->own[w] = in_child[0][w] ^ in_child[1][w];
        j->shared[w] = in_child[0][w] & in_child[1][w] & ~j->leaving[w];
        j->open[w] = j->own[w] | j->shared[w];
        boundary += etsp_count_bits(j->open[w]);
        leaving += etsp_count_bits(j->leaving[w]);
    }
    j->out->covered = j->large->covered + j->small->covered + leaving;
    j->covers_all = j->out->covered + boundary == run->graph->points;
    return boundary;
}

void etsp_join(etsp_run *run, int node) {
    const int *children = etsp_children_of(run, node);
    join j;
    j.run = run;
    j.node = node;
    j.out = &run->tables[node];
    j.limit = run->budget;
    j.swapped = run->tables[children[1]].size > run->tables[children[0]].size;
    j.large = &run->tables[children[j.swapped]];
    j.small = &run->tables[children[!j.swapped]];
    j.out->size = 0;
    j.out->floor =
        ETSP_MIN(j.large->floor + j.small->least_slack, j.small->floor + j.large->least_slack);
    j.closing_sets = run->masks.at;
    j.closing_cuts = j.closing_sets + run->set_words;
    mark_closing(run, ETSP_SET, node, run->set_at, j.closing_sets);
    mark_closing(run, ETSP_CUT, node, run->cut_at, j.closing_cuts);
    mark_tight(run, node);
    int boundary = classify_points(&j, children);
    run->result->widest_boundary = ETSP_MAX(run->result->widest_boundary, boundary);
    etsp_bound_completion(run, node, &j.completion);
    etsp_make_sieve(&j.sieve, &j.completion, run->point_words, j.own, j.shared);
    etsp_look_ahead(run, node, j.large->size, &j.ahead);
    int64_t guess = ETSP_MIN(2 * (int64_t)j.large->size + 8, run->room + 2);
    etsp_table_init(run, j.out, ETSP_MIN(boundary, j.large->most_ends + j.small->most_ends),
                    (int)guess);
    j.out->most_ends = ETSP_MIN(boundary, j.large->most_ends + j.small->most_ends);
    scan(&j);
    etsp_table_reduce(run, j.out);
    if (j.out->size > run->room) truncate_output(&j);
    run->context->work += 400;
}
