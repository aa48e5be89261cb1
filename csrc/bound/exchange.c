#include "bound/exchange.h"

enum { MOST_REVEALED = 20, NEARBY = 6, MOST_REPLIES = 128, DEEPEST = 8, NOBODY = -1 };

/* One game may take this much work for each reply allowed, times 4 for each depth. */
enum { WORK_PER_REPLY = 1000 };

/* What is known of a tour: some points in its order. A point is named by its number in the game,
 * in order of appearance. */
typedef struct {
    int count;
    int64_t slack;
    int point[MOST_REVEALED];
    signed char next[MOST_REVEALED], previous[MOST_REVEALED];
    bool linked[MOST_REVEALED]; /* the edge to `next` is in the tour; else some path leads there */
} position;

typedef struct {
    position replies[MOST_REPLIES];
    int count, limit;
} reply_list;

typedef struct {
    int64_t slack, cost;
    int to, edge;
} option;

struct etsp_game {
    etsp_context *context;
    etsp_thinned thinned;
    int depth, breadth;
    int nearby[NEARBY], nearby_count;
    int64_t work_limit;
    reply_list *lists; /* two for each depth */
    int *seen, stamp;
    int *option_start, *wish_start;
    option *options; /* for each point, its edges by the slack of using them */
    option *wishes;  /* for each point, the edges that it costs slack to leave out */
    int64_t cost[MOST_REVEALED][MOST_REVEALED]; /* between the points of the current position */
};

static void fill_costs(etsp_game *game, const position *at, int number) {
    for (int other = 0; other < number; other++)
        game->cost[number][other] = game->cost[other][number] =
            etsp_cost(game->thinned.costs, at->point[number], at->point[other]);
    game->cost[number][number] = 0;
}

/* Whether an exchange that removes the edge from `a` to its next point shortens the tour. */
static bool can_shorten(etsp_game *game, const position *at, int a) {
    int tails[MOST_REVEALED], count = 0, b = at->next[a];
    for (int k = b; k != a; k = at->next[k]) {
        tails[count] = k;
        count += at->linked[k];
    }
    const int64_t *from_a = game->cost[a], *from_b = game->cost[b];
    game->context->work += 30 + 3 * count * count;
    for (int i = 0; i < count; i++) {
        int c = tails[i], d = at->next[c];
        const int64_t *from_c = game->cost[c], *from_d = game->cost[d];
        int64_t two = from_a[b] + from_c[d];
        if (from_a[c] + from_b[d] < two) return true;
        for (int j = i + 1; j < count; j++) {
            /* The tour is a b..c d..e f. These are the four ways to replace all three edges. */
            int e = tails[j], f = at->next[e];
            int64_t three = two + game->cost[e][f];
            if ((from_a[c] + from_b[e] + from_d[f] < three) |
                (from_a[d] + from_b[e] + from_c[f] < three) |
                (from_a[d] + from_c[e] + from_b[f] < three) |
                (from_a[e] + from_b[d] + from_c[f] < three))
                return true;
        }
    }
    return false;
}

static int number_of(const position *at, int point) {
    for (int k = 0; k < at->count; k++)
        if (at->point[k] == point) return k;
    return NOBODY;
}

static inline bool is_complete(const position *at, int k) {
    return at->linked[k] && at->linked[at->previous[k]];
}

/* Charges a point that now has both of its edges for the edges that it does without. An edge to an
 * earlier complete point has been charged already. */
static bool settle(const etsp_game *game, position *at, int k) {
    const etsp_thinned *t = &game->thinned;
    int before = at->point[at->previous[k]], after = at->point[at->next[k]], point = at->point[k];
    for (int i = game->wish_start[point]; i < game->wish_start[point + 1]; i++) {
        option wish = game->wishes[i];
        if (wish.to == before || wish.to == after) continue;
        if (t->states[wish.edge] == ETSP_DROPPED) continue;
        if (wish.slack > t->budget) return false;
        int other = number_of(at, wish.to);
        if (other != NOBODY && is_complete(at, other)) continue;
        if ((at->slack += wish.slack) > t->budget) return false;
    }
    return true;
}

