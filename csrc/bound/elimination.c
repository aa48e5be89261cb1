#include "bound/elimination.h"

/* In points. A pick adds up to three, and exchanges take time in the square of their number. */
enum { MOST_KNOWN = 20 };
/* Points off the path that may be picked: those that could move into it most cheaply. A search for
 * them goes on from each along so many edges. */
enum { NEARBY = 14, NEARBY_EDGES = 8 };
/* The room for one pick's cases, and for picks in a row. */
enum { MOST_BREADTH = 12, DEEPEST = 8, MOST_CASES = MOST_BREADTH * DEEPEST };
/* Failing is slow, so one refutation may take this much work for each case allowed, times 4 for
 * each depth. */
enum { WORK_PER_CASE = 1000 };
/* The same few costs around a point are wanted again and again, so the latest are remembered. */
enum { MEMORY_ROWS = 1 << 13, MEMORY_BITS = 7 };
enum { GRADES = 8 };              /* of the edges, which are tried one after another */
enum { STRETCHES_PER_PART = 16 }; /* with fewer, the parts would differ in their work */
enum { NOBODY = -1 };

/* A case: some points of a tour, in its order. They are numbered in order of appearance. */
typedef struct {
    int count;
    int64_t slack;
    int point[MOST_KNOWN];
    signed char next[MOST_KNOWN], previous[MOST_KNOWN];
    bool linked[MOST_KNOWN]; /* the edge to `next` is in the tour; else some path leads there */
} fragment;

typedef struct {
    fragment cases[MOST_CASES];
    int count, limit;
} case_list;

typedef struct {
    int64_t slack, cost;
    int to, edge;
} option;

typedef struct {
    int pair[2]; /* the first is one more than its point */
    int64_t cost;
} remembered;

struct etsp_prover {
    etsp_context *context;
    etsp_thinned thinned;
    int depth, breadth;
    int nearby[NEARBY], nearby_count;
    int64_t work_limit;
    case_list *lists; /* two for each depth */
    int *seen, stamp;
    int *option_start, *omission_start;
    option *options;   /* for each point, its edges by the slack of using them */
    option *omissions; /* for each point, the edges that it costs slack to leave out */
    int64_t cost[MOST_KNOWN][MOST_KNOWN]; /* from and to the points of the current case */
    remembered *memory;                   /* NULL where there is a matrix */
    etsp_ints *hints;                     /* NULL unless a certificate wants them */
};

/* Returns where the hints that follow begin, for `end_hint`. */
static int begin_hint(etsp_prover *prover, const int *numbers, int count) {
    if (!prover->hints) return 0;
    ETSP_APPEND(&prover->context->scratch, *prover->hints, numbers, count);
    return prover->hints->size;
}

/* The number before a hint is its length. */
static void end_hint(etsp_prover *prover, int begin) {
    if (prover->hints) prover->hints->at[begin - 1] = prover->hints->size - begin;
}

static inline int64_t cost_of(etsp_prover *prover, int p, int q) {
    p += prover->thinned.stops;
    if (!prover->memory) return etsp_cost(prover->thinned.costs, p, q);
    remembered *cell = prover->memory + (((p & (MEMORY_ROWS - 1)) << MEMORY_BITS) +
                                         ((uint32_t)q * 0x9e3779b1u >> (32 - MEMORY_BITS)));
    if (cell->pair[0] != p + 1 || cell->pair[1] != q)
        *cell = (remembered){{p + 1, q}, etsp_cost(prover->thinned.costs, p, q)};
    return cell->cost;
}

static void fill_costs(etsp_prover *prover, const fragment *at, int number) {
    for (int other = 0; other < number; other++) {
        int p = at->point[number], q = at->point[other];
        int64_t there = prover->cost[number][other] = cost_of(prover, p, q);
        prover->cost[other][number] = prover->thinned.stops ? cost_of(prover, q, p) : there;
    }
    prover->cost[number][number] = 0;
}

/* What it saves to swap the points that follow a and c. That alone would split the tour. */
static inline int64_t gain_of_swap(const etsp_prover *prover, const fragment *at, int a, int c) {
    int b = at->next[a], d = at->next[c];
    return prover->cost[a][b] + prover->cost[c][d] - prover->cost[a][d] - prover->cost[c][b];
}

/* The tour is a b..c d..e f..g h. Only two exchanges of up to four edges reverse no path: one makes
 * it a d..e b..c f, and the double bridge makes it a f..g d..e b..c h. */
