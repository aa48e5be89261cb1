#include "cuts/tight_sets.h"

#include <math.h>

#include "support/bits.h"

#define ONE (1 - ETSP_VALUE_TOLERANCE)
enum { UNIT = 1 << 16 };     /* the value 1, where values are whole numbers */
#define LARGEST_SURPLUS 0.45 /* a larger one leaves little room for a violation */
/* For each unit of effort: sets for each node, and the nodes that most sets grow to. Elimination
 * takes time in the number of sets, and most teeth of violated cuts are small. */
enum { SETS_PER_NODE = 6, GROWTH_PER_EFFORT = 9 };
#define SEEDS_PER_EFFORT 0.45 /* of the nodes. Neighbours mostly grow the same sets */
/* At no effort: the share of the nodes that are seeds, and the nodes that a set grows to. */
#define QUICK_SEEDS 0.17
enum { QUICK_GROWTH = 5 };

/* Merges two nodes joined by value 1 if a third is joined to the pair by value 1 as well. This
 * rule of Padberg and Groetschel (1985) turns each path of 1-edges into one edge. */
static bool shrink_once(etsp_shrinker *s, int node, int outside, double *total) {
    etsp_gather(s, node);
    ETSP_EACH_LINK(link, s, node) {
        if (link->value < ONE || link->to == outside) continue;
        int other = link->to;
        bool safe = false;
        etsp_gather(s, other);
        ETSP_EACH_LINK(a, s, node) {
            total[a->to] = a->value;
            safe |= a != link && a->value >= ONE;
        }
        ETSP_EACH_LINK(b, s, other) safe |= b->to != node && total[b->to] + b->value >= ONE;
        ETSP_EACH_LINK(a, s, node) total[a->to] = 0;
        if (!safe) continue;
        etsp_merge(s, node, other);
        return true;
    }
    return false;
}

void etsp_shrink_support(etsp_support *support, etsp_context *context, const etsp_graph *graph,
                         const double *values, int outside) {
    etsp_shrinker *s = &support->shrinker;
    int n = graph->points, nodes = 0, edges = 0;
    memset(support, 0, sizeof *support);
    etsp_shrinker_init(s, context, graph, values);
    double *total = ETSP_SCRATCH(context, double, n);
    for (int before = n + 1; s->nodes < before;) {
        before = s->nodes;
        for (int p = 0; p < n - (outside >= 0); p++)
            while (s->parent[p] == p && s->nodes > 3 && shrink_once(s, p, outside, total))
                etsp_tick(context, 50);
    }
    support->root = ETSP_SCRATCH(context, int, s->nodes);
    support->node_of = ETSP_SCRATCH(context, int, n);
    for (int p = 0; p < n; p++)
        if (s->parent[p] == p) support->root[support->node_of[p] = nodes++] = p;
    for (int p = 0; p < n; p++) support->node_of[p] = support->node_of[etsp_find(s->parent, p)];
    support->outside = outside < 0 ? -1 : nodes - 1;
    int *ends = ETSP_SCRATCH(context, int, 2 * graph->edges);
    support->values = ETSP_SCRATCH(context, double, graph->edges);
    for (int node = 0; node < nodes; node++) {
        etsp_gather(s, support->root[node]);
        ETSP_EACH_LINK(link, s, support->root[node]) {
            if (support->node_of[link->to] < node) continue;
            ends[2 * edges] = node;
            ends[2 * edges + 1] = support->node_of[link->to];
            support->values[edges++] = link->value;
        }
    }
    etsp_graph_build(&context->scratch, &support->graph, nodes, edges, ends);
    support->words = etsp_words_for(nodes);
}

typedef struct {
    etsp_support *support;
    etsp_context *context;
    int nodes;
    uint64_t *set, *node_hash, all_hash;
    etsp_words hashes;
    etsp_ints sizes;
    etsp_numbering seen;
} lister;

