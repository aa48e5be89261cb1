/* A 1-tree is a spanning tree of the points other than 0, and two edges at 0. Every tour is one,
 * and potentials on the points change every tour's cost alike, so the lightest 1-tree gives a bound
 * for any potentials. All of it is in integers, with costs shifted up so that potentials can be
 * fine. */
#include "search/one_tree.h"

#include <math.h>

#include "support/arrays.h"

enum { POINTS = ETSP_MOST_ONE_TREE_POINTS };
enum { FINE_BITS = 58 }; /* of a tour's weight, which leaves room for potentials */
enum {
    STEPS_AT_A_BRANCH = 10
}; /* of the ascent; few, since it starts from the parent's potentials */
enum { DEEPEST = 400 }; /* branches in a row, which bounds the C stack */
#define FIRST_PACE 3.0  /* of the step that would reach the limit if the bound were linear */
#define NO_TREE INT64_MAX
#define FIXED_KEY INT64_MIN

typedef struct {
    int64_t key, weight; /* the key orders the edges: fixed ones first, then by adjusted weight */
    uint8_t ends[2];
    bool fixed, in_tree;
} edge;

typedef struct {
    edge *edges;
    int count;
    int64_t potential[POINTS];
} subproblem;

typedef struct {
    etsp_context *context;
    const etsp_one_tree_task *task;
    etsp_one_tree_result *result;
    int *ends, n, shift;
    int64_t limit, last_work, largest_potential;
    int excess[POINTS]; /* degree - 2 in the last 1-tree */
    /* Kruskal's merges: each root hangs below another, by a link made at a key. */
    uint8_t above[POINTS];
    int64_t link_key[POINTS], second_key; /* the last is of the dearer edge at 0 */
} search;

static void order_edges(search *s, subproblem *p, bool shuffled) {
    edge *edges = p->edges;
    for (edge *e = edges; e < edges + p->count; e++)
        e->key =
            e->fixed ? FIXED_KEY : e->weight + p->potential[e->ends[0]] + p->potential[e->ends[1]];
    /* Shell sort; between two steps the order barely changes, and its last pass is enough. */
    for (int gap = shuffled ? p->count / 4 + 1 : 1;; gap = gap / 3 + 1) {
        for (int i = gap; i < p->count; i++) {
            if (edges[i - gap].key <= edges[i].key) continue;
            edge moved = edges[i];
            int j = i;
            for (; j >= gap && edges[j - gap].key > moved.key; j -= gap) edges[j] = edges[j - gap];
            edges[j] = moved;
        }
        etsp_tick(s->context, 20 * p->count);
        if (gap == 1) return;
    }
}

static int64_t lightest_tree(search *s, subproblem *p, bool shuffled) {
    int n = s->n, missing = n - 2, at_zero = 0;
    uint8_t size[POINTS];
    int64_t bound = 0;
    order_edges(s, p, shuffled);
    for (int v = 0; v < n; v++) {
        s->above[v] = (uint8_t)v;
        size[v] = 1;
        s->excess[v] = -2;
        s->link_key[v] = INT64_MAX;
    }
    for (edge *e = p->edges; e < p->edges + p->count; e++) {
        int a = e->ends[0], b = e->ends[1];
        if (a == 0) {
            if ((e->in_tree = at_zero < 2)) {
                at_zero++;
                s->second_key = e->key;
            }
        } else {
            while (s->above[a] != a) a = s->above[a];
            while (s->above[b] != b) b = s->above[b];
            if ((e->in_tree = a != b)) {
                if (size[a] > size[b]) ETSP_SWAP(int, a, b);
                s->above[a] = (uint8_t)b;
                size[b] += size[a];
                s->link_key[a] = e->key;
                missing--;
            }
        }
        if (!e->in_tree && e->fixed) return NO_TREE;
        bound += e->in_tree ? e->weight : 0;
        s->excess[e->ends[0]] += e->in_tree;
        s->excess[e->ends[1]] += e->in_tree;
    }
    for (int v = 0; v < n; v++) bound += s->excess[v] * p->potential[v];
    return missing || at_zero < 2 ? NO_TREE : bound;
}

