/* Points are known by their *turn* in the sweep, from 1. A hub has the first turn, and is passed
 * without an advance. A key lists up to four paths in descending order, each as two turns of 16
 * bits, the later one above. A point without edges is a path from itself to itself. */
#include "narrow/strip.h"

#include "narrow/states.h"

enum { MOST_PATHS = 4, MOST_ENDS = 2 * MOST_PATHS, TURN_BITS = 16, TURN_MASK = 65535 };

typedef struct {
    int count, ends[MOST_ENDS + 2]; /* ends 2k and 2k + 1 are those of one path */
} paths;

typedef struct {
    etsp_context *context;
    const etsp_strip_task *task;
    etsp_strip_result *result;
    int *tour_ends;
    int n, hub, turn;     /* `hub` is its turn, or -1 */
    int *point, *turn_of; /* the one is the inverse of the other */
    int64_t *distance;    /* by turn */
    int64_t (*ahead)[3];  /* the least still to pay after each turn, by the ends that the hub has */
    int64_t *row;         /* the weights at the present point */
    int *first_source;    /* of each turn */
    etsp_filler filler;
} sweep;

static int fixed_after(const sweep *s, int turn, int after) {
    int count = 0;
    ETSP_EACH_ARC(arc, s->task->weights.fixed, s->point[turn]) count += s->turn_of[arc->to] > after;
    return count;
}

static bool is_fixed(const sweep *s, int turn, int other) {
    ETSP_EACH_ARC(arc, s->task->weights.fixed, s->point[turn])
        if (s->turn_of[arc->to] == other) return true;
    return false;
}

static void order_points(sweep *s) {
    int n = s->n, count = n - s->task->hub;
    etsp_keyed *order = ETSP_SCRATCH(s->context, etsp_keyed, count);
    for (int p = 0; p < count; p++) order[p] = (etsp_keyed){s->task->distances[p], p};
    etsp_sort(order, count);
    s->point = ETSP_SCRATCH(s->context, int, n + 1);
    s->turn_of = ETSP_SCRATCH(s->context, int, n);
    s->distance = ETSP_SCRATCH(s->context, int64_t, n + 1);
    for (int turn = 1; turn <= n; turn++) {
        etsp_keyed next = order[ETSP_MAX(turn - 1 - s->task->hub, 0)];
        s->point[turn] = turn == s->hub ? n - 1 : next.index;
        s->turn_of[s->point[turn]] = turn;
        s->distance[turn] = next.key;
    }
}

/* The ends are even in number. Some lead from the points behind to those ahead, as the fixed edges
 * do, since only the hub's two edges could connect them otherwise, and those would make a cycle. */
static int fewest_crossings(int at_hub, int fixed) {
    int crossings = ETSP_MAX(fixed, 1);
    return crossings + (crossings + at_hub) % 2;
}

static void bound_the_rest(sweep *s) {
    s->ahead = etsp_allocate(&s->context->scratch, (size_t)s->n + 1, sizeof *s->ahead);
    s->ahead[s->n][1] = s->ahead[s->n][2] = ETSP_NO_PAIR;
    for (int turn = s->n - 1, fixed = 0; turn >= 1; turn--) {
        int next = turn + 1;
        bool must_join = s->task->hub && is_fixed(s, next, s->hub);
        int before =
            etsp_degree(s->task->weights.fixed, s->point[next]) - fixed_after(s, next, next);
        fixed += before - must_join - fixed_after(s, next, next);
        for (int at_hub = 0; at_hub < 3; at_hub++) {
            int64_t rest = must_join ? ETSP_NO_PAIR : s->ahead[next][at_hub];
            if (at_hub) rest = ETSP_MIN(rest, s->ahead[next][at_hub - 1]);
            if (s->task->hub && at_hub < fixed_after(s, s->hub, turn)) rest = ETSP_NO_PAIR;
            int64_t advance = s->distance[next] - s->distance[turn];
            s->ahead[turn][at_hub] =
                ETSP_MIN(rest + advance * fewest_crossings(at_hub, fixed), ETSP_NO_PAIR);
        }
    }
}