static bool can_shorten_directed(etsp_prover *prover, const fragment *at, int a, const int *tails,
                                 int count) {
    int b = at->next[a];
    for (int i = 0; i < count; i++) {
        int c = tails[i], d = at->next[c];
        int64_t gain = prover->cost[a][b] + prover->cost[c][d] - prover->cost[a][d];
        int64_t across = INT64_MIN / 2; /* the best swap of a with a tail between c and the next */
        for (int j = i + 1; j < count; j++) {
            int e = tails[j], f = at->next[e];
            if (prover->cost[e][b] + prover->cost[c][f] < gain + prover->cost[e][f]) return true;
            if (across + gain_of_swap(prover, at, c, e) > 0) return true;
            across = ETSP_MAX(across, gain_of_swap(prover, at, a, e));
        }
    }
    return false;
}

/* Whether an exchange that removes the edge from `a` to its next point shortens the tour. */
static bool can_shorten(etsp_prover *prover, const fragment *at, int a) {
    int tails[MOST_KNOWN], count = 0, b = at->next[a];
    for (int k = b; k != a; k = at->next[k]) {
        tails[count] = k;
        count += at->linked[k];
    }
    const int64_t *from_a = prover->cost[a], *from_b = prover->cost[b];
    prover->context->work += 30 + 3 * count * count;
    if (prover->thinned.stops) return can_shorten_directed(prover, at, a, tails, count);
    for (int i = 0; i < count; i++) {
        int c = tails[i], d = at->next[c];
        const int64_t *from_c = prover->cost[c], *from_d = prover->cost[d];
        int64_t two = from_a[b] + from_c[d];
        if (from_a[c] + from_b[d] < two) return true;
        for (int j = i + 1; j < count; j++) {
            /* The tour is a b..c d..e f. These are the four ways to replace all three edges. */
            int e = tails[j], f = at->next[e];
            int64_t three = two + prover->cost[e][f];
            if ((from_a[c] + from_b[e] + from_d[f] < three) |
                (from_a[d] + from_b[e] + from_c[f] < three) |
                (from_a[d] + from_c[e] + from_b[f] < three) |
                (from_a[e] + from_b[d] + from_c[f] < three))
                return true;
        }
    }
    return false;
}

static int number_of(const fragment *at, int point) {
    for (int k = 0; k < at->count; k++)
        if (at->point[k] == point) return k;
    return NOBODY;
}

static inline bool is_complete(const fragment *at, int k) {
    return at->linked[k] && at->linked[at->previous[k]];
}

/* Charges for the edges in this point's list that lead to neither `before` nor `after`. An edge to
 * an earlier complete point has been charged already. */
static bool charge(const etsp_prover *prover, fragment *at, int point, int before, int after) {
    const etsp_thinned *t = &prover->thinned;
    for (int i = prover->omission_start[point]; i < prover->omission_start[point + 1]; i++) {
        option omitted = prover->omissions[i];
        if (omitted.to == before || omitted.to == after) continue;
        if (t->states[omitted.edge] == ETSP_DROPPED) continue;
        if (omitted.slack > t->budget) return false;
        int other = number_of(at, omitted.to);
        if (other != NOBODY && is_complete(at, other)) continue;
        if ((at->slack += omitted.slack) > t->budget) return false;
    }
    return true;
}

/* Charges a point that now has both of its edges for the edges that it does without. */
static bool settle(const etsp_prover *prover, fragment *at, int k) {
    int before = at->point[at->previous[k]], after = at->point[at->next[k]], point = at->point[k];
    if (!prover->thinned.stops) return charge(prover, at, point, before, after);
    return charge(prover, at, point, before, NOBODY) &&
           charge(prover, at, point + prover->thinned.stops, NOBODY, after);
}

static int insert_after(fragment *at, int tail, int point) {
    int k = at->count++, head = at->next[tail];
    at->point[k] = point;
    at->next[tail] = at->previous[head] = (signed char)k;
    at->previous[k] = (signed char)tail;
    at->next[k] = (signed char)head;
    at->linked[k] = false;
    return k;
}

/* Continues the tour from point k along an arc. Returns false if that refutes the case. */
static bool extend(etsp_prover *prover, fragment *at, int k, bool forward, const option *arc) {
    const etsp_thinned *t = &prover->thinned;
    if ((at->slack += arc->slack) > t->budget) return false;
    int tail = forward ? k : at->previous[k], other = number_of(at, arc->to);
    bool fresh = false;
    if (other == NOBODY) {
        other = insert_after(at, tail, arc->to);
        fresh = true;
        if (!forward) tail = other;
    } else {
        /* A known point can only be the next in order, and the cycle must not close early. */
        if (other != (forward ? at->next[k] : tail)) return false;
        int gaps = 0;
        for (int i = 0; i < at->count; i++) gaps += !at->linked[i];
        if (gaps == 1 && at->count < t->graph->points - prover->thinned.stops) return false;
    }
    at->linked[tail] = true;
    /* If both ends become complete, their common edge is in the tour, so none is charged twice. */
    if (is_complete(at, k) && !settle(prover, at, k)) return false;
    if (is_complete(at, other) && !settle(prover, at, other)) return false;
    if (fresh) fill_costs(prover, at, other);
    return !can_shorten(prover, at, tail);
}

