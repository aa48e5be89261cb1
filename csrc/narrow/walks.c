/* A state's key is its partition, and then the mask of its odd slots. Slots are in the order in
 * which their points leave the boundary, last first. So a join keeps the order of both children's
 * slots, and drops only its highest ones. */
#include "narrow/walks.h"

#include "narrow/partitions.h"
#include "narrow/states.h"
#include "support/bits.h"
#include "tables/hierarchy.h"

#define REDUCED_FROM 1.5 /* times the rank. With fewer states of a parity, Reduce finds too few */

typedef struct {
    etsp_narrow_states states;
    int first_source;
    int slots, points[ETSP_MOST_SLOTS], edges_left[ETSP_MOST_SLOTS];
} table;

typedef struct {
    etsp_context *context;
    const etsp_walk_task *task;
    const etsp_graph *graph;
    etsp_walk_result *result;
    int root;
    int64_t last_work;
    int64_t *seniority; /* of each point: a higher one leaves the boundary no sooner */
    table *tables;
    etsp_filler filler;
    etsp_basis basis;
} run;

/* A third use of an edge gains nothing. Nor does a second, outside a least spanning tree: without
 * both uses the degrees stay even, and an edge of the tree, twice, joins the pieces for no more. */
static bool *edges_worth_doubling(const run *r) {
    const etsp_graph *graph = r->graph;
    etsp_keyed *order = ETSP_SCRATCH(r->context, etsp_keyed, graph->edges);
    bool *in_tree = ETSP_SCRATCH(r->context, bool, graph->edges);
    int *parent = etsp_identity(r->context, graph->points);
    for (int e = 0; e < graph->edges; e++) order[e] = (etsp_keyed){r->task->weights[e], e};
    etsp_sort(order, graph->edges);
    for (int k = 0; k < graph->edges; k++) {
        const int *ends = graph->ends + 2 * order[k].index;
        int a = etsp_find(parent, ends[0]), b = etsp_find(parent, ends[1]);
        in_tree[order[k].index] = a != b;
        parent[a] = b;
    }
    return in_tree;
}

/* A point leaves at the lowest node that has all its edges, and ancestors have higher numbers. */
static void rank_points(run *r) {
    etsp_tree tree = etsp_index_hierarchy(r->context, r->graph->edges, r->task->children);
    r->seniority = ETSP_SCRATCH(r->context, int64_t, r->graph->points);
    for (int p = 0; p < r->graph->points; p++) {
        int node = r->graph->arcs[r->graph->start[p]].edge;
        ETSP_EACH_ARC(arc, r->graph, p)
            for (; !etsp_holds_edge(&tree, node, arc->edge); r->context->work += 3)
                node = tree.parent[node];
        r->seniority[p] = (int64_t)node << 32 | p;
    }
}

/* Of a join or a leaf: the slots of all its points, of which the first `kept` stay. */
typedef struct {
    int slots, kept;
    uint64_t kept_bits, dropped_odd;
    bool is_root;
} seam;

/* Takes the points that have no edges left off the node's boundary. */
static seam close_seam(const run *r, int node) {
    table *t = &r->tables[node];
    seam s = {.slots = t->slots, .is_root = node == r->root};
    while (t->slots && !t->edges_left[t->slots - 1]) t->slots--;
    s.kept = t->slots;
    s.kept_bits = etsp_first_slots(s.kept);
    s.dropped_odd = UINT64_MAX << s.kept;
    return s;
}

/* A point that leaves must be even, and connected to one that stays, or at the root to all. */
static inline void offer(run *r, const seam *s, etsp_narrow_state state) {
    if (state.key[1] & s->dropped_odd) return;
    for (int slot = s->kept; slot < s->slots; slot++)
        if (etsp_block_of(state.key[0], slot) >= s->kept + s->is_root) return;
    state.key[0] &= s->kept_bits;
    etsp_offer_state(&r->filler, state);
}

static void fill_leaf(run *r, int edge, int most_uses) {
    table *t = &r->tables[edge];
    const int *ends = r->graph->ends + 2 * edge;
    int senior = r->seniority[ends[1]] > r->seniority[ends[0]];
    for (; t->slots < 2; t->slots++) {
        t->points[t->slots] = ends[senior ^ t->slots];
        t->edges_left[t->slots] = etsp_degree(r->graph, t->points[t->slots]) - 1;
    }
    seam s = close_seam(r, edge);
    etsp_begin_states(&r->filler, 3);
    for (int uses = 0; uses <= most_uses; uses++) {
        uint64_t partition = uses ? 0 : ETSP_SINGLETONS, odd = uses == 1 ? 3 : 0;
        offer(r, &s,
              (etsp_narrow_state){{partition, odd}, uses * r->task->weights[edge], {{uses}}});
    }
}

