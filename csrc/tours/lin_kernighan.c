/* Chains of sequential 3-opt moves (Lin and Kernighan, 1973), Or-opt moves among them, kicked by
 * local double bridges (Martin, Otto and Felten, 1991; Applegate, Cook and Rohe, 2003).
 *
 * As in the literature, a move removes the edges t1-t2, t3-t4 and t5-t6, and adds t2-t3, t4-t5
 * and t6-t1. */
#include "tours/lin_kernighan.h"

#include <stdlib.h>

#include "support/arrays.h"
#include "tours/order.h"
#include "tours/tours.h"

/* In an array a reversal takes time in its length, so a trial must not be too long. */
enum { LONGEST_TRIAL = 1500 };
enum { LONGEST_CHAIN = 8 }; /* in moves; a chain that fails must be undone move by move */
/* An edge that spans many others goes only by a long chain that heads for its other end. */
enum { LONGEST_HOMING = 64, FEWEST_POINTS_FOR_HOMING = 1000 };
enum { KICK_WALK = 8 }; /* random steps between the cuts of a kick, which keep it local */
enum { FEWEST_POINTS_TO_KICK = 8 }; /* a double bridge cuts four edges */

typedef struct etsp_local_search {
    etsp_context *context;
    const etsp_costs *costs;
    int n, longest_chain;
    bool homing;
    int64_t step_work; /* of trying one t5 */
    etsp_order order;
    etsp_candidates candidates;
    etsp_ints journal; /* what undoes each reversal since the last accepted tour */
    int *queue, queue_head, queue_size;
    bool *queued;
    int touched[6 * LONGEST_HOMING], touched_count; /* t1 to t6 of each move of the chain */
} search;

static inline int beside(const search *s, int point, int direction) {
    return etsp_beside(&s->order, point, direction);
}

static inline int place(const search *s, int point) { return etsp_place(&s->order, point); }

static inline bool between(const search *s, int a, int b, int c, int direction) {
    int i = place(s, direction > 0 ? a : c), j = place(s, b), k = place(s, direction > 0 ? c : a);
    return i <= k ? i <= j && j <= k : j >= i || j <= k;
}

static inline bool far_apart(const search *s, int a, int b) {
    if (s->order.blocks) return false;
    int apart = abs(place(s, a) - place(s, b));
    return ETSP_MIN(apart, s->n - apart) > LONGEST_TRIAL;
}

/* Turns a b ... c d into a c ... b d, by reversing the shorter side. */
static void exchange(search *s, int a, int b, int c, int d) {
    if (beside(s, a, 1) != b) {
        ETSP_SWAP(int, a, d);
        ETSP_SWAP(int, b, c);
    }
    int count = place(s, c) - place(s, b) + 1;
    if (count <= 0) count += s->n;
    if (2 * count > s->n) {
        b = d;
        c = a;
        count = s->n - count;
    }
    int undo[3] = {c, b, count};
    ETSP_APPEND(&s->context->scratch, s->journal, undo, 3);
    etsp_reverse(&s->order, b, c, count);
}