/* Leaves the best potentials and their tree, unless the bound passes the limit or the tree is a
 * tour. */
static int64_t ascend(search *s, subproblem *p, int steps, bool shuffled) {
    int64_t best = INT64_MIN, kept[POINTS];
    double direction[POINTS], pace = FIRST_PACE, most = (double)s->largest_potential;
    ETSP_CLEAR(direction, s->n);
    for (int step = 0, idle = 0;; step++) {
        int64_t bound = lightest_tree(s, p, shuffled && step == 0);
        int norm = 0;
        for (int v = 0; v < s->n; v++) norm += s->excess[v] * s->excess[v];
        if (bound > s->limit || norm == 0) return bound;
        if (bound > best) {
            best = bound;
            idle = 0;
            ETSP_COPY(kept, p->potential, s->n);
        } else if (++idle > 1 + steps / 16) {
            pace /= 2;
            idle = 0;
        }
        if (step == steps) {
            if (bound == best) return bound;
            ETSP_COPY(p->potential, kept, s->n);
            return lightest_tree(s, p, false);
        }
        double length =
            pace * ((double)s->limit - (double)bound + (double)(s->task->step << s->shift)) / norm;
        for (int v = 0; v < s->n; v++) {
            direction[v] = 0.6 * s->excess[v] + 0.4 * direction[v];
            double moved = (double)p->potential[v] + length * direction[v];
            p->potential[v] = (int64_t)ETSP_MAX(-most, ETSP_MIN(moved, most));
        }
    }
}

/* The key of the edge that a new one would push out of the tree. */
static int64_t pushed_out(const search *s, int a, int b) {
    int64_t key = s->second_key;
    if (a == 0) return key;
    while (a != b) {
        if (s->link_key[a] > s->link_key[b]) ETSP_SWAP(int, a, b);
        if (s->above[a] == a) break;
        key = s->link_key[a];
        a = s->above[a];
    }
    return key;
}

/* Drops each edge with which the lightest 1-tree is past the limit, or impossible. */
static void thin(const search *s, subproblem *p, int64_t bound) {
    int kept = 0;
    for (int k = 0; k < p->count; k++) {
        edge e = p->edges[k];
        int64_t out = e.in_tree ? e.key : pushed_out(s, e.ends[0], e.ends[1]);
        if (e.in_tree || (out != FIXED_KEY && e.key - out <= s->limit - bound))
            p->edges[kept++] = e;
    }
    p->count = kept;
}

/* A point with two edges uses both, and one with two fixed edges uses no other. */
static bool propagate(const search *s, subproblem *p) {
    for (bool changed = true; changed;) {
        uint8_t all[POINTS] = {0}, fixed[POINTS] = {0};
        for (const edge *e = p->edges; e < p->edges + p->count; e++)
            for (int side = 0; side < 2; side++) {
                all[e->ends[side]]++;
                fixed[e->ends[side]] += e->fixed;
            }
        for (int v = 0; v < s->n; v++)
            if (all[v] < 2 || fixed[v] > 2) return false;
        int kept = 0;
        changed = false;
        for (int k = 0; k < p->count; k++) {
            edge e = p->edges[k];
            bool full = !e.fixed && (fixed[e.ends[0]] == 2 || fixed[e.ends[1]] == 2);
            bool needed = !e.fixed && (all[e.ends[0]] == 2 || all[e.ends[1]] == 2);
            changed |= full || needed;
            e.fixed |= needed;
            if (!full) p->edges[kept++] = e;
        }
        p->count = kept;
    }
    return true;
}

/* If the last tree is a tour, it is the subproblem's best. */
static bool record_if_tour(search *s, const subproblem *p, int64_t bound) {
    for (int v = 0; v < s->n; v++)
        if (s->excess[v]) return false;
    int *ends = s->ends;
    for (const edge *e = p->edges; e < p->edges + p->count; e++)
        if (e->in_tree) {
            *ends++ = e->ends[0];
            *ends++ = e->ends[1];
        }
    s->result->found = true;
    s->limit = bound - (s->task->step << s->shift);
    return true;
}

