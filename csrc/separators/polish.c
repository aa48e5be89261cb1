/* Working on the tree itself: building its lowest parts, and rotating it. */
#include <math.h>

#include "separators/planner.h"

#define PART_CREDIT 0.7f      /* how much a wide part excuses a wide union */
#define PAIR_WORK 0.3         /* of a pair, beside that of a state */
#define NARROW 1.5f           /* a node that is no wider is not worth rotating */
#define HEAT 0.1              /* at first, a rotation may multiply the work by about 1 + this */
#define HEATED 0.4f           /* of the greatest width: the nodes that are annealed */
enum { SWEEPS_PER_HEAT = 4 }; /* over those nodes, before they are listed again */

typedef struct {
    int point;
    etsp_share share;
} boundary_point;

typedef struct {
    int begin, size; /* in the pool, by point */
    float width;
} boundary;

typedef struct {
    etsp_planner *planner;
    etsp_context *context;
    ETSP_ARRAY(boundary_point) pool;
} workshop;

static boundary of_edge(workshop *w, int edge) {
    const etsp_planner *p = w->planner;
    const int *ends = p->graph->ends + 2 * edge;
    boundary made = {w->pool.size, 2, 0};
    for (int k = 0; k < 2; k++) {
        boundary_point end = {ends[k ^ (ends[0] > ends[1])], {1, p->uncertainty[edge]}};
        ETSP_PUSH(&w->context->scratch, w->pool, end);
        made.width += etsp_point_width(p->whole[end.point], end.share);
    }
    made.width /= 2; /* one decision, not two */
    return made;
}

/* Writes the boundary of a union at the end of the pool, without claiming that space. */
static boundary unite(workshop *w, boundary a, boundary b) {
    ETSP_RESERVE(&w->context->scratch, w->pool, a.size + b.size);
    const boundary_point *i = w->pool.at + a.begin, *i_end = i + a.size;
    const boundary_point *j = w->pool.at + b.begin, *j_end = j + b.size;
    boundary made = {w->pool.size, 0, 0};
    while (i < i_end || j < j_end) {
        int left = i < i_end ? i->point : INT_MAX, right = j < j_end ? j->point : INT_MAX;
        boundary_point next = left <= right ? *i++ : *j++;
        if (left == right) {
            next.share.edges += j->share.edges;
            next.share.uncertainty += j++->share.uncertainty;
        }
        etsp_share whole = w->planner->whole[next.point];
        if (next.share.edges == whole.edges) continue;
        w->pool.at[made.begin + made.size++] = next;
        made.width += etsp_point_width(whole, next.share);
    }
    made.width = ETSP_MIN(made.width, a.width + b.width);
    w->context->work += 30 + 10 * (a.size + b.size);
    return made;
}

static boundary claim(workshop *w, boundary made) {
    w->pool.size += made.size;
    return made;
}

/* Of a join in a leaf; less is better. Parts that share no point come last. */
static float score_union(workshop *w, boundary a, boundary b, bool may_touch) {
    boundary both = {.size = a.size + b.size, .width = a.width + b.width};
    if (may_touch) both = unite(w, a, b);
    bool apart = both.size == a.size + b.size;
    return both.width - PART_CREDIT * (a.width + b.width) + (apart ? 1000.f : 0.f);
}