static void undo_to(search *s, int mark) {
    while (s->journal.size > mark) {
        const int *undo = s->journal.at + (s->journal.size -= 3);
        etsp_reverse(&s->order, undo[0], undo[1], undo[2]);
    }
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

static inline const etsp_candidate *candidates_of(const search *s, int point) {
    return etsp_candidates_of(s->candidates, point);
}

/* The first move that shortens the tour, or else the one of most gain to continue from. When
 * `homing`, that is the one that lengthens the tour least. */
static move best_move(search *s, int t1, int t2, int64_t gain, bool homing) {
    int64_t merit = homing ? INT64_MIN : 0;
    const etsp_costs *costs = s->costs;
    int ahead = beside(s, t1, 1) == t2 ? 1 : -1;
    move best = {NO_MOVE, 0, 0, 0, 0, 0};
    for (const etsp_candidate *c3 = candidates_of(s, t2); c3->cost < gain; c3++) {
        int t3 = c3->point;
        if (t3 == t1 || t3 == beside(s, t2, ahead)) continue;
        for (int closes = 1; closes >= 0; closes--) {
            int t4 = beside(s, t3, closes ? -ahead : ahead);
            int64_t gain4 = gain - c3->cost + etsp_cost(costs, t3, t4);
            if (closes && gain4 > etsp_cost(costs, t4, t1))
                return (move){ONE_REVERSAL, t3, t4, t4, t4, gain4};
            int after = beside(s, t4, 1), before = beside(s, t4, -1);
            for (const etsp_candidate *c5 = candidates_of(s, t4); c5->cost < gain4; c5++) {
                int t5 = c5->point;
                if (t5 == after || t5 == before || t5 == t1) continue;
                bool inside = between(s, t2, t5, t3, ahead);
                s->context->work += s->step_work;
                for (int way = 0; way < (closes ? 1 : inside ? 2 : 0); way++) {
                    int t6 = beside(s, t5, (closes ? inside : way == 0) ? ahead : -ahead);
                    if (t6 == t1) continue;
                    shape kind = closes ? TWO_REVERSALS : way == 0 ? SWAP_SEGMENTS : REVERSE_BOTH;
                    move m = {kind, t3, t4, t5, t6, gain4 - c5->cost + etsp_cost(costs, t5, t6)};
                    int64_t saved = m.gain - etsp_cost(costs, t6, t1);
                    if (saved > 0) return m;
                    if ((homing ? saved : m.gain) > merit && m.gain > candidates_of(s, t6)->cost &&
                        !was_added(s, t5, t6) && !was_added(s, t3, t4)) {
                        merit = homing ? saved : m.gain;
                        best = m;
                    }
                }
            }
        }
    }
    return best;
}

/* Returns by how much a chain that starts by removing t1-t2 shortened the tour. */
static int64_t chain(search *s, int t1, int t2, bool homing) {
    int mark = s->journal.size, longest = homing ? LONGEST_HOMING : s->longest_chain;
    int64_t gain = etsp_cost(s->costs, t1, t2);
    s->touched_count = 0;
    for (int depth = 1; depth <= longest; depth++) {
        move m = best_move(s, t1, t2, gain, homing);
        if (m.shape == NO_MOVE) break;
        int64_t saved = m.gain - etsp_cost(s->costs, m.t6, t1);
        if (saved <= 0 && depth == longest) break;
        if (saved <= 0 && !homing && (far_apart(s, t1, m.t3) || far_apart(s, t1, m.t5))) break;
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

static bool is_long(const search *s, int t1, int t2) {
    const etsp_candidate *first = candidates_of(s, t2), *last = first;
    while (last->point >= 0 && last[1].point >= 0) last++;
    return last > first &&
           etsp_cost(s->costs, t1, t2) - last->cost > 2 * (last->cost - first->cost);
}

/* Works off the queue. Ends early when it has won back exactly `lost`, which nearly always means
 * that it has undone the kick. */
static int64_t descend(search *s, int64_t lost, bool undoable) {
    int64_t saved = 0;
    while (s->queue_size > 0) {
        int point = s->queue[s->queue_head];
        s->queue_head = (s->queue_head + 1) % s->n;
        s->queue_size--;
        s->queued[point] = false;
        if ((saved == lost && lost > 0) || etsp_should_stop(s->context, 50)) continue;
        if (!undoable) s->journal.size = 0;
        int64_t step = 0;
        for (int direction = 1; direction >= -1 && !step; direction -= 2) {
            step = chain(s, point, beside(s, point, direction), false);
            int next = beside(s, point, direction);
            if (!step && s->homing && is_long(s, point, next)) step = chain(s, point, next, true);
        }
        saved += step;
    }
    return saved;
}

static int wander(search *s, int point) {
    for (int step = 0; step < KICK_WALK; step++) {
        int rank = etsp_random_below(s->context, s->candidates.breadth);
        int next = candidates_of(s, point)[rank].point;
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
        if (!repeated) cut[i++] = (etsp_keyed){place(s, point), point};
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

search *etsp_new_local_search(etsp_context *context, const etsp_costs *costs,
                              etsp_candidates candidates, int block_size) {
    search *s = ETSP_SCRATCH(context, search, 1);
    *s = (search){.context = context, .costs = costs, .n = costs->points, .candidates = candidates};
    s->step_work = 50 + 4 * ETSP_MAX(etsp_cost_work(costs) - 10, 0);
    etsp_order_init(&s->order, context, s->n, block_size);
    s->queue = ETSP_SCRATCH(context, int, s->n);
    s->queued = ETSP_SCRATCH(context, bool, s->n);
    return s;
}

void etsp_descend_from(search *s, int moves, const int *points, int count, int *tour) {
    s->longest_chain = ETSP_MIN(moves, LONGEST_CHAIN);
    etsp_order_load(&s->order, tour);
    for (int i = 0; i < count; i++) enqueue(s, points[i]);
    descend(s, 0, false);
    etsp_order_store(&s->order, tour);
    ETSP_ASSERT(etsp_is_permutation(tour, s->n));
}

void etsp_descend(search *s, int moves, int *tour) {
    etsp_descend_from(s, moves, tour, s->n, tour);
}

static void improve(etsp_context *context, const etsp_costs *costs, const etsp_graph *graph,
                    const etsp_kicking *task, int *tour) {
    int n = graph->points;
    if (n < 5) return;
    etsp_candidates candidates = etsp_choose_candidates(context, costs, graph, task->breadth);
    search *s = etsp_new_local_search(context, costs, candidates, task->block_size);
    s->homing = n >= FEWEST_POINTS_FOR_HOMING;
    etsp_descend(s, LONGEST_CHAIN, tour);
    s->homing = false;
    if (n < FEWEST_POINTS_TO_KICK || !task->kicks || context->stop) return;
    int64_t length = etsp_tour_cost(costs, tour);
    for (int64_t k = 0; k < task->kicks && length > task->goal; k++) {
        if (etsp_should_stop(context, 300)) break;
        s->journal.size = 0;
        int64_t change = kick(s);
        change -= descend(s, change, true);
        if (change > 0) undo_to(s, 0);
        else length += change;
    }
    etsp_order_store(&s->order, tour);
    ETSP_ASSERT(etsp_is_permutation(tour, n) && etsp_tour_cost(costs, tour) == length);
}

etsp_status etsp_improve_tour(etsp_context *context, const etsp_costs *costs,
                              const etsp_graph *graph, const etsp_kicking *task, int *tour) {
    ETSP_GUARD(context, improve(context, costs, graph, task, tour));
}
