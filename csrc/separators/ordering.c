/* A hierarchy from the graph alone, by eliminating its points one by one.
 *
 * Eliminating a point joins all the parts that have an edge at it. Its neighbours are then the
 * boundary of one part, and so become neighbours of each other. The *fill* of a point is how many
 * such pairs are new. Taking the least fill each time gives a bushy tree (Rose, 1972). A sweep
 * takes only neighbours of what it has taken, so that each join adds something small to one large
 * part.
 */
#include "separators/planner.h"
#include "support/bits.h"

enum { NEVER = INT_MAX, TIE_BITS = 10 };

typedef struct {
    etsp_context *context;
    const etsp_graph *graph;
    int widest, words;
    uint64_t *adjacent;    /* a row of bits for each point */
    etsp_ints *neighbours; /* some of which may have been eliminated since */
    int *degree, *score, *rank;
    int eliminated, *order; /* rank[order[k]] is k + 1, and 0 for the points that are left */
} elimination;

static inline uint64_t *row_of(const elimination *e, int point) {
    return e->adjacent + (ptrdiff_t)point * e->words;
}

static void connect(elimination *e, int p, int q) {
    if (etsp_has_bit(row_of(e, p), q)) return;
    etsp_set_bit(row_of(e, p), q);
    ETSP_PUSH(&e->context->scratch, e->neighbours[p], q);
    e->degree[p]++;
}

static etsp_ints neighbours_left(elimination *e, int point) {
    etsp_ints *list = &e->neighbours[point];
    int kept = 0;
    for (int k = 0; k < list->size; k++)
        if (!e->rank[list->at[k]]) list->at[kept++] = list->at[k];
    list->size = kept;
    return *list;
}

/* By its fill, with ties broken at random. */
static void score_point(elimination *e, int point, int most_neighbours) {
    e->score[point] = NEVER;
    if (e->degree[point] > most_neighbours) return;
    etsp_ints list = neighbours_left(e, point);
    int fill = 0;
    for (int a = 0; a < list.size; a++)
        for (int b = 0; b < a; b++) fill += !etsp_has_bit(row_of(e, list.at[a]), list.at[b]);
    e->score[point] = fill << TIE_BITS | etsp_random_below(e->context, 1 << TIE_BITS);
    e->context->work += 20 + list.size * list.size;
}

/* Returns its neighbours. */
static etsp_ints eliminate(elimination *e, int point) {
    e->order[e->eliminated++] = point;
    e->rank[point] = e->eliminated;
    e->score[point] = NEVER;
    etsp_ints list = neighbours_left(e, point);
    for (int a = 0; a < list.size; a++) {
        e->degree[list.at[a]]--;
        for (int b = 0; b < list.size; b++)
            if (a != b) connect(e, list.at[a], list.at[b]);
    }
    etsp_tick(e->context, 50 + 3 * list.size * list.size);
    return list;
}

static void take_least_fill(elimination *e, int most_neighbours) {
    int n = e->graph->points;
    for (int p = 0; p < n; p++) score_point(e, p, most_neighbours);
    for (;;) {
        int least = NEVER, point = 0;
        for (int p = 0; p < n; p++) least = ETSP_MIN(least, e->score[p]);
        if (least == NEVER) return;
        while (e->score[point] != least) point++;
        e->context->work += n / 2;
        etsp_ints list = eliminate(e, point);
        for (int k = 0; k < list.size; k++) score_point(e, list.at[k], most_neighbours);
    }
}

/* The last that a breadth-first search reaches. A point with many neighbours is no way through. */
static int furthest_from(elimination *e, int point) {
    int size = 1, *queue = ETSP_SCRATCH(e->context, int, 2 * e->graph->points);
    int *seen = queue + e->graph->points;
    seen[queue[0] = point] = true;
    for (int head = 0; head < size; head++) {
        etsp_ints list = neighbours_left(e, point = queue[head]);
        for (int k = 0; k < list.size; k++)
            if (e->degree[list.at[k]] <= e->widest && !seen[list.at[k]]++)
                queue[size++] = list.at[k];
    }
    etsp_free(&e->context->scratch, queue);
    e->context->work += e->graph->points + 20 * size;
    return point;
}