/* Joins the two parts whose union is narrowest for their own widths, again and again. */
static int plan_leaf(etsp_planner *p, int begin, int end) {
    workshop w = {.planner = p, .context = p->heap.context};
    int count = end - begin, all = count;
    if (begin < 0 || count < 1 || end > p->graph->edges || p->joins + count > p->graph->edges)
        etsp_fail(w.context, ETSP_INVALID);
    boundary *parts = ETSP_SCRATCH(w.context, boundary, count);
    int *nodes = ETSP_SCRATCH(w.context, int, count);
    size_t pairs = (size_t)count * (size_t)count;
    float *scores = ETSP_SCRATCH(w.context, float, pairs);
    uint64_t *points = ETSP_SCRATCH(w.context, uint64_t, count); /* of each part, modulo 64 */
    for (int k = 0; k < count; k++) {
        parts[k] = of_edge(&w, nodes[k] = p->order[begin + k]);
        for (int side = 0; side < 2; side++)
            points[k] |= (uint64_t)1 << p->graph->ends[2 * nodes[k] + side] % 64;
    }
    for (int changed = -1; count > 1; count--) {
        int best_a = -1, best_b = -1;
        for (int a = 0; a < all; a++)
            for (int b = 0; b < a && nodes[a] >= 0; b++) {
                if (nodes[b] < 0) continue;
                if (changed < 0 || a == changed || b == changed)
                    scores[a * all + b] =
                        score_union(&w, parts[a], parts[b], points[a] & points[b]);
                if (best_a < 0 || scores[a * all + b] < scores[best_a * all + best_b]) {
                    best_a = a;
                    best_b = b;
                }
            }
        parts[changed = best_b] = claim(&w, unite(&w, parts[best_a], parts[best_b]));
        p->children[2 * p->joins] = nodes[best_a];
        p->children[2 * p->joins + 1] = nodes[best_b];
        nodes[best_b] = p->graph->edges + p->joins++;
        nodes[best_a] = -1;
        points[best_b] |= points[best_a];
        etsp_tick(w.context, all * all / 2);
    }
    return nodes[0];
}

etsp_status etsp_plan_leaf(etsp_planner *planner, int begin, int end, int *node) {
    ETSP_GUARD(planner->heap.context, *node = plan_leaf(planner, begin, end));
}

static inline double size_of(const etsp_planner *p, float width) {
    return exp2f(ETSP_MIN(p->growth * width, 120.f));
}

/* A join reads both tables, and meets pairs of states. */
static inline double join_work(const etsp_planner *p, boundary a, boundary b, boundary both) {
    float pairs = p->meets_all_pairs ? a.width + b.width : (a.width + b.width + both.width) / 2;
    return size_of(p, both.width) + PAIR_WORK * size_of(p, pairs);
}

/* Node = ((kept, moved), other) becomes ((kept, other), moved), if that multiplies the work by less
 * than `allowed`. The `turn`, from 0 to 3, says which of the four ways is tried first. */
static bool rotate(workshop *w, boundary *of, int node, double allowed, int turn) {
    int edges = w->planner->graph->edges, *children = w->planner->children;
    int *top = children + 2 * (node - edges);
    for (int tried = 0; tried < 2; tried++) {
        int side = tried ^ (turn & 1), child = top[side], other = top[!side];
        if (child < edges) continue;
        int *low = children + 2 * (child - edges);
        double before = join_work(w->planner, of[low[0]], of[low[1]], of[child]) +
                        join_work(w->planner, of[child], of[other], of[node]);
        for (int step = 0; step < 2; step++) {
            int k = step ^ (turn >> 1), kept = low[k], moved = low[!k];
            boundary made = unite(w, of[kept], of[other]);
            double after = join_work(w->planner, of[kept], of[other], made) +
                           join_work(w->planner, made, of[moved], of[node]);
            w->context->work += 120;
            if (after >= before * allowed) continue;
            of[child] = claim(w, made);
            low[!k] = other;
            top[!side] = moved;
            return true;
        }
    }
    return false;
}

/* Keeps only the boundaries of the present nodes. */
static void compact(workshop *w, boundary *of, int nodes) {
    workshop old = *w;
    memset(&w->pool, 0, sizeof w->pool);
    for (int node = 0; node < nodes; node++) {
        const boundary_point *points = old.pool.at + of[node].begin;
        of[node].begin = w->pool.size;
        ETSP_APPEND(&w->context->scratch, w->pool, points, of[node].size);
    }
    etsp_free(&w->context->scratch, old.pool.at);
}