/* What it would cost to put point k into the best of the known edges that are not its own. */
static int64_t cheapest_insertion(const etsp_prover *prover, const fragment *at, int k) {
    int64_t least = INT64_MAX / 2;
    for (int a = 0; a < at->count; a++) {
        int b = at->next[a];
        if (at->linked[a] && a != k && b != k)
            least = ETSP_MIN(least, prover->cost[a][k] + prover->cost[k][b] - prover->cost[a][b]);
    }
    return least;
}

/* Lists the ways to give point k both edges. Returns false if there are more than the limit. */
static bool complete(etsp_prover *prover, const fragment *at, int k, case_list *list) {
    if (is_complete(at, k)) {
        if (list->count == list->limit) return false;
        list->cases[list->count++] = *at;
        return true;
    }
    if (prover->context->work > prover->work_limit) return false;
    const etsp_thinned *t = &prover->thinned;
    int known = at->linked[k] ? at->next[k] : at->linked[at->previous[k]] ? at->previous[k] : k;
    bool forward = !at->linked[k];
    int list_of = at->point[k] + (forward ? prover->thinned.stops : 0),
        neighbour = at->point[known];
    const option *arc = prover->options + prover->option_start[list_of];
    const option *end = prover->options + prover->option_start[list_of + 1];
    /* Most cases fail because k could move into another edge, which is quick to see. */
    int64_t to_known = forward ? prover->cost[known][k] : prover->cost[k][known];
    int64_t allowed = known == k ? 0 : cheapest_insertion(prover, at, k) - to_known;
    for (; arc < end && arc->slack <= t->budget - at->slack; arc++) {
        prover->context->work += 3;
        if (t->states[arc->edge] == ETSP_DROPPED || arc->to == neighbour) continue;
        int from = forward ? neighbour : arc->to, to = forward ? arc->to : neighbour;
        if (known != k && arc->cost - cost_of(prover, from, to) > allowed) continue;
        fragment after = *at;
        prover->context->work += 25;
        if (extend(prover, &after, k, forward, arc) && !complete(prover, &after, k, list))
            return false;
    }
    return true;
}

static bool list_cases(etsp_prover *prover, const fragment *at, int point, case_list *list) {
    int k = number_of(at, point);
    list->count = 0;
    if (k != NOBODY) return !is_complete(at, k) && complete(prover, at, k, list);
    for (int tail = 0; tail < at->count; tail++) {
        if (at->linked[tail]) continue;
        fragment after = *at;
        k = insert_after(&after, tail, point);
        fill_costs(prover, &after, k);
        if (!complete(prover, &after, k, list)) return false;
    }
    return true;
}

/* Picks the point with the fewest cases, and refutes each of them. */
static bool refute(etsp_prover *prover, const fragment *at, int known_costs, int depth) {
    if (at->count + 3 > MOST_KNOWN || prover->context->work > prover->work_limit) return false;
    for (int k = known_costs; k < at->count; k++) fill_costs(prover, at, k);
    case_list *best = &prover->lists[2 * (depth - 1)], *trial = best + 1;
    int limit = depth == 1 ? 0 : prover->breadth * depth, picked = NOBODY;
    best->count = NOBODY;
    for (int turn = 0; turn < prover->nearby_count + at->count && best->count; turn++) {
        bool known = turn >= prover->nearby_count;
        int point = known ? at->point[turn - prover->nearby_count] : prover->nearby[turn];
        if (!known && number_of(at, point) != NOBODY) continue;
        trial->limit = limit;
        if (!list_cases(prover, at, point, trial)) continue;
        limit = trial->count - 1;
        picked = point;
        ETSP_SWAP(case_list *, best, trial);
    }
    begin_hint(prover, &picked, 1);
    for (int k = 0; k < best->count; k++) {
        const fragment *each = &best->cases[k];
        int own = number_of(each, picked), before = each->previous[own];
        int name[4] = {each->point[before], each->point[each->next[own]],
                       each->point[each->previous[before]], 0};
        int begin = begin_hint(prover, name, 4);
        if (!refute(prover, each, at->count, depth - 1)) return false;
        end_hint(prover, begin);
    }
    return best->count != NOBODY;
}

