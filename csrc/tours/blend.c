/* Improving a tour on edges that an LP has ranked.
 *
 * A greedy tour on those is right in most places, and with noise on the ranks it errs in other
 * places each time. So one such tour after another is made locally optimal, and crossed with the
 * best. */
#include "tours/crossing.h"
#include "tours/greedy.h"
#include "tours/lin_kernighan.h"
#include "tours/tours.h"

#define GREEDY_EDGES 1.9 /* for each point: the best of the graph's, which a tour is built of */
#define MOST_NOISE 0.6   /* for each point: about the most places by which it moves an edge */
enum { FIRST_MOVES = 8, MOVES = 3 }; /* in a chain of the local search: without noise, and with */

typedef struct {
    etsp_breeder breeder;
    etsp_local_search *search;
    int *tour, *points;
    int *next; /* of each point, in the best tour */
} blender;

/* Elsewhere the tour is as the best one, which is locally optimal. */
static void descend_where_new(blender *b, const etsp_member *best, int moves) {
    int n = b->breeder.population.n, count = 0;
    for (int k = 0; k < n; k++) b->next[best->order[k]] = best->order[k + 1 < n ? k + 1 : 0];
    for (int k = 0; k < n; k++) {
        int p = b->tour[k], q = b->tour[k + 1 < n ? k + 1 : 0];
        if (b->next[p] == q || b->next[q] == p) continue;
        b->points[count++] = p;
        b->points[count++] = q;
    }
    etsp_descend_from(b->search, moves, b->points, count, b->tour);
}

static void blend(etsp_context *context, const etsp_costs *costs, const etsp_graph *graph,
                  const etsp_blending *task, int *tour) {
    int n = costs->points;
    if (task->breadth < 1 || graph->points != n) etsp_fail(context, ETSP_INVALID);
    if (n < ETSP_FEWEST_POINTS_TO_CROSS) return;
    int64_t end = context->work + task->work;
    etsp_candidates candidates = etsp_choose_candidates(context, costs, graph, task->breadth);
    blender b = {.search = etsp_new_local_search(context, costs, candidates, 0)};
    b.tour = ETSP_SCRATCH(context, int, n);
    b.next = ETSP_SCRATCH(context, int, n);
    b.points = ETSP_SCRATCH(context, int, 2 * n);
    etsp_population *all = &b.breeder.population;
    etsp_breeder_init(&b.breeder, context, costs, candidates, 2);
    etsp_add_member(all, tour);
    etsp_member *best = all->members, *other = best + 1;
    int edges = ETSP_MIN(graph->edges, (int)(GREEDY_EDGES * n));
    for (int turn = 0; !turn || (context->work < end && best->length > task->goal); turn++) {
        int noise = turn ? (int)(MOST_NOISE * n * (etsp_random_unit(context) + 0.1)) : 0;
        etsp_build_noisily(context, costs, edges, graph->ends, task->fixed, noise, b.tour);
        descend_where_new(&b, best, turn ? MOVES : FIRST_MOVES);
        etsp_choose_parent(&b.breeder.child, NULL); /* so that it forgets the old order */
        if (turn) etsp_replace_member(all, other, b.tour);
        else etsp_add_member(all, b.tour);
        if (other->length < best->length) ETSP_SWAP(etsp_member *, best, other);
        etsp_cross(&b.breeder, best, other, ETSP_THOROUGHLY);
        if (etsp_should_stop(context, 0)) break;
    }
    ETSP_COPY(tour, best->order, n);
    ETSP_ASSERT(etsp_is_permutation(tour, n));
}

etsp_status etsp_blend_tours(etsp_context *context, const etsp_costs *costs,
                             const etsp_graph *graph, const etsp_blending *task, int *tour) {
    ETSP_GUARD(context, blend(context, costs, graph, task, tour));
}