/* Sets the node's points, and where each child's slots are among them. False if they are too many.
 */
static bool merge_points(run *r, int node, const table *sides[2], int slot_of[2][ETSP_MOST_SLOTS]) {
    table *t = &r->tables[node];
    for (int at[2] = {0, 0}; at[0] < sides[0]->slots || at[1] < sides[1]->slots; t->slots++) {
        if (t->slots == ETSP_MOST_SLOTS) return false;
        int64_t next[2];
        for (int k = 0; k < 2; k++)
            next[k] = at[k] < sides[k]->slots ? r->seniority[sides[k]->points[at[k]]] : -1;
        int point = t->points[t->slots] = (int)(ETSP_MAX(next[0], next[1]) & INT_MAX);
        int degree = t->edges_left[t->slots] = etsp_degree(r->graph, point);
        for (int k = 0; k < 2; k++) {
            if (next[k] < next[!k]) continue;
            t->edges_left[t->slots] -= degree - sides[k]->edges_left[at[k]];
            slot_of[k][at[k]++] = t->slots;
        }
    }
    return true;
}

/* The state in the slots of its parent. */
static inline etsp_narrow_state moved(etsp_narrow_state state, int slots, const int *slot_of) {
    uint64_t partition = ETSP_SINGLETONS, odd = 0;
    for (int slot = 0; slot < slots; slot++) {
        int to = slot_of[slot], block = slot_of[etsp_block_of(state.key[0], slot)];
        partition ^= (uint64_t)(to ^ block) << 4 * to;
        odd |= (state.key[1] >> slot & 1) << to;
    }
    return (etsp_narrow_state){{partition, odd}, state.weight, state.source};
}

/* The lowest bit of each slot that is not the first of its block. */
static inline uint64_t links_of(uint64_t partition) {
    uint64_t differs = partition ^ ETSP_SINGLETONS;
    differs |= differs >> 1;
    return (differs | differs >> 2) & ETSP_EACH_SLOT;
}

/* Returns false if it gives up. */
static bool join(run *r, int node) {
    const int *children = r->task->children + 2 * (node - r->graph->edges);
    const table *sides[2] = {&r->tables[children[0]], &r->tables[children[1]]};
    int slot_of[2][ETSP_MOST_SLOTS], larger = sides[1]->states.size > sides[0]->states.size;
    if (!merge_points(r, node, sides, slot_of)) return false;
    seam s = close_seam(r, node);
    etsp_narrow_states large = sides[larger]->states, small = sides[!larger]->states;
    int dropped = s.slots - s.kept;
    int64_t row_work =
        30 + small.size * (int64_t)(2 + ((25 + 3 * sides[!larger]->slots) >> dropped));
    if (large.size > (r->last_work - r->context->work) / row_work) return false;
    for (int j = 0; j < small.size; j++)
        small.at[j] = moved(small.at[j], sides[!larger]->slots, slot_of[!larger]);
    etsp_begin_states(&r->filler, large.size + large.size / 2);
    for (int i = 0; i < large.size; i++) {
        etsp_narrow_state a = moved(large.at[i], sides[larger]->slots, slot_of[larger]), made;
        made.source.from[larger] = i;
        for (int j = 0; j < small.size; j++) {
            const etsp_narrow_state *b = &small.at[j];
            if ((made.key[1] = a.key[1] ^ b->key[1]) & s.dropped_odd) continue;
            made.key[0] = a.key[0];
            for (uint64_t links = links_of(b->key[0]); links; links &= links - 1) {
                int slot = etsp_lowest_bit(links) / 4;
                made.key[0] = etsp_merge_blocks(made.key[0], slot, etsp_block_of(b->key[0], slot));
            }
            made.weight = a.weight + b->weight;
            made.source.from[!larger] = j;
            offer(r, &s, made);
        }
        etsp_tick(r->context, row_work);
    }
    etsp_free(&r->context->scratch, large.at);
    etsp_free(&r->context->scratch, small.at);
    return true;
}

/* Of the partitions with the same odd slots. Each block has an even number of those, and so has
 * each side in a partition's row. Unless there are none, that is so for only half of the columns.
 */
static int rank_of(int slots, uint64_t odd) { return 1 << (slots - 1 - (odd != 0)); }