/* The dearest free tree edge at a point that has too many; -1 if all of those are fixed. */
static int branching_edge(const search *s, const subproblem *p) {
    int best = -1;
    for (int k = 0; k < p->count; k++) {
        const edge *e = &p->edges[k];
        if (e->in_tree && !e->fixed && (s->excess[e->ends[0]] > 0 || s->excess[e->ends[1]] > 0) &&
            (best < 0 || e->key > p->edges[best].key))
            best = k;
    }
    return best;
}

/* Returns false if it gave up. */
static bool explore(search *s, subproblem *p, int steps, int depth) {
    for (; propagate(s, p); steps = STEPS_AT_A_BRANCH) {
        int64_t bound = ascend(s, p, steps, false);
        if (bound > s->limit || record_if_tour(s, p, bound)) break;
        if (s->context->work > s->last_work || depth == DEEPEST) return false;
        thin(s, p, bound);
        int chosen = branching_edge(s, p);
        if (chosen < 0) break;
        s->result->branches++;
        subproblem without = {.count = p->count - 1};
        ETSP_RESIZE(&s->context->scratch, without.edges, p->count);
        ETSP_COPY(without.edges, p->edges, chosen);
        ETSP_COPY(without.edges + chosen, p->edges + chosen + 1, without.count - chosen);
        ETSP_COPY(without.potential, p->potential, s->n);
        if (!explore(s, &without, STEPS_AT_A_BRANCH, depth + 1)) return false;
        etsp_free(&s->context->scratch, without.edges);
        p->edges[chosen].fixed = true;
    }
    return true;
}

static void add_edge(const search *s, subproblem *p, int a, int b) {
    const etsp_costs *costs = s->task->costs;
    if (etsp_is_forbidden(costs, a, b)) return;
    edge e = {.weight = etsp_cost(costs, a, b) * ((int64_t)1 << s->shift),
              .ends = {(uint8_t)ETSP_MIN(a, b), (uint8_t)ETSP_MAX(a, b)}};
    ETSP_EACH_ARC(arc, s->task->fixed, a) e.fixed |= arc->to == b;
    p->edges[p->count++] = e;
}

static void solve(search *s) {
    const etsp_one_tree_task *task = s->task;
    int n = s->n, bits = 0;
    if (n < 3 || n > POINTS || task->fixed->points != n || task->near->points != n)
        etsp_fail(s->context, ETSP_INVALID);
    while ((ETSP_MAX(task->largest, task->step) * n) >> bits) bits++;
    s->shift = ETSP_MAX(0, FINE_BITS - bits);
    s->largest_potential = task->largest << s->shift;
    s->limit = task->target * ((int64_t)1 << s->shift);
    s->last_work = s->context->work + task->most_work;
    subproblem p = {.count = 0};
    ETSP_RESIZE(&s->context->scratch, p.edges, n * (n - 1) / 2 + task->near->edges);
    for (int e = 0; e < task->near->edges; e++)
        add_edge(s, &p, task->near->ends[2 * e], task->near->ends[2 * e + 1]);
    ascend(s, &p, n / 2 + 5, true);
    p.count = 0;
    for (int a = 0; a < n; a++)
        for (int b = 0; b < a; b++) add_edge(s, &p, a, b);
    int64_t bound = lightest_tree(s, &p, true);
    *s->result = (etsp_one_tree_result){.complete = true, .bound = task->target + 1};
    if (bound > s->limit) return;
    s->result->bound = bound / ((int64_t)1 << s->shift) - 1;
    thin(s, &p, bound);
    s->result->complete = explore(s, &p, n, 0);
}

etsp_status etsp_search_one_trees(etsp_context *context, const etsp_one_tree_task *task, int *ends,
                                  etsp_one_tree_result *result) {
    search s = {
        .context = context, .task = task, .result = result, .ends = ends, .n = task->costs->points};
    ETSP_GUARD(context, solve(&s));
}