static void consider(etsp_prover *prover, int count, const int *points, int point,
                     int64_t *detours) {
    if (prover->seen[point] >= prover->stamp) return;
    prover->seen[point] = prover->stamp;
    int64_t detour = INT64_MAX;
    for (int e = 1; e < count; e++) {
        int64_t a = cost_of(prover, points[e - 1], point), b = cost_of(prover, point, points[e]);
        detour = ETSP_MIN(detour, a + b - cost_of(prover, points[e - 1], points[e]));
    }
    int i = prover->nearby_count;
    for (; i > 0 && detours[i - 1] > detour; i--)
        if (i < NEARBY) {
            detours[i] = detours[i - 1];
            prover->nearby[i] = prover->nearby[i - 1];
        }
    if (i < NEARBY) {
        detours[i] = detour;
        prover->nearby[i] = point;
    }
    prover->nearby_count += prover->nearby_count < NEARBY;
    prover->context->work += 20;
}

/* The points that are the smallest detour from the path: its neighbours, or the best ones' own. */
static void choose_nearby(etsp_prover *prover, int count, const int *points) {
    int64_t detours[NEARBY];
    prover->nearby_count = 0;
    int visited = (prover->stamp += 2) + 1;
    for (int k = 0; k < count; k++) prover->seen[points[k]] = visited;
    for (int turn = 0; turn < count + NEARBY; turn++) {
        int k = 0;
        while (k < prover->nearby_count && prover->seen[prover->nearby[k]] == visited) k++;
        if (turn >= count && k == prover->nearby_count) break;
        int from = turn < count ? points[turn] : prover->nearby[k];
        prover->seen[from] = visited;
        for (int side = 0; side <= (prover->thinned.stops > 0); side++) {
            const int *start = prover->option_start + from + side * prover->thinned.stops;
            int end = turn < count ? start[1] : ETSP_MIN(start[1], start[0] + NEARBY_EDGES);
            for (int i = start[0]; i < end; i++)
                consider(prover, count, points, prover->options[i].to, detours);
        }
    }
}

static int64_t slack_of_using(const etsp_thinned *t, int edge) {
    return t->states[edge] == ETSP_FIXED ? 0 : ETSP_MAX(t->reduced[edge], 0);
}

static int stop_of(const etsp_prover *prover, int point) {
    return point >= prover->thinned.stops ? point - prover->thinned.stops : point;
}

/* The edge between a stop's two points is in no list. */
static void list_options(etsp_prover *prover) {
    const etsp_thinned *t = &prover->thinned;
    int n = t->graph->points, options = 0, omissions = 0;
    prover->option_start = ETSP_SCRATCH(prover->context, int, n + 1);
    prover->omission_start = ETSP_SCRATCH(prover->context, int, n + 1);
    ETSP_RESIZE(&prover->context->scratch, prover->options, 2 * (size_t)t->graph->edges);
    ETSP_RESIZE(&prover->context->scratch, prover->omissions, 2 * (size_t)t->graph->edges);
    etsp_keyed *order = ETSP_SCRATCH(prover->context, etsp_keyed, n);
    for (int p = 0; p < n; p++) {
        const etsp_arc *arcs = t->graph->arcs + t->graph->start[p];
        int count = 0;
        if (etsp_degree(t->graph, p) > n) etsp_fail(prover->context, ETSP_INVALID);
        for (int k = 0; k < etsp_degree(t->graph, p); k++) {
            int edge = arcs[k].edge, to = stop_of(prover, arcs[k].to);
            if (t->states[edge] == ETSP_DROPPED || to == stop_of(prover, p)) continue;
            order[count++] = (etsp_keyed){slack_of_using(t, edge), k};
            if (t->states[edge] == ETSP_FIXED || t->reduced[edge] < 0)
                prover->omissions[omissions++] = (option){
                    t->states[edge] == ETSP_FIXED ? INT64_MAX : -t->reduced[edge], 0, to, edge};
        }
        etsp_sort(order, count);
        for (int k = 0; k < count; k++)
            prover->options[options++] =
                (option){order[k].key, etsp_cost(t->costs, p, arcs[order[k].index].to),
                         stop_of(prover, arcs[order[k].index].to), arcs[order[k].index].edge};
        prover->option_start[p + 1] = options;
        prover->omission_start[p + 1] = omissions;
        etsp_tick(prover->context, 20 * count);
    }
}