/* Simulated annealing, as Kalachev, Panteleev and Yung (2021) apply it to tensor networks. Several
 * rotations in a row can reroute a separator where each alone would widen it. */
static void anneal(workshop *w, boundary *of, int64_t work) {
    etsp_context *context = w->context;
    int edges = w->planner->graph->edges, nodes = 2 * edges - 1, tidy = w->pool.size;
    int *heated = ETSP_SCRATCH(context, int, edges);
    for (int64_t end = context->work + work; context->work < end;) {
        double heat = HEAT * (double)(end - context->work) / (double)work;
        float widest = 0;
        int count = 0;
        for (int node = edges; node < nodes; node++) widest = ETSP_MAX(widest, of[node].width);
        for (int node = nodes - 1; node >= edges; node--) {
            const int *child = w->planner->children + 2 * (node - edges);
            float width = ETSP_MAX(of[child[0]].width, of[child[1]].width);
            if (ETSP_MAX(width, of[node].width) >= HEATED * widest) heated[count++] = node;
        }
        for (int k = 0; k < SWEEPS_PER_HEAT * count; k++) {
            double allowed = pow(etsp_random_unit(context) + 1e-9, -heat);
            rotate(w, of, heated[k % count], allowed, etsp_random_below(context, 4));
            etsp_tick(context, 40);
        }
        if (w->pool.size / 2 > tidy) {
            compact(w, of, nodes);
            tidy = w->pool.size;
        }
        etsp_tick(context, 8 * (int64_t)edges);
    }
}

/* Rotations break the rule that children are numbered lower; this restores it. */
static void renumber(etsp_planner *p) {
    int edges = p->graph->edges, *old = ETSP_SCRATCH(p->heap.context, int, 2 * p->joins);
    int *queue = ETSP_SCRATCH(p->heap.context, int, p->joins), size = 1;
    ETSP_COPY(old, p->children, 2 * p->joins);
    queue[0] = p->joins - 1;
    for (int head = 0; head < size; head++)
        for (int side = 0; side < 2; side++) {
            int child = old[2 * queue[head] + side];
            if (child >= edges) {
                queue[size++] = child - edges;
                child = edges + p->joins - size;
            }
            p->children[2 * (p->joins - 1 - head) + side] = child;
        }
}

static void polish(etsp_planner *p, int passes, int64_t work) {
    workshop w = {.planner = p, .context = p->heap.context};
    int edges = p->graph->edges, nodes = 2 * edges - 1;
    if (edges < 2 || p->joins != edges - 1) etsp_fail(w.context, ETSP_INVALID);
    boundary *of = ETSP_SCRATCH(w.context, boundary, nodes);
    bool *has_parent = ETSP_SCRATCH(w.context, bool, nodes);
    for (int e = 0; e < edges; e++) of[e] = of_edge(&w, e);
    for (int node = edges; node < nodes; node++) {
        const int *child = p->children + 2 * (node - edges);
        for (int side = 0; side < 2; side++) {
            if (child[side] < 0 || child[side] >= node || has_parent[child[side]])
                etsp_fail(w.context, ETSP_INVALID);
            has_parent[child[side]] = true;
        }
        of[node] = claim(&w, unite(&w, of[child[0]], of[child[1]]));
    }
    anneal(&w, of, work);
    for (bool changed = true; passes > 0 && changed; passes--) {
        changed = false;
        for (int node = nodes - 1; node >= edges; node--) {
            if (of[node].width > NARROW) changed |= rotate(&w, of, node, 0.999, 0);
            etsp_tick(w.context, 5);
        }
    }
    p->estimate = 0;
    for (int node = edges; node < nodes; node++) {
        const int *child = p->children + 2 * (node - edges);
        p->estimate += join_work(p, of[child[0]], of[child[1]], of[node]);
    }
    renumber(p);
}

etsp_status etsp_polish_hierarchy(etsp_planner *planner, int passes, int64_t work) {
    ETSP_GUARD(planner->heap.context, polish(planner, passes, work));
}