static int insert_after(position *at, int tail, int point) {
    int k = at->count++, head = at->next[tail];
    at->point[k] = point;
    at->next[tail] = at->previous[head] = (signed char)k;
    at->previous[k] = (signed char)tail;
    at->next[k] = (signed char)head;
    at->linked[k] = false;
    return k;
}

/* Continues the tour from point k along an arc. Returns false if the opponent loses by that. */
static bool extend(etsp_game *game, position *at, int k, bool forward, const option *arc) {
    const etsp_thinned *t = &game->thinned;
    if ((at->slack += arc->slack) > t->budget) return false;
    int tail = forward ? k : at->previous[k], other = number_of(at, arc->to);
    bool fresh = false;
    if (other == NOBODY) {
        other = insert_after(at, tail, arc->to);
        fresh = true;
        if (!forward) tail = other;
    } else {
        /* A revealed point can only be the next in order, and the cycle must not close early. */
        if (other != (forward ? at->next[k] : tail)) return false;
        int gaps = 0;
        for (int i = 0; i < at->count; i++) gaps += !at->linked[i];
        if (gaps == 1 && at->count < t->graph->points) return false;
    }
    at->linked[tail] = true;
    /* If both ends become complete, their common edge is in the tour, so none is charged twice. */
    if (is_complete(at, k) && !settle(game, at, k)) return false;
    if (is_complete(at, other) && !settle(game, at, other)) return false;
    if (fresh) fill_costs(game, at, other);
    return !can_shorten(game, at, tail);
}

/* What it would cost to put point k into the best of the known edges that are not its own. */
static int64_t cheapest_insertion(const etsp_game *game, const position *at, int k) {
    int64_t least = INT64_MAX / 2;
    for (int a = 0; a < at->count; a++) {
        int b = at->next[a];
        if (at->linked[a] && a != k && b != k)
            least = ETSP_MIN(least, game->cost[k][a] + game->cost[k][b] - game->cost[a][b]);
    }
    return least;
}

/* Lists the ways to give point k both edges. Returns false if there are more than the limit. */
static bool complete(etsp_game *game, const position *at, int k, reply_list *list) {
    if (is_complete(at, k)) {
        if (list->count == list->limit) return false;
        list->replies[list->count++] = *at;
        return true;
    }
    if (game->context->work > game->work_limit) return false;
    const etsp_thinned *t = &game->thinned;
    int known = at->linked[k] ? at->next[k] : at->linked[at->previous[k]] ? at->previous[k] : k;
    const option *arc = game->options + game->option_start[at->point[k]];
    const option *end = game->options + game->option_start[at->point[k] + 1];
    /* Most replies lose because k could move into another edge, which is quick to see. */
    int64_t allowed = known == k ? 0 : cheapest_insertion(game, at, k) - game->cost[k][known];
    for (; arc < end && arc->slack <= t->budget - at->slack; arc++) {
        game->context->work += 3;
        if (t->states[arc->edge] == ETSP_DROPPED || arc->to == at->point[known]) continue;
        if (known != k && arc->cost - etsp_cost(t->costs, at->point[known], arc->to) > allowed)
            continue;
        position after = *at;
        game->context->work += 25;
        if (extend(game, &after, k, !at->linked[k], arc) && !complete(game, &after, k, list))
            return false;
    }
    return true;
}

static bool list_replies(etsp_game *game, const position *at, int point, reply_list *list) {
    int k = number_of(at, point);
    list->count = 0;
    if (k != NOBODY) return !is_complete(at, k) && complete(game, at, k, list);
    for (int tail = 0; tail < at->count; tail++) {
        if (at->linked[tail]) continue;
        position after = *at;
        k = insert_after(&after, tail, point);
        fill_costs(game, &after, k);
        if (!complete(game, &after, k, list)) return false;
    }
    return true;
}

