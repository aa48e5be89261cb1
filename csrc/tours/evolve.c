/* A population of locally optimal tours is crossed in a ring while the temperature falls. */
#include <math.h>

#include "tours/crossing.h"
#include "tours/greedy.h"
#include "tours/lin_kernighan.h"
#include "tours/tours.h"

enum {
    GREEDY_EDGES = 4
}; /* for each point: the best of the graph's, which a founder is built of */
enum { FOUNDER_MOVES = 4 };    /* in a chain of the local search. Longer ones gain little here. */
enum { IDLE_GENERATIONS = 6 }; /* in the cold with no gain, after which a population is spent */
#define FOUNDING_SHARE 0.5     /* of the time. A population that has taken more stays smaller. */
#define COOLING_SHARE 0.9      /* of the time, by which it must be cold */
/* The temperature falls whenever a generation has lost less than this share of the entropy. */
#define PACE 0.02
#define COOLING 0.9
#define QUICK_COOLING 0.8 /* after a generation that lost less than a quarter of that */
/* Temperatures, in the median gain of a cycle between two founders. */
#define HOT 10.0
#define COOL 0.03 /* from here on single cycles seldom gain, and blocks are worth their time */
#define COLD 0.005

typedef struct {
    etsp_context *context;
    const etsp_evolution *task;
    double started;
    etsp_breeder breeder;
} evolution;

static double share_of_time(const evolution *e) {
    return (etsp_clock() - e->started) / e->task->seconds;
}

static void found(evolution *e, const etsp_graph *graph, etsp_candidates candidates) {
    etsp_context *context = e->context;
    etsp_population *all = &e->breeder.population;
    int n = all->n, edges = ETSP_MIN(graph->edges, GREEDY_EDGES * n);
    etsp_local_search *search = etsp_new_local_search(context, all->costs, candidates, 0);
    int *tour = ETSP_SCRATCH(context, int, n);
    while (all->size < e->task->size && (all->size < 2 || share_of_time(e) < FOUNDING_SHARE) &&
           !etsp_should_stop(context, 0)) {
        etsp_build_noisily(context, all->costs, edges, graph->ends, e->task->fixed, e->task->noise,
                           tour);
        etsp_descend(search, FOUNDER_MOVES, tour);
        etsp_add_member(all, tour);
    }
}

/* Unlike a mean edge, this does not change if a number is added to all the costs at a point. */
static double median_gain(evolution *e) {
    etsp_population *all = &e->breeder.population;
    etsp_difference *d = &e->breeder.difference;
    ETSP_ARRAY(etsp_keyed) gains = {0};
    for (int i = 1; i < all->size && gains.size < 1000; i++) {
        etsp_find_cycles(d, all, all->members + i - 1, all->members + i);
        for (int k = 0; k < d->count; k++) {
            int64_t gain = ETSP_MAX(d->cycles[k].gain, -d->cycles[k].gain);
            if (gain) ETSP_PUSH(&e->context->scratch, gains, (etsp_keyed){gain, gains.size});
        }
    }
    if (!gains.size) return 1;
    etsp_select(gains.at, gains.size, gains.size / 2);
    return (double)gains.at[gains.size / 2].key;
}

static etsp_member *best_member(const etsp_population *all) {
    etsp_member *best = all->members;
    for (int i = 1; i < all->size; i++)
        if (all->members[i].length < best->length) best = all->members + i;
    return best;
}

static void anneal(evolution *e) {
    etsp_context *context = e->context;
    etsp_breeder *b = &e->breeder;
    etsp_population *all = &b->population;
    int *ring = etsp_identity(context, all->size);
    double unit = median_gain(e), entropy = etsp_entropy(all), least_loss = PACE * entropy / 10;
    double heat = HOT, begun = share_of_time(e);
    for (int idle = 0; idle < IDLE_GENERATIONS && entropy > 0 && !context->stop;) {
        double progress = (share_of_time(e) - begun) / (COOLING_SHARE - begun);
        if (share_of_time(e) > COOLING_SHARE) break;
        if (progress > 0) heat = ETSP_MIN(heat, HOT * pow(COLD / HOT / 2, sqrt(progress)));
        b->temperature = heat * unit;
        for (int i = 1; i < all->size; i++) {
            int j = etsp_random_below(context, i + 1);
            ETSP_SWAP(int, ring[i], ring[j]);
        }
        int64_t shortest = best_member(all)->length;
        for (int i = 0; i < all->size && !etsp_should_stop(context, 0); i++)
            etsp_cross(b, all->members + ring[i], all->members + ring[(i + 1) % all->size],
                       heat < COOL ? ETSP_IN_BLOCKS : ETSP_SINGLY);
        double left = etsp_entropy(all), loss = (entropy - left) / (PACE * entropy + least_loss);
        idle = heat > COLD || loss > 0.25 || best_member(all)->length < shortest ? 0 : idle + 1;
        if (loss < 1) heat *= loss < 0.25 ? QUICK_COOLING : COOLING;
        entropy = left;
    }
}

/* The best member takes what it can from all the others, and the given tour from that. */
static void conclude(etsp_breeder *b, int *tour) {
    etsp_population *all = &b->population;
    etsp_member *best = best_member(all), *given = all->members + all->size;
    etsp_add_member(all, tour);
    b->temperature = 0;
    for (int i = all->size - 1; i >= 0 && !all->context->stop; i--)
        if (all->members + i != best) etsp_cross(b, best, all->members + i, ETSP_THOROUGHLY);
    if (best != given && !all->context->stop) etsp_cross(b, given, best, ETSP_THOROUGHLY);
    ETSP_COPY(tour, best->length < given->length ? best->order : given->order, all->n);
    ETSP_ASSERT(etsp_is_permutation(tour, all->n));
}

static void evolve(etsp_context *context, const etsp_costs *costs, const etsp_graph *graph,
                   const etsp_evolution *task, int *tour) {
    if (task->size < 2 || task->breadth < 1 || task->noise < 0) etsp_fail(context, ETSP_INVALID);
    if (costs->points < ETSP_FEWEST_POINTS_TO_CROSS || !(task->seconds > 0)) return;
    evolution e = {.context = context, .task = task, .started = etsp_clock()};
    etsp_candidates candidates = etsp_choose_candidates(context, costs, graph, task->breadth);
    etsp_breeder_init(&e.breeder, context, costs, candidates, task->size + 1);
    found(&e, graph, candidates);
    anneal(&e);
    conclude(&e.breeder, tour);
}

etsp_status etsp_evolve_tour(etsp_context *context, const etsp_costs *costs,
                             const etsp_graph *graph, const etsp_evolution *task, int *tour) {
    ETSP_GUARD(context, evolve(context, costs, graph, task, tour));
}

static void cross_tours(etsp_context *context, const etsp_costs *costs, const etsp_graph *graph,
                        int breadth, const int *other, int *tour) {
    if (costs->points < ETSP_FEWEST_POINTS_TO_CROSS) return;
    etsp_breeder b;
    etsp_breeder_init(&b, context, costs, etsp_choose_candidates(context, costs, graph, breadth),
                      2);
    etsp_add_member(&b.population, other);
    conclude(&b, tour);
}

etsp_status etsp_cross_tours(etsp_context *context, const etsp_costs *costs,
                             const etsp_graph *graph, int breadth, const int *other, int *tour) {
    ETSP_GUARD(context, cross_tours(context, costs, graph, breadth, other, tour));
}