/* Takes the point of the front that widens it least, and of those the one that has waited longest.
 * Returns false if the front grows too wide. */
static bool sweep_from(elimination *e, int point, int *arrival) {
    while (e->degree[point] <= e->widest) {
        etsp_ints front = eliminate(e, point);
        if (!front.size) return true;
        for (int k = 0; k < front.size; k++)
            if (!arrival[front.at[k]]) arrival[front.at[k]] = e->eliminated;
        point = front.at[0];
        for (int k = 1; k < front.size; k++) {
            int other = front.at[k], wider = e->degree[other] - e->degree[point];
            if (wider < 0 || (wider == 0 && arrival[other] < arrival[point])) point = other;
        }
    }
    return false;
}

static bool sweep(elimination *e) {
    int n = e->graph->points, *arrival = ETSP_SCRATCH(e->context, int, n);
    int first = etsp_random_below(e->context, n);
    for (int k = 0; k < n; k++) {
        int point = (first + k) % n;
        if (!e->rank[point] && !sweep_from(e, furthest_from(e, point), arrival)) return false;
    }
    return true;
}

/* Disjoint sets of edges, each with the node that holds it. */
typedef struct {
    etsp_planner *planner;
    int *parent, *node, *size;
} parts;

static void join_parts(parts *all, int edge, int other) {
    etsp_planner *p = all->planner;
    int a = etsp_find(all->parent, edge), b = etsp_find(all->parent, other);
    if (a == b) return;
    p->children[2 * p->joins] = all->node[a];
    p->children[2 * p->joins + 1] = all->node[b];
    all->parent[b] = a;
    all->node[a] = p->graph->edges + p->joins++;
    all->size[a] += all->size[b];
}

/* At each point, the largest part takes the others. */
static void join_in_order(etsp_planner *p, const int *order) {
    etsp_context *context = p->heap.context;
    const etsp_graph *graph = p->graph;
    parts all = {p, etsp_identity(context, graph->edges), etsp_identity(context, graph->edges),
                 ETSP_SCRATCH(context, int, graph->edges)};
    for (int e = 0; e < graph->edges; e++) all.size[e] = 1;
    for (int k = 0; k < graph->points; k++) {
        int largest = -1;
        ETSP_EACH_ARC(arc, graph, order[k]) {
            int part = etsp_find(all.parent, arc->edge);
            if (largest < 0 || all.size[part] > all.size[largest]) largest = part;
        }
        ETSP_EACH_ARC(arc, graph, order[k]) join_parts(&all, largest, arc->edge);
    }
    for (int e = 1; e < graph->edges; e++) join_parts(&all, 0, e);
    context->work += 50 * (int64_t)graph->edges;
}

static bool plan(etsp_planner *p, int bushy, int widest) {
    etsp_context *context = p->heap.context;
    const etsp_graph *graph = p->graph;
    int n = graph->points;
    if (p->joins || n < 1 || widest > 1 << TIE_BITS) etsp_fail(context, ETSP_INVALID);
    elimination e = {.context = context, .graph = graph, .widest = widest};
    e.words = etsp_words_for(n);
    e.adjacent = ETSP_SCRATCH(context, uint64_t, (size_t)n *(size_t)e.words);
    e.neighbours = ETSP_SCRATCH(context, etsp_ints, n);
    e.degree = ETSP_SCRATCH(context, int, n);
    e.score = ETSP_SCRATCH(context, int, n);
    e.rank = ETSP_SCRATCH(context, int, n);
    e.order = ETSP_SCRATCH(context, int, n);
    for (int point = 0; point < n; point++)
        ETSP_EACH_ARC(arc, graph, point) connect(&e, point, arc->to);
    context->work += (int64_t)n * (200 + e.words);
    take_least_fill(&e, ETSP_MIN(bushy, widest));
    if (!sweep(&e)) return false;
    ETSP_ASSERT(etsp_is_permutation(e.order, n));
    join_in_order(p, e.order);
    return true;
}

etsp_status etsp_plan_by_elimination(etsp_planner *planner, int bushy, int widest, bool *planned) {
    ETSP_GUARD(planner->heap.context, *planned = plan(planner, bushy, widest));
}
