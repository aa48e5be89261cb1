/* Chains of sequential 3-opt moves (Lin and Kernighan, 1973), kicked by local double bridges
 * (Martin, Otto and Felten, 1991; Applegate, Cook and Rohe, 2003).
 *
 * As in the literature, a move removes the edges t1-t2, t3-t4 and t5-t6, and adds t2-t3, t4-t5
 * and t6-t1. */
#include <stdlib.h>

#include "support/arrays.h"
#include "tours/tours.h"

/* A reversal takes time in its length, so one that is only tried must not be too long. */
enum { LONGEST_TRIAL = 1500 };
enum { LONGEST_CHAIN = 8 }; /* in moves; a chain that fails must be undone move by move */
enum { KICK_WALK = 8 };     /* random steps between the cuts of a kick, which keep it local */
enum { FEWEST_POINTS_TO_KICK = 8 }; /* a double bridge cuts four edges */

typedef struct {
    int64_t cost;
    int point;
} candidate;

typedef struct {
    etsp_context *context;
    const etsp_costs *costs;
    int n, breadth;
    int *tour, *place;
    candidate *candidates; /* breadth + 1 for each point, cheapest first, ended by a huge cost */
    etsp_ints journal;     /* the reversals since the last accepted tour */
    int *queue, queue_head, queue_size;
    bool *queued;
    int touched[6 * LONGEST_CHAIN], touched_count; /* t1 to t6 of each move of the chain */
} search;

static inline int beside(const search *s, int point, int direction) {
    int at = s->place[point] + direction;
    return s->tour[at == s->n ? 0 : at < 0 ? s->n - 1 : at];
}

static inline bool between(const search *s, int a, int b, int c, int direction) {
    int i = s->place[direction > 0 ? a : c], j = s->place[b], k = s->place[direction > 0 ? c : a];
    return i <= k ? i <= j && j <= k : j >= i || j <= k;
}

static inline bool far_apart(const search *s, int a, int b) {
    int apart = abs(s->place[a] - s->place[b]);
    return ETSP_MIN(apart, s->n - apart) > LONGEST_TRIAL;
}

static void reverse(search *s, int from, int count) {
    int n = s->n, *tour = s->tour, *place = s->place;
    int i = from, j = (from + count - 1) % n;
    for (int left = count / 2; left > 0;) {
        int run = ETSP_MIN(left, ETSP_MIN(n - i, j + 1));
        for (left -= run; run > 0; run--, i++, j--) {
            int a = tour[i], b = tour[j];
            tour[i] = b;
            place[b] = i;
            tour[j] = a;
            place[a] = j;
        }
        if (i == n) i = 0;
        if (j < 0) j = n - 1;
    }
    s->context->work += 30 + 2 * count;
}

/* Turns a b ... c d into a c ... b d, by reversing the shorter side. */
static void exchange(search *s, int a, int b, int c, int d) {
    if (beside(s, a, 1) != b) {
        ETSP_SWAP(int, a, d);
        ETSP_SWAP(int, b, c);
    }
    int from = s->place[b], count = s->place[c] - from + 1;
    if (count <= 0) count += s->n;
    if (2 * count > s->n) {
        from = s->place[d];
        count = s->n - count;
    }
    ETSP_PUSH(&s->context->scratch, s->journal, from);
    ETSP_PUSH(&s->context->scratch, s->journal, count);
    reverse(s, from, count);
}

static void undo_to(search *s, int mark) {
    for (; s->journal.size > mark; s->journal.size -= 2)
        reverse(s, s->journal.at[s->journal.size - 2], s->journal.at[s->journal.size - 1]);
}

static void enqueue(search *s, int point) {
    if (s->queued[point]) return;
    s->queued[point] = true;
    s->queue[(s->queue_head + s->queue_size++) % s->n] = point;
}

static bool was_added(const search *s, int a, int b) {
    for (int i = 0; i < s->touched_count; i += 6)
        for (const int *t = s->touched + i + 1; t < s->touched + i + 5; t += 2)
            if ((t[0] == a && t[1] == b) || (t[0] == b && t[1] == a)) return true;
    return false;
}

typedef enum { NO_MOVE, ONE_REVERSAL, TWO_REVERSALS, SWAP_SEGMENTS, REVERSE_BOTH } shape;