static void offer(lister *l, const uint64_t *set, int size, uint64_t hash, double surplus) {
    etsp_support *support = l->support;
    etsp_heap *heap = &l->context->scratch;
    if (surplus > LARGEST_SURPLUS || size < 3 || size > l->nodes - 3) return;
    uint64_t other_hash = hash ^ l->all_hash;
    if (!etsp_is_new(heap, &l->seen, ETSP_MIN(hash, other_hash))) return;
    ETSP_APPEND(heap, support->sets, set, support->words);
    if (2 * size > l->nodes && support->outside < 0) {
        uint64_t *stored = support->sets.at + support->sets.size - support->words;
        for (int w = 0; w < support->words; w++) stored[w] = ~stored[w];
        stored[support->words - 1] &= UINT64_MAX >> (-l->nodes & 63);
        size = l->nodes - size;
        hash = other_hash;
    }
    ETSP_PUSH(heap, support->surplus, ETSP_MAX(surplus, 0.0));
    ETSP_PUSH(heap, l->hashes, hash);
    ETSP_PUSH(heap, l->sizes, size);
    l->context->work += 40;
}

static double attachment_to(const etsp_support *support, const uint64_t *set, int node) {
    double total = 0;
    ETSP_EACH_ARC(arc, &support->graph, node)
        total += etsp_has_bit(set, arc->to) * support->values[arc->edge];
    return total;
}

/* The nodes beside a growing set. They are so few that a plain list beats a heap. */
typedef struct {
    int *members, *nodes;
    int *attachments; /* of the listed nodes, in units */
    int *place;       /* of each node in the list, from 1 on. One that may not be taken has -1 */
    int *value;       /* of each edge, in units */
} fringe;

static fringe new_fringe(const lister *l) {
    const etsp_support *support = l->support;
    fringe r = {.members = ETSP_SCRATCH(l->context, int, l->nodes)};
    r.nodes = ETSP_SCRATCH(l->context, int, l->nodes + 3) + 1;
    r.attachments = ETSP_SCRATCH(l->context, int, l->nodes + 3) + 1;
    r.place = ETSP_SCRATCH(l->context, int, l->nodes);
    r.value = ETSP_SCRATCH(l->context, int, support->graph.edges);
    for (int e = 0; e < support->graph.edges; e++)
        r.value[e] = (int)(ETSP_MIN(support->values[e], 2) * UNIT);
    if (support->outside >= 0) r.place[support->outside] = -1;
    return r;
}

/* The latest of the most attached. */
static inline int most_attached(const fringe *r, int listed) {
    int64_t best = 0;
    for (int k = 1; k <= listed; k++) best = ETSP_MAX(best, (int64_t)r->attachments[k] << 32 | k);
    return (int)(best & INT_MAX);
}

/* Every node has value 2 around it, so adding one changes the surplus by 1 - its attachment. */
static void grow_from(lister *l, fringe r, int seed, int limit) {
    const etsp_support *support = l->support;
    int size = 0, listed = 1, surplus = -UNIT;
    uint64_t hash = 0;
    ETSP_CLEAR(l->set, support->words);
    r.nodes[1] = seed;
    r.attachments[1] = 0;
    while (listed && size < limit && surplus < 2 * UNIT) {
        int place = most_attached(&r, listed), node = r.members[size++] = r.nodes[place];
        surplus += UNIT - r.attachments[place];
        r.attachments[place] = r.attachments[listed];
        r.place[r.nodes[place] = r.nodes[listed--]] = place;
        r.place[node] = -1;
        etsp_set_bit(l->set, node);
        hash ^= l->node_hash[node];
        if (surplus <= LARGEST_SURPLUS * UNIT) offer(l, l->set, size, hash, (double)surplus / UNIT);
        /* Without branches: a node that may not be taken is written to the unused place -1. */
        ETSP_EACH_ARC(arc, &support->graph, node) {
            int is_new = !r.place[arc->to];
            r.attachments[-1] = r.attachments[listed + 1] = 0;
            listed += is_new;
            int at = r.place[arc->to] += is_new * listed;
            r.nodes[at] = arc->to;
            r.attachments[at] += r.value[arc->edge];
        }
    }
    for (int k = 1; k <= listed; k++) r.place[r.nodes[k]] = 0;
    for (int k = 0; k < size; k++) r.place[r.members[k]] = 0;
    etsp_tick(l->context, 35 * size);
}