static void reduce(run *r, int slots) {
    etsp_context *context = r->context;
    etsp_narrow_states states = r->filler.states;
    if (!r->task->prunes || slots < 4 || states.size < REDUCED_FROM * rank_of(slots, 1)) return;
    int *sizes = ETSP_SCRATCH(context, int, 1 << slots);
    int *ends = ETSP_SCRATCH(context, int, 1 << slots), listed = 0;
    for (int i = 0; i < states.size; i++) sizes[states.at[i].key[1]]++;
    for (int odd = 0; odd < 1 << slots; odd++) {
        if (sizes[odd] < REDUCED_FROM * rank_of(slots, (uint64_t)odd)) sizes[odd] = 0;
        ends[odd] = listed;
        listed += sizes[odd];
    }
    etsp_keyed *order = ETSP_SCRATCH(context, etsp_keyed, listed);
    uint64_t *partitions = ETSP_SCRATCH(context, uint64_t, listed);
    bool *keep = ETSP_SCRATCH(context, bool, states.size + listed), *verdicts = keep + states.size;
    for (int i = 0; i < states.size; i++) {
        uint64_t odd = states.at[i].key[1];
        if (sizes[odd]) order[ends[odd]++] = (etsp_keyed){states.at[i].weight, i};
        else keep[i] = true;
    }
    for (int odd = 0; odd < 1 << slots; odd++) {
        int count = sizes[odd];
        if (!count) continue;
        etsp_keyed *group = order + ends[odd] - count;
        etsp_sort(group, count);
        for (int k = 0; k < count; k++) partitions[k] = states.at[group[k].index].key[0];
        etsp_reduce_partitions(&r->basis, slots, rank_of(slots, (uint64_t)odd), count, partitions,
                               verdicts);
        for (int k = 0; k < count; k++) keep[group[k].index] = verdicts[k];
    }
    etsp_keep_states(&r->filler, keep);
    r->result->removed_by_reduce += states.size - r->filler.states.size;
    context->work += 8 * (int64_t)states.size + 40 * (int64_t)listed + (2 << slots);
    void *used[] = {sizes, ends, order, partitions, keep};
    for (size_t k = 0; k < sizeof used / sizeof *used; k++) etsp_free(&context->scratch, used[k]);
}

static void finish_table(run *r, int node) {
    table *t = &r->tables[node];
    reduce(r, t->slots);
    t->first_source = r->filler.sources.size;
    t->states = etsp_finish_states(&r->filler);
    r->result->states += t->states.size;
    r->result->largest_table = ETSP_MAX(r->result->largest_table, t->states.size);
    r->result->widest_boundary = ETSP_MAX(r->result->widest_boundary, t->slots);
}

static void trace(const run *r, int8_t *uses) {
    int edges = r->graph->edges, *chosen = ETSP_SCRATCH(r->context, int, r->root + 1);
    for (int node = r->root; node >= 0; node--) {
        etsp_source source = r->filler.sources.at[r->tables[node].first_source + chosen[node]];
        if (node < edges) uses[node] = (int8_t)source.from[0];
        for (int side = 0; side < 2 && node >= edges; side++)
            chosen[r->task->children[2 * (node - edges) + side]] = source.from[side];
    }
}

static void find_walk(run *r, int8_t *uses) {
    const etsp_graph *graph = r->graph;
    if (graph->edges < 1) etsp_fail(r->context, ETSP_INVALID);
    for (int p = 0; p < graph->points; p++)
        if (!etsp_degree(graph, p)) return;
    rank_points(r);
    r->tables = ETSP_SCRATCH(r->context, table, r->root + 1);
    const bool *doubled = edges_worth_doubling(r);
    for (int node = 0; node <= r->root; node++) {
        if (node < graph->edges) fill_leaf(r, node, doubled[node] || !r->task->prunes ? 2 : 1);
        else if (!join(r, node)) return;
        finish_table(r, node);
        if (!r->tables[node].states.size) return;
    }
    ETSP_ASSERT(r->tables[r->root].states.size == 1);
    r->result->found = true;
    r->result->weight = r->tables[r->root].states.at[0].weight;
    trace(r, uses);
}

etsp_status etsp_find_walk(etsp_context *context, const etsp_walk_task *task, int8_t *uses,
                           etsp_walk_result *result) {
    run r = {.context = context, .task = task, .graph = task->graph, .result = result};
    r.root = 2 * task->graph->edges - 2;
    r.last_work = context->work + task->most_work;
    r.filler.context = context;
    r.basis.heap = &context->scratch;
    *result = (etsp_walk_result){0};
    ETSP_GUARD(context, find_walk(&r, uses));
}
