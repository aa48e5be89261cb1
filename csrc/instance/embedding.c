#include "instance/embedding.h"

#include "support/arrays.h"

enum { AXES = ETSP_EMBEDDING_AXES };
enum { SAMPLED_PLACES = 15 }; /* enough for a median */
enum { TOLL_RANK = 2 };       /* the toll is the usual cost of the third nearest place */

typedef struct {
    etsp_context *context;
    const etsp_costs *costs;
    etsp_arrangement arrangement;
    int64_t most_steps;
    double toll; /* for each step, since paths through many short ones must not come for free */
    double *positions;
    int place; /* whose steps are being visited */
    etsp_keyed *steps;
    int listed;
    double *reach; /* of each place, in a search for paths */
    int *queue, head, queued;
    bool *waiting;
} embedder;

typedef void (*step_visitor)(embedder *e, int to, int64_t cost);

/* The steps from one of the instance's points to the places that begin at `first`. It is inlined
 * with its visitor. Returns how many there are. */
static inline int visit_steps_at(embedder *e, int point, int first, step_visitor visit) {
    const etsp_costs *costs = e->costs;
    int places = e->arrangement.places, count = 0;
    if (costs->listed) {
        ETSP_EACH_ARC(arc, costs->listed, point) {
            if (arc->to - first >= places) continue;
            visit(e, arc->to - first, costs->listed_costs[arc->edge]);
            count++;
        }
        return count;
    }
    const int64_t *row = costs->matrix + (ptrdiff_t)point * costs->points + first;
    int64_t forbidden = costs->forbidden ? costs->forbidden : INT64_MAX;
    for (int q = 0; q < places; q++) {
        if (row[q] >= forbidden) continue;
        visit(e, q, row[q]);
        count++;
    }
    return count;
}

/* Those of e->place, in both directions. */
static inline int visit_steps(embedder *e, step_visitor visit) {
    int stops = etsp_stops(e->arrangement);
    etsp_tick(e->context, 10);
    if (!e->arrangement.doubled) return visit_steps_at(e, e->place, 0, visit);
    int count = visit_steps_at(e, e->place, stops, visit);
    return count + visit_steps_at(e, stops + e->place, 0, visit);
}

static void list_step(embedder *e, int to, int64_t cost) {
    if (to != e->place) e->steps[e->listed++] = (etsp_keyed){cost, to};
}

static double usual_toll(embedder *e) {
    etsp_keyed sample[SAMPLED_PLACES];
    for (int k = 0; k < SAMPLED_PLACES; k++) {
        e->place = e->arrangement.places * k / SAMPLED_PLACES;
        e->listed = 0;
        visit_steps(e, list_step);
        int rank = ETSP_MIN(TOLL_RANK, e->listed - 1);
        if (rank >= 0) etsp_select(e->steps, e->listed, rank);
        sample[k] = (etsp_keyed){rank >= 0 ? e->steps[rank].key : 0, k};
    }
    etsp_sort(sample, SAMPLED_PLACES);
    return (double)ETSP_MAX(sample[SAMPLED_PLACES / 2].key, 1);
}

static inline void take_step(embedder *e, int to, int64_t cost) {
    double length = e->reach[e->place] + (double)ETSP_MAX(cost, 0) + e->toll;
    if (length >= e->reach[to]) return;
    e->reach[to] = length;
    if (!e->waiting[to]) e->queue[(e->head + e->queued++) % e->arrangement.places] = to;
    e->waiting[to] = true;
}

/* By correcting labels, first in and first out. */
static void find_paths(embedder *e, int from, double *reach) {
    int places = e->arrangement.places;
    for (int p = 0; p < places; p++) reach[p] = p == from ? 0 : HUGE_VAL;
    ETSP_CLEAR(e->waiting, places);
    e->reach = reach;
    e->head = 0;
    e->queued = 1;
    e->queue[0] = from;
    for (int64_t read = 0; e->queued && read <= e->most_steps; e->queued--) {
        e->place = e->queue[e->head];
        int count = visit_steps(e, take_step);
        e->waiting[e->place] = false;
        e->head = (e->head + 1) % places;
        read += count + 1;
        etsp_tick(e->context, 3 * count);
    }
}

/* Sets the squared distances from a place that the axes so far do not explain. Returns the place
 * that has the largest. One that cannot be reached counts as twice as far as any other. */
static int left_over(embedder *e, int from, double *squares) {
    int places = e->arrangement.places, furthest = from;
    double longest = 0;
    find_paths(e, from, squares);
    for (int p = 0; p < places; p++)
        if (squares[p] < HUGE_VAL) longest = ETSP_MAX(longest, squares[p]);
    for (int p = 0; p < places; p++) {
        double length = ETSP_MIN(squares[p], 2 * longest), square = length * length;
        for (int k = 0; k < AXES; k++) {
            double apart = e->positions[AXES * p + k] - e->positions[AXES * from + k];
            square -= apart * apart;
        }
        squares[p] = ETSP_MAX(square, 0);
    }
    for (int p = 0; p < places; p++)
        if (squares[p] > squares[furthest]) furthest = p;
    return furthest;
}

static void embed(embedder *e) {
    etsp_context *context = e->context;
    int places = e->arrangement.places;
    if (!(e->costs->matrix || e->costs->listed) || places < 1 ||
        e->costs->points != etsp_arranged_size(e->arrangement))
        etsp_fail(context, ETSP_INVALID);
    e->steps = ETSP_SCRATCH(context, etsp_keyed, 2 * places + 1);
    e->queue = ETSP_SCRATCH(context, int, places);
    e->waiting = ETSP_SCRATCH(context, bool, places);
    e->toll = usual_toll(e);
    double *from_first = ETSP_SCRATCH(context, double, 2 * places);
    double *from_second = from_first + places;
    for (int axis = 0; axis < AXES; axis++) {
        int first = left_over(e, 0, from_first), second = left_over(e, first, from_first);
        double span = from_first[second];
        left_over(e, second, from_second);
        for (int p = 0; p < places && span > 0; p++)
            e->positions[AXES * p + axis] =
                (from_first[p] + span - from_second[p]) / (2 * sqrt(span));
    }
}

etsp_status etsp_embed(etsp_context *context, const etsp_costs *costs, etsp_arrangement arrangement,
                       int64_t most_steps, double *positions) {
    embedder e = {.context = context,
                  .costs = costs,
                  .arrangement = arrangement,
                  .most_steps = most_steps,
                  .positions = positions};
    ETSP_GUARD(context, embed(&e));
}
