/* Minimum cuts by contraction, after Padberg and Rinaldi (1990), and Nagamochi and Ibaraki (1992).
 * Two nodes are merged only if some violated cut keeps them together, or one has been recorded
 * already. */
#include "cuts/separate.h"
#include "cuts/shrink.h"

/* The value across a cut below which it counts as violated; well clear of the LP's tolerance. */
#define VIOLATED (2 - 1e-4)

typedef struct {
    etsp_context *context;
    etsp_shrinker shrinker;
    etsp_frontier frontier;
    etsp_numbering seen;
    etsp_ints side; /* the points of the cut that is being recorded */
    etsp_ints *records;
    int *nodes, *order;
    bool *member;
    etsp_ints pairs;
    int outside;
} finder;

/* Whether a cut is to be written as the other points than these. */
static bool is_wrong_side(const finder *f, const int *members, int size) {
    int n = f->shrinker.points;
    if (f->outside < 0 && 2 * size != n) return 2 * size > n;
    int named = ETSP_MAX(f->outside, 0);
    bool holds_it = false;
    for (int k = 0; k < size; k++) holds_it |= members[k] == named;
    return holds_it == (named == f->outside);
}

/* Records the cut around the given nodes, by the side without the outside, or else the smaller. */
static void record(finder *f, const int *nodes, int count) {
    etsp_heap *heap = &f->context->scratch;
    f->side.size = 0;
    for (int k = 0; k < count; k++) etsp_append_members(&f->shrinker, nodes[k], &f->side);
    int *members = f->side.at, size = f->side.size, n = f->shrinker.points;
    if (is_wrong_side(f, members, size)) {
        ETSP_RESERVE(heap, f->side, n);
        members = f->side.at;
        for (int k = 0; k < size; k++) f->member[members[k]] = true;
        size = 0;
        for (int p = 0; p < n; p++) {
            if (!f->member[p]) members[size++] = p;
            f->member[p] = false;
        }
    }
    uint64_t hash = 0;
    for (int k = 0; k < size; k++) hash += etsp_mix((uint64_t)members[k] + 1);
    if (size > 2 && etsp_is_new(heap, &f->seen, hash)) {
        etsp_begin_subtour(heap, f->records, size);
        ETSP_APPEND(heap, *f->records, members, size);
    }
    etsp_tick(f->context, 10 * (int64_t)size);
}

static void merge(finder *f, int node, int other) {
    const double *crossing = f->shrinker.crossing;
    double before = ETSP_MIN(crossing[node], crossing[other]);
    etsp_merge(&f->shrinker, node, other);
    if (crossing[node] < VIOLATED && (before >= VIOLATED || crossing[node] < before - 1e-3))
        record(f, &node, 1);
}

/* A node that sends half of its value to one neighbour can follow it to its side of any cut. */
static void merge_heavy_links(finder *f, int count) {
    etsp_shrinker *s = &f->shrinker;
    for (int k = 0; k < count; k++) {
        int node = f->nodes[k];
        if (s->parent[node] != node) continue;
        etsp_gather(s, node);
        while (s->nodes > 2) {
            int other = -1;
            ETSP_EACH_LINK(link, s, node)
                if (2 * link->value >= ETSP_MIN(s->crossing[node], s->crossing[link->to]) - 1e-9 &&
                    s->crossing[link->to] >= VIOLATED)
                    other = link->to;
            if (other < 0 || s->crossing[node] < VIOLATED) break;
            merge(f, node, other);
        }
    }
}

/* Orders the nodes by maximum adjacency. No cut below a node's attachment at that moment parts it
 * from the node that it was reached from, nor the last node from the one before it. */
static void merge_by_ordering(finder *f, int count) {
    etsp_shrinker *s = &f->shrinker;
    etsp_frontier *frontier = &f->frontier;
    for (int k = 0; k < count; k++) frontier->attachment[f->nodes[k]] = 0;
    double crossing = 0, least = VIOLATED, attachment;
    int best = 0, unreached = 0;
    f->pairs.size = 0;
    etsp_attach(frontier, f->nodes[etsp_random_below(f->context, count)], 0);
    for (int size = 1; size <= count; size++) {
        while (!frontier->size) etsp_attach(frontier, f->nodes[unreached++], 0);
        int node = f->order[size - 1] = etsp_take_most_attached(frontier, &attachment);
        etsp_gather(s, node);
        crossing += s->crossing[node] - 2 * attachment;
        if (crossing < least && size < count) {
            least = crossing;
            best = size;
        }
        ETSP_EACH_LINK(link, s, node) {
            etsp_attach(frontier, link->to, link->value);
            if (frontier->attachment[link->to] < VIOLATED) continue;
            ETSP_PUSH(&f->context->scratch, f->pairs, node);
            ETSP_PUSH(&f->context->scratch, f->pairs, link->to);
        }
        etsp_tick(f->context, 60);
    }
    if (best) record(f, f->order, best);
    ETSP_APPEND(&f->context->scratch, f->pairs, f->order + count - 2, 2);
    for (int k = 0; k < f->pairs.size; k += 2) {
        int a = etsp_find(s->parent, f->pairs.at[k]), b = etsp_find(s->parent, f->pairs.at[k + 1]);
        if (a != b && s->nodes > 2) merge(f, a, b);
    }
}

static int drop_merged(finder *f, int count) {
    int kept = 0;
    for (int k = 0; k < count; k++)
        if (f->shrinker.parent[f->nodes[k]] == f->nodes[k]) f->nodes[kept++] = f->nodes[k];
    return kept;
}

static void separate(finder *f, const etsp_graph *graph, const double *values) {
    int count = graph->points;
    etsp_shrinker_init(&f->shrinker, f->context, graph, values);
    etsp_frontier_init(&f->frontier, f->context, count);
    f->nodes = etsp_identity(f->context, count);
    f->order = ETSP_SCRATCH(f->context, int, count);
    f->member = ETSP_SCRATCH(f->context, bool, count);
    for (int round = 0; count > 2; round++) {
        merge_heavy_links(f, count);
        count = drop_merged(f, count);
        /* Once there are cuts, exactness is not needed, and the later ones are large unions. */
        if (count <= 2 || (f->records->size && round > 0)) break;
        merge_by_ordering(f, count);
        count = drop_merged(f, count);
    }
}

/* It finds a violated one if there is any. */
void etsp_separate_subtours(etsp_context *context, const etsp_cut_search *search,
                            etsp_found_cuts *found) {
    finder f = {.context = context, .records = &found->records, .outside = etsp_outside_of(search)};
    separate(&f, search->graph, search->values);
}
