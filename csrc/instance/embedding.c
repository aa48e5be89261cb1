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
    etsp_keyed *steps; /* of one place */
    int *queue;
    bool *waiting;
} embedder;

/* Lists the costs from one of the instance's points to the places that begin at `first`. */
static int add_steps(const embedder *e, int point, int first, int count) {
    const etsp_costs *costs = e->costs;
    int places = e->arrangement.places;
    if (costs->listed) {
        ETSP_EACH_ARC(arc, costs->listed, point)
            if (arc->to - first < places)
                e->steps[count++] = (etsp_keyed){costs->listed_costs[arc->edge], arc->to - first};
        return count;
    }
    const int64_t *row = costs->matrix + (ptrdiff_t)point * costs->points + first;
    for (int q = 0; q < places; q++) {
        e->steps[count] = (etsp_keyed){row[q], q};
        count += !costs->forbidden || row[q] < costs->forbidden;
    }
    return count;
}

/* In both directions. Returns how many there are. */
static int list_steps(const embedder *e, int place) {
    int stops = etsp_stops(e->arrangement);
    etsp_tick(e->context, 10);
    if (!e->arrangement.doubled) return add_steps(e, place, 0, 0);
    return add_steps(e, stops + place, 0, add_steps(e, place, stops, 0));
}

static double usual_toll(const embedder *e) {
    etsp_keyed sample[SAMPLED_PLACES];
    for (int k = 0; k < SAMPLED_PLACES; k++) {
        int place = e->arrangement.places * k / SAMPLED_PLACES, count = 0;
        for (int i = 0, all = list_steps(e, place); i < all; i++)
            if (e->steps[i].index != place) e->steps[count++] = e->steps[i];
        int rank = ETSP_MIN(TOLL_RANK, count - 1);
        if (rank >= 0) etsp_select(e->steps, count, rank);
        sample[k] = (etsp_keyed){rank >= 0 ? e->steps[rank].key : 0, k};
    }
    etsp_sort(sample, SAMPLED_PLACES);
    return (double)ETSP_MAX(sample[SAMPLED_PLACES / 2].key, 1);
}

/* By correcting labels, first in and first out. */
static void find_paths(const embedder *e, int from, double *reach) {
    int places = e->arrangement.places, head = 0, queued = 1;
    for (int p = 0; p < places; p++) reach[p] = p == from ? 0 : HUGE_VAL;
    ETSP_CLEAR(e->waiting, places);
    e->queue[0] = from;
    for (int64_t read = 0; queued && read <= e->most_steps; queued--, head = (head + 1) % places) {
        int place = e->queue[head], count = list_steps(e, place);
        for (const etsp_keyed *step = e->steps; step < e->steps + count; step++) {
            double length = reach[place] + (double)ETSP_MAX(step->key, 0) + e->toll;
            if (length >= reach[step->index]) continue;
            reach[step->index] = length;
            if (!e->waiting[step->index]) e->queue[(head + queued++) % places] = step->index;
            e->waiting[step->index] = true;
        }
        e->waiting[place] = false;
        read += count + 1;
        etsp_tick(e->context, 3 * count);
    }
}

/* Sets the squared distances from a place that the axes so far do not explain. Returns the place
 * that has the largest. One that cannot be reached counts as twice as far as any other. */
static int left_over(const embedder *e, int from, double *squares) {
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