/* Names the point that leaves the opponent the fewest replies, and plays on from each. */
static bool win(etsp_game *game, const position *at, int known_costs, int depth) {
    if (at->count + 3 > MOST_REVEALED || game->context->work > game->work_limit) return false;
    for (int k = known_costs; k < at->count; k++) fill_costs(game, at, k);
    reply_list *best = &game->lists[2 * (depth - 1)], *trial = best + 1;
    int limit = depth == 1 ? 0 : ETSP_MIN(game->breadth * depth, MOST_REPLIES);
    best->count = NOBODY;
    for (int turn = 0; turn < game->nearby_count + at->count; turn++) {
        bool revealed = turn >= game->nearby_count;
        int point = revealed ? at->point[turn - game->nearby_count] : game->nearby[turn];
        if (!revealed && number_of(at, point) != NOBODY) continue;
        trial->limit = limit;
        if (!list_replies(game, at, point, trial)) continue;
        if (trial->count == 0) return true;
        limit = trial->count - 1;
        ETSP_SWAP(reply_list *, best, trial);
    }
    for (int k = 0; k < best->count; k++)
        if (!win(game, &best->replies[k], at->count, depth - 1)) return false;
    return best->count != NOBODY;
}

/* The points within two edges of the path that are the smallest detour from it. */
static void choose_nearby(etsp_game *game, int count, const int *points) {
    const etsp_thinned *t = &game->thinned;
    int64_t detours[NEARBY];
    game->nearby_count = 0;
    game->stamp++;
    for (int k = 0; k < count; k++) game->seen[points[k]] = game->stamp;
    for (int k = 0; k < count; k++)
        ETSP_EACH_ARC(first, t->graph, points[k]) {
            int second = t->graph->start[first->to],
                end = second + ETSP_MIN(etsp_degree(t->graph, first->to), 5);
            for (int point = first->to;; point = t->graph->arcs[second++].to) {
                if (game->seen[point] != game->stamp) {
                    game->seen[point] = game->stamp;
                    int64_t detour = INT64_MAX;
                    for (int e = 1; e < count; e++) {
                        int64_t a = etsp_cost(t->costs, points[e - 1], point),
                                b = etsp_cost(t->costs, point, points[e]);
                        int64_t value = a + b + ETSP_MAX(a, b) / 2 -
                                        etsp_cost(t->costs, points[e - 1], points[e]);
                        detour = ETSP_MIN(detour, value);
                    }
                    int i = game->nearby_count;
                    for (; i > 0 && detours[i - 1] > detour; i--)
                        if (i < NEARBY) {
                            detours[i] = detours[i - 1];
                            game->nearby[i] = game->nearby[i - 1];
                        }
                    if (i < NEARBY) {
                        detours[i] = detour;
                        game->nearby[i] = point;
                    }
                    game->nearby_count += game->nearby_count < NEARBY;
                    game->context->work += 20;
                }
                if (second == end) break;
            }
        }
}

static int64_t slack_of_using(const etsp_thinned *t, int edge) {
    return t->states[edge] == ETSP_FIXED ? 0 : ETSP_MAX(t->reduced[edge], 0);
}