typedef struct {
    shape shape;
    int t3, t4, t5, t6;
    int64_t gain; /* before the closing edge is paid for */
} move;

static void apply(search *s, int t1, int t2, move m) {
    if (m.shape == SWAP_SEGMENTS) {
        exchange(s, t1, t2, m.t3, m.t4);
        exchange(s, t1, m.t3, m.t6, m.t5);
        exchange(s, m.t3, m.t5, t2, m.t4);
    } else if (m.shape == REVERSE_BOTH) {
        exchange(s, t1, t2, m.t6, m.t5);
        exchange(s, t2, m.t5, m.t3, m.t4);
    } else {
        exchange(s, t1, t2, m.t4, m.t3);
        if (m.shape == TWO_REVERSALS) exchange(s, t1, m.t4, m.t6, m.t5);
    }
    int points[6] = {t1, t2, m.t3, m.t4, m.t5, m.t6};
    ETSP_COPY(s->touched + s->touched_count, points, 6);
    s->touched_count += 6;
}

static inline const candidate *candidates_of(const search *s, int point) {
    return s->candidates + (ptrdiff_t)point * (s->breadth + 1);
}

/* The first move that shortens the tour, or else the one of most gain to continue from. */
static move best_move(search *s, int t1, int t2, int64_t gain) {
    const etsp_costs *costs = s->costs;
    int ahead = beside(s, t1, 1) == t2 ? 1 : -1;
    move best = {NO_MOVE, 0, 0, 0, 0, 0};
    for (const candidate *c3 = candidates_of(s, t2); c3->cost < gain; c3++) {
        int t3 = c3->point;
        if (t3 == t1 || t3 == beside(s, t2, ahead)) continue;
        for (int closes = 1; closes >= 0; closes--) {
            int t4 = beside(s, t3, closes ? -ahead : ahead);
            int64_t gain4 = gain - c3->cost + etsp_cost(costs, t3, t4);
            if (closes && gain4 > etsp_cost(costs, t4, t1))
                return (move){ONE_REVERSAL, t3, t4, t4, t4, gain4};
            int after = beside(s, t4, 1), before = beside(s, t4, -1);
            for (const candidate *c5 = candidates_of(s, t4); c5->cost < gain4; c5++) {
                int t5 = c5->point;
                if (t5 == after || t5 == before || t5 == t1) continue;
                bool inside = between(s, t2, t5, t3, ahead);
                s->context->work += 50;
                for (int way = 0; way < (closes ? 1 : inside ? 2 : 0); way++) {
                    int t6 = beside(s, t5, (closes ? inside : way == 0) ? ahead : -ahead);
                    if (t6 == t1) continue;
                    shape kind = closes ? TWO_REVERSALS : way == 0 ? SWAP_SEGMENTS : REVERSE_BOTH;
                    move m = {kind, t3, t4, t5, t6, gain4 - c5->cost + etsp_cost(costs, t5, t6)};
                    if (m.gain > etsp_cost(costs, t6, t1)) return m;
                    if (m.gain > best.gain && m.gain > candidates_of(s, t6)->cost &&
                        !was_added(s, t5, t6) && !was_added(s, t3, t4))
                        best = m;
                }
            }
        }
    }
    return best;
}

/* Returns by how much a chain that starts by removing t1-t2 shortened the tour. */
static int64_t chain(search *s, int t1, int t2) {
    int mark = s->journal.size;
    int64_t gain = etsp_cost(s->costs, t1, t2);
    s->touched_count = 0;
    for (int depth = 1; depth <= LONGEST_CHAIN; depth++) {
        move m = best_move(s, t1, t2, gain);
        if (m.shape == NO_MOVE) break;
        int64_t saved = m.gain - etsp_cost(s->costs, m.t6, t1);
        if (saved <= 0 &&
            (depth == LONGEST_CHAIN || far_apart(s, t1, m.t3) || far_apart(s, t1, m.t5)))
            break;
        apply(s, t1, t2, m);
        if (saved > 0) {
            for (int i = 0; i < s->touched_count; i++) enqueue(s, s->touched[i]);
            return saved;
        }
        t2 = m.t6;
        gain = m.gain;
    }
    undo_to(s, mark);
    return 0;
}

/* Works off the queue. Ends early when it has won back exactly `lost`, which nearly always means
 * that it has undone the kick. */