static paths unpacked(const uint64_t *key) {
    paths p;
    for (p.count = 0; p.count < MOST_ENDS; p.count++) {
        int shift = TURN_BITS * (p.count % 4);
        if (!(p.ends[p.count] = (int)(key[p.count / 4] >> shift & TURN_MASK))) break;
    }
    return p;
}

static void pack(const paths *p, uint64_t *key) {
    uint64_t sorted[MOST_PATHS] = {0};
    for (int k = 0; k < p->count; k += 2) {
        int a = p->ends[k], b = p->ends[k + 1], at = k / 2;
        uint64_t path = (uint64_t)ETSP_MAX(a, b) << TURN_BITS | (uint64_t)ETSP_MIN(a, b);
        for (; at > 0 && sorted[at - 1] < path; at--) sorted[at] = sorted[at - 1];
        sorted[at] = path;
    }
    for (int w = 0; w < 2; w++) key[w] = sorted[2 * w] | sorted[2 * w + 1] << 2 * TURN_BITS;
}

static int ends_at(const paths *p, int turn) {
    int count = 0;
    for (int k = 0; k < p->count; k++) count += p->ends[k] == turn;
    return count;
}

/* What an edge from this end to the present point still has to pay, or ETSP_NO_PAIR. A free edge
 * must leave the end's point room for its fixed ones. */
static int64_t toll(const sweep *s, const paths *p, int end) {
    if (is_fixed(s, end, s->turn)) return 0;
    int64_t weight = s->row[s->point[end]];
    if (weight == ETSP_NO_PAIR || ends_at(p, end) <= fixed_after(s, end, s->turn))
        return ETSP_NO_PAIR;
    return end == s->hub ? weight : weight - (s->distance[s->turn] - s->distance[end]);
}

/* The present point takes the ends at the places `a` and `b`, where -1 stands for none. */
static void offer(sweep *s, const paths *p, int a, int b, int64_t weight, int from) {
    paths made = {2, {a < 0 ? s->turn : p->ends[a ^ 1], b < 0 ? s->turn : p->ends[b ^ 1]}};
    for (int k = 0; k < p->count; k++)
        if (k / 2 != (a + 2) / 2 - 1 && k / 2 != (b + 2) / 2 - 1)
            made.ends[made.count++] = p->ends[k];
    bool closes = a >= 0 && b == (a ^ 1);
    if (closes != (s->turn == s->n) || (closes && p->count > 2)) return;
    if (closes) made.count = 0;
    int64_t least = weight + s->ahead[s->turn][ends_at(&made, s->hub)];
    if (least > s->task->limit) return;
    if (made.count > MOST_ENDS) {
        s->result->bound = ETSP_MIN(s->result->bound, least);
        return;
    }
    int taken = (a < 0 ? 0 : p->ends[a]) | (b < 0 ? 0 : p->ends[b] << TURN_BITS);
    etsp_narrow_state state = {.weight = weight, .source = {{from, taken}}};
    pack(&made, state.key);
    etsp_offer_state(&s->filler, state);
    s->context->work += 25;
}

static void extend(sweep *s, const etsp_narrow_state *state, int from) {
    paths p = unpacked(state->key);
    int64_t advance = s->turn > 1 ? s->distance[s->turn] - s->distance[s->turn - 1] : 0;
    int64_t weight = state->weight + advance * (p.count - ends_at(&p, s->hub));
    int64_t all_tolls[MOST_ENDS + 1] = {0}, *tolls = all_tolls + 1;
    int all_fixed[MOST_ENDS + 1] = {0}, *fixed = all_fixed + 1;
    int later = fixed_after(s, s->turn, s->turn), earlier = fixed_after(s, s->turn, 0) - later;
    for (int k = 0; k < p.count; k++) {
        tolls[k] = toll(s, &p, p.ends[k]);
        fixed[k] = is_fixed(s, p.ends[k], s->turn);
        ETSP_ASSERT(tolls[k] >= 0);
    }
    for (int a = -1; a < p.count; a++)
        for (int b = -1; b < ETSP_MAX(a, 0) && tolls[a] != ETSP_NO_PAIR; b++) {
            bool fits = fixed[a] + fixed[b] == earlier && (a < 0) + (b < 0) >= later;
            if (fits && tolls[b] != ETSP_NO_PAIR)
                offer(s, &p, a, b, weight + tolls[a] + tolls[b], from);
        }
    etsp_tick(s->context, 20 + 10 * p.count * p.count);
}