static void list_options(etsp_game *game) {
    const etsp_thinned *t = &game->thinned;
    int n = t->graph->points, options = 0, wishes = 0;
    game->option_start = ETSP_SCRATCH(game->context, int, n + 1);
    game->wish_start = ETSP_SCRATCH(game->context, int, n + 1);
    ETSP_RESIZE(&game->context->scratch, game->options, 2 * (size_t)t->graph->edges);
    ETSP_RESIZE(&game->context->scratch, game->wishes, 2 * (size_t)t->graph->edges);
    etsp_keyed *order = ETSP_SCRATCH(game->context, etsp_keyed, n);
    for (int p = 0; p < n; p++) {
        const etsp_arc *arcs = t->graph->arcs + t->graph->start[p];
        int count = 0;
        if (etsp_degree(t->graph, p) > n) etsp_fail(game->context, ETSP_INVALID);
        for (int k = 0; k < etsp_degree(t->graph, p); k++) {
            int edge = arcs[k].edge;
            if (t->states[edge] == ETSP_DROPPED) continue;
            order[count++] = (etsp_keyed){slack_of_using(t, edge), k};
            if (t->states[edge] == ETSP_FIXED || t->reduced[edge] < 0)
                game->wishes[wishes++] =
                    (option){t->states[edge] == ETSP_FIXED ? INT64_MAX : -t->reduced[edge], 0,
                             arcs[k].to, edge};
        }
        etsp_sort(order, count);
        for (int k = 0; k < count; k++)
            game->options[options++] =
                (option){order[k].key, etsp_cost(t->costs, p, arcs[order[k].index].to),
                         arcs[order[k].index].to, arcs[order[k].index].edge};
        game->option_start[p + 1] = options;
        game->wish_start[p + 1] = wishes;
        etsp_tick(game->context, 20 * count);
    }
}

etsp_game *etsp_game_create(etsp_context *context, const etsp_thinned *thinned, int depth) {
    if (thinned->budget > (int64_t)1 << 62 || depth < 0 || depth > DEEPEST ||
        thinned->costs->points != thinned->graph->points)
        etsp_fail(context, ETSP_INVALID);
    etsp_game *game = ETSP_SCRATCH(context, etsp_game, 1);
    game->context = context;
    game->thinned = *thinned;
    game->depth = depth;
    game->breadth = ETSP_MAX(3, thinned->graph->edges / thinned->graph->points);
    ETSP_RESIZE(&context->scratch, game->lists, 2 * depth);
    game->seen = ETSP_SCRATCH(context, int, thinned->graph->points);
    list_options(game);
    return game;
}

bool etsp_refute_path(etsp_game *game, int count, const int *points, const int *edges) {
    position at = {.count = 1, .point = {points[0]}};
    fill_costs(game, &at, 0);
    for (int k = 1; k < count; k++)
        if (!extend(game, &at, k - 1, true,
                    &(option){slack_of_using(&game->thinned, edges[k - 1]), 0, points[k],
                              edges[k - 1]}))
            return true;
    if (game->depth == 0) return false;
    choose_nearby(game, count, points);
    game->work_limit =
        game->context->work + ((int64_t)WORK_PER_REPLY * game->breadth << 2 * game->depth);
    bool won = win(game, &at, count, game->depth);
    etsp_tick(game->context, 100);
    return won;
}

static void eliminate(etsp_context *context, const etsp_thinned *thinned, int depth,
                      int64_t least_reduced, int8_t *states) {
    const etsp_graph *graph = thinned->graph;
    etsp_game *game = etsp_game_create(context, thinned, depth);
    /* The worst edges fall most easily, and each that falls leaves the opponent fewer replies. */
    etsp_keyed *order = ETSP_SCRATCH(context, etsp_keyed, graph->edges);
    for (int e = 0; e < graph->edges; e++) order[e] = (etsp_keyed){-thinned->reduced[e], e};
    etsp_sort(order, graph->edges);
    for (int k = 0; k < graph->edges && -order[k].key >= least_reduced; k++) {
        int e = order[k].index;
        if (states[e] == ETSP_FREE && etsp_refute_path(game, 2, graph->ends + 2 * e, &e))
            states[e] = ETSP_DROPPED;
    }
}

etsp_status etsp_eliminate_edges(etsp_context *context, const etsp_thinned *thinned, int depth,
                                 int64_t least_reduced, int8_t *states) {
    ETSP_GUARD(context, eliminate(context, thinned, depth, least_reduced, states));
}