static int64_t descend(search *s, int64_t lost) {
    int64_t saved = 0;
    while (s->queue_size > 0) {
        int point = s->queue[s->queue_head];
        s->queue_head = (s->queue_head + 1) % s->n;
        s->queue_size--;
        s->queued[point] = false;
        if ((saved == lost && lost > 0) || etsp_should_stop(s->context, 50)) continue;
        int64_t step = chain(s, point, beside(s, point, 1));
        saved += step ? step : chain(s, point, beside(s, point, -1));
    }
    return saved;
}

static int wander(search *s, int point) {
    for (int step = 0; step < KICK_WALK; step++) {
        int next = candidates_of(s, point)[etsp_random_below(s->context, s->breadth)].point;
        point = next >= 0 && !far_apart(s, point, next) ? next : beside(s, point, 1);
    }
    return point;
}

/* Returns by how much the kick lengthened the tour. */
static int64_t kick(search *s) {
    etsp_keyed cut[4];
    int point = etsp_random_below(s->context, s->n);
    for (int i = 0; i < 4;) {
        bool repeated = false;
        for (int j = 0; j < i; j++) repeated |= cut[j].index == point;
        if (!repeated) cut[i++] = (etsp_keyed){s->place[point], point};
        point = repeated ? beside(s, point, 1) : wander(s, point);
    }
    etsp_sort(cut, 4);
    int last[4], first[4];
    for (int i = 0; i < 4; i++) {
        last[i] = cut[i].index;
        first[i] = beside(s, last[i], 1);
    }
    int64_t lost = 0;
    for (int i = 0; i < 4; i++) {
        lost += etsp_cost(s->costs, last[i], first[i ^ 2]) - etsp_cost(s->costs, last[i], first[i]);
        enqueue(s, last[i]);
        enqueue(s, first[i]);
    }
    exchange(s, last[0], first[0], last[3], first[3]);
    exchange(s, last[0], last[3], first[2], last[2]);
    exchange(s, last[3], last[2], first[1], last[1]);
    exchange(s, last[2], last[1], first[0], first[3]);
    return lost;
}

static void list_candidates(search *s, const etsp_graph *graph) {
    s->candidates = ETSP_SCRATCH(s->context, candidate, (size_t)s->n * (size_t)(s->breadth + 1));
    for (int p = 0; p < s->n; p++) {
        candidate *list = s->candidates + (ptrdiff_t)p * (s->breadth + 1);
        for (int k = 0; k <= s->breadth; k++) list[k] = (candidate){INT64_MAX, -1};
        for (int k = 0; k < ETSP_MIN(s->breadth, etsp_degree(graph, p)); k++) {
            int q = graph->arcs[graph->start[p] + k].to, i = k;
            candidate added = {etsp_cost(s->costs, p, q), q};
            for (; i > 0 && list[i - 1].cost > added.cost; i--) list[i] = list[i - 1];
            list[i] = added;
        }
    }
}

static void improve(search *s, const etsp_graph *graph, int64_t kicks, int64_t goal) {
    etsp_context *context = s->context;
    int n = s->n;
    if (n < 5) return;
    s->place = ETSP_SCRATCH(context, int, n);
    s->queue = ETSP_SCRATCH(context, int, n);
    s->queued = ETSP_SCRATCH(context, bool, n);
    list_candidates(s, graph);
    int64_t length = 0;
    for (int i = 0; i < n; i++) {
        s->place[s->tour[i]] = i;
        length += etsp_cost(s->costs, s->tour[i], s->tour[(i + 1) % n]);
        enqueue(s, s->tour[i]);
    }
    length -= descend(s, 0);
    if (n < FEWEST_POINTS_TO_KICK) return;
    for (; kicks > 0 && length > goal && !etsp_should_stop(context, 300); kicks--) {
        s->journal.size = 0;
        int64_t change = kick(s);
        change -= descend(s, change);
        if (change > 0) undo_to(s, 0);
        else length += change;
    }
}

etsp_status etsp_improve_tour(etsp_context *context, const etsp_costs *costs,
                              const etsp_graph *graph, int breadth, int64_t kicks, int64_t goal,
                              int *tour) {
    search s = {
        .context = context, .costs = costs, .n = graph->points, .breadth = breadth, .tour = tour};
    ETSP_GUARD(context, improve(&s, graph, kicks, goal));
}