/* A tour through a state that is dropped may weigh as little as that promises. */
static void keep_the_promising(sweep *s) {
    etsp_narrow_states states = s->filler.states;
    int room = s->task->room;
    if (states.size <= room) return;
    etsp_keyed *order = ETSP_SCRATCH(s->context, etsp_keyed, states.size);
    bool *keep = ETSP_SCRATCH(s->context, bool, states.size);
    for (int i = 0; i < states.size; i++) {
        paths p = unpacked(states.at[i].key);
        order[i] = (etsp_keyed){states.at[i].weight + s->ahead[s->turn][ends_at(&p, s->hub)], i};
    }
    etsp_select(order, states.size, room);
    for (int k = 0; k < room; k++) keep[order[k].index] = true;
    s->result->bound = ETSP_MIN(s->result->bound, order[room].key);
    etsp_keep_states(&s->filler, keep);
    etsp_free(&s->context->scratch, keep);
    etsp_free(&s->context->scratch, order);
    s->context->work += 30 * (int64_t)states.size;
}

/* A source is the state before, and the turns of the ends that the point took. */
static void trace(const sweep *s, int *ends) {
    for (int turn = s->n, index = 0; turn >= 1; turn--) {
        etsp_source source = s->filler.sources.at[s->first_source[turn] + index];
        index = source.from[0];
        for (int taken = source.from[1]; taken; taken >>= TURN_BITS) {
            *ends++ = s->point[turn];
            *ends++ = s->point[taken & TURN_MASK];
        }
    }
}

static void run_sweep(sweep *s) {
    etsp_context *context = s->context;
    int64_t last_work = context->work + s->task->most_work;
    if (s->n < 3 || s->n > ETSP_MOST_STRIP_POINTS || s->task->room < 1)
        etsp_fail(context, ETSP_INVALID);
    order_points(s);
    bound_the_rest(s);
    s->row = ETSP_SCRATCH(context, int64_t, s->n);
    s->first_source = ETSP_SCRATCH(context, int, s->n + 1);
    etsp_narrow_states states = {0};
    ETSP_PUSH(&context->scratch, states, (etsp_narrow_state){0});
    for (s->turn = 1; s->turn <= s->n && states.size; s->turn++) {
        s->result->gave_up = context->work > last_work;
        if (s->result->gave_up ||
            !etsp_weigh_row(context, &s->task->weights, s->point[s->turn], s->row)) {
            s->result->bound = -ETSP_NO_PAIR;
            return;
        }
        etsp_begin_states(&s->filler, 2 * states.size);
        for (int i = 0; i < states.size; i++) extend(s, &states.at[i], i);
        keep_the_promising(s);
        etsp_free(&context->scratch, states.at);
        s->first_source[s->turn] = s->filler.sources.size;
        states = etsp_finish_states(&s->filler);
        s->result->states += states.size;
        s->result->largest_table = ETSP_MAX(s->result->largest_table, states.size);
    }
    if (!states.size) return;
    s->result->found = true;
    s->result->bound = ETSP_MIN(s->result->bound, states.at[0].weight);
    trace(s, s->tour_ends);
}

static etsp_status guarded(sweep *s) { ETSP_GUARD(s->context, run_sweep(s)); }

etsp_status etsp_sweep_strip(etsp_context *context, const etsp_strip_task *task, int *ends,
                             etsp_strip_result *result) {
    sweep s = {.context = context, .task = task, .result = result, .tour_ends = ends};
    s.n = task->weights.costs->points;
    s.hub = task->hub ? 1 : -1;
    s.filler.context = context;
    *result = (etsp_strip_result){.bound = task->limit + 1};
    return guarded(&s);
}