etsp_prover *etsp_prover_create(etsp_context *context, const etsp_thinned *thinned, int depth) {
    if (thinned->budget > (int64_t)1 << 62 || depth < 0 || depth > DEEPEST ||
        thinned->costs->points != thinned->graph->points ||
        (thinned->stops && 2 * (int64_t)thinned->stops != thinned->graph->points))
        etsp_fail(context, ETSP_INVALID);
    etsp_prover *prover = ETSP_SCRATCH(context, etsp_prover, 1);
    prover->context = context;
    prover->thinned = *thinned;
    prover->depth = depth;
    prover->breadth =
        ETSP_MIN(ETSP_MAX(3, thinned->graph->edges / thinned->graph->points), MOST_BREADTH);
    ETSP_RESIZE(&context->scratch, prover->lists, 2 * depth);
    prover->seen = ETSP_SCRATCH(context, int, thinned->graph->points);
    if (!thinned->costs->matrix)
        prover->memory = ETSP_SCRATCH(context, remembered,
                                      ETSP_MIN(thinned->graph->points, MEMORY_ROWS) << MEMORY_BITS);
    list_options(prover);
    return prover;
}

bool etsp_refute_path(etsp_prover *prover, int count, const int *points, const int *edges) {
    fragment at = {.count = 1, .point = {points[0]}};
    fill_costs(prover, &at, 0);
    for (int k = 1; k < count; k++)
        if (!extend(prover, &at, k - 1, true,
                    &(option){slack_of_using(&prover->thinned, edges[k - 1]), 0, points[k],
                              edges[k - 1]}))
            return true;
    if (prover->depth == 0) return false;
    choose_nearby(prover, count, points);
    prover->work_limit =
        prover->context->work + ((int64_t)WORK_PER_CASE * prover->breadth << 2 * prover->depth);
    bool refuted = refute(prover, &at, count, prover->depth);
    etsp_tick(prover->context, 100);
    return refuted;
}

/* The worst edges fall most easily, and each that falls leaves the others fewer cases. So they come
 * in grades by their reduced costs. Within a grade they go from place to place, which keeps what a
 * refutation reads in the cache. */
static etsp_keyed *order_edges(etsp_context *context, const etsp_thinned *t, etsp_tried tried,
                               int *count) {
    const etsp_graph *graph = t->graph;
    const int *place = etsp_number_depth_first(context, graph);
    etsp_keyed *order = ETSP_SCRATCH(context, etsp_keyed, graph->edges);
    int stretches = STRETCHES_PER_PART * ETSP_MIN(tried.parts, graph->points), listed = 0;
    for (int e = 0; e < graph->edges; e++) {
        int64_t stretch = (int64_t)place[graph->ends[2 * e]] * stretches / graph->points;
        if (t->reduced[e] < tried.least_reduced || t->reduced[e] > tried.most_reduced) continue;
        if (stretch % tried.parts == tried.part) order[listed++] = (etsp_keyed){-t->reduced[e], e};
    }
    etsp_sort(order, listed);
    for (int64_t k = 0; k < listed; k++)
        order[k].key = (k * GRADES / listed) << 32 | place[graph->ends[2 * order[k].index]];
    etsp_sort(order, listed);
    *count = listed;
    return order;
}

static void eliminate(etsp_context *context, const etsp_thinned *thinned, int depth,
                      etsp_tried tried, int64_t most_work, int8_t *states, etsp_ints *hints) {
    const etsp_graph *graph = thinned->graph;
    if (tried.part < 0 || tried.parts < 1) etsp_fail(context, ETSP_INVALID);
    etsp_prover *prover = etsp_prover_create(context, thinned, depth);
    prover->hints = hints;
    int64_t began = context->work;
    int count;
    const etsp_keyed *order = order_edges(context, thinned, tried, &count);
    for (int k = 0; k < count; k++) {
        int e = order[k].index;
        if (context->work - began > most_work) return;
        if (states[e] != ETSP_FREE) continue;
        const int *ends = graph->ends + 2 * e, name[3] = {ends[0], ends[1], 0};
        int first = thinned->stops && ends[1] > ends[0];
        int path[2] = {stop_of(prover, ends[first]), stop_of(prover, ends[!first])};
        int begin = begin_hint(prover, name, 3);
        if (etsp_refute_path(prover, 2, path, &e)) {
            states[e] = ETSP_DROPPED;
            end_hint(prover, begin);
        } else if (hints) {
            hints->size = begin - 3;
        }
    }
}

etsp_status etsp_eliminate_edges(etsp_context *context, const etsp_thinned *thinned, int depth,
                                 etsp_tried tried, int64_t most_work, int8_t *states,
                                 etsp_ints *hints) {
    ETSP_GUARD(context, eliminate(context, thinned, depth, tried, most_work, states, hints));
}