/* A point's node is taken if most of the node's points are in the set. */
static void offer_known(lister *l, const int *points, int *votes) {
    const etsp_support *support = l->support;
    double surplus = -1;
    uint64_t hash = 0;
    int size = 0;
    ETSP_CLEAR(l->set, support->words);
    ETSP_EACH_MEMBER(point, points) {
        int node = support->node_of[*point];
        if (node == support->outside ||
            ++votes[node] != support->shrinker.size[support->root[node]] / 2 + 1)
            continue;
        surplus += 1 - attachment_to(support, l->set, node);
        etsp_set_bit(l->set, node);
        hash ^= l->node_hash[node];
        size++;
    }
    ETSP_EACH_MEMBER(point, points) votes[support->node_of[*point]] = 0;
    offer(l, l->set, size, hash, surplus);
    etsp_tick(l->context, 10 * *points);
}

/* Offers the sets that differ from a listed one by a node at its border. */
static void offer_variants(lister *l, int index) {
    const etsp_support *support = l->support;
    uint64_t *set = l->set;
    int size = l->sizes.at[index];
    ETSP_COPY(set, etsp_tight_set(support, index), support->words);
    ETSP_EACH_BIT(node, w, support->words, set[w]) {
        ETSP_EACH_ARC(arc, &support->graph, node) {
            if (etsp_has_bit(set, arc->to) || arc->to == support->outside) continue;
            for (int sign = -1; sign <= 1; sign += 2) {
                int moved = sign < 0 ? node : arc->to;
                double change = sign * (1 - attachment_to(support, set, moved));
                etsp_flip_bit(set, moved);
                offer(l, set, size + sign, l->hashes.at[index] ^ l->node_hash[moved],
                      support->surplus.at[index] + change);
                etsp_flip_bit(set, moved);
            }
        }
    }
    etsp_tick(l->context, 300 + 10 * size);
}

void etsp_list_tight_sets(etsp_support *support, etsp_known_sets known, int effort) {
    etsp_context *context = support->shrinker.context;
    int nodes = support->graph.points;
    lister l = {.support = support, .context = context, .nodes = nodes};
    l.set = ETSP_SCRATCH(context, uint64_t, support->words);
    l.node_hash = ETSP_SCRATCH(context, uint64_t, nodes);
    for (int node = 0; node < nodes; node++) l.all_hash ^= l.node_hash[node] = etsp_random(context);
    int *room = ETSP_SCRATCH(context, int, nodes);
    for (int k = 0; k < known.size; k++)
        if (support->node_of[known.at[k].point] != support->outside)
            offer_known(&l, known.at[k].set, room);
    fringe beside = new_fringe(&l);
    for (int seed = 0; seed < nodes - (support->outside >= 0); seed++) {
        if (etsp_random_unit(context) > ETSP_MAX(SEEDS_PER_EFFORT * effort, QUICK_SEEDS)) continue;
        /* Half as many seeds grow twice as far. */
        int doublings = etsp_lowest_bit(etsp_random(context) | 1024);
        grow_from(&l, beside, seed,
                  ETSP_MAX(GROWTH_PER_EFFORT * effort, QUICK_GROWTH) << doublings);
    }
    int64_t enough = (int64_t)SETS_PER_NODE * effort * nodes;
    for (int index = 0; effort > 1 && index < l.sizes.size && l.sizes.size < enough; index++)
        offer_variants(&l, index);
}
