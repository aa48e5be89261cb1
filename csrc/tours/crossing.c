#include "tours/crossing.h"

#include <math.h>

enum { RETRY = 10 };       /* one time in so many, a cycle that has failed before is tried again */
enum { BLOCK_CYCLES = 5 }; /* at most; longer blocks seldom gain */
/* In edges, of the cycles in a block. Longer ones leave too many subtours to gain. */
enum { LONGEST_FIRST = 128, LONGEST_LINK = 64 };
enum { LINK_REACH = 100 }; /* points from each end of a segment, at which a link is sought */
enum {
    SMALL_SUBTOUR = 100
}; /* points. A block patches no larger one, since its first cycle did. */
#define TIE 1e-4 /* in costs, for a unit of crowding. Of equal tours, the rarer one is kept. */

void etsp_breeder_init(etsp_breeder *b, etsp_context *context, const etsp_costs *costs,
                       etsp_candidates candidates, int room) {
    *b = (etsp_breeder){0};
    etsp_population_init(&b->population, context, costs, room);
    etsp_difference_init(&b->difference, context, costs->points);
    etsp_child_init(&b->child, &b->population, candidates);
    b->near = ETSP_SCRATCH(context, int, costs->points);
    while (b->mask / 4 < (uint32_t)costs->points) b->mask = 2 * b->mask + 1;
    b->failures = ETSP_SCRATCH(context, etsp_failure, b->mask + 1);
}

/* Positive for a change that is to be kept. Rare edges never make up for a longer tour. */
static inline double worth(const etsp_breeder *b, int64_t gain, double crowding) {
    if (crowding > 0) return (double)gain - (b->temperature + TIE) * crowding;
    return (double)gain + ETSP_MIN(-TIE * crowding, 0.5);
}

static inline double worth_of_child(const etsp_breeder *b) {
    return worth(b, b->child.gain, b->child.crowding);
}

static bool apply(etsp_breeder *b, const etsp_cycle *cycle) {
    return etsp_apply_cycle(&b->child, b->difference.steps + cycle->begin, cycle->length);
}

/* Ends the trial, and returns whether the child was kept. */
static bool settle(etsp_breeder *b, int largest) {
    etsp_child *child = &b->child;
    double allowance = worth_of_child(b);
    if (child->changes.size && allowance > 0) {
        etsp_find_subtours(child);
        if (etsp_patch(child, child->gain - (int64_t)allowance - 1, largest) &&
            worth_of_child(b) > 0) {
            etsp_keep_child(child);
            return true;
        }
    }
    etsp_drop_child(child);
    return false;
}

/* A cycle that has not been taken and meets the smallest subtour and another: mostly the best. */
static const etsp_cycle *linking_cycle(etsp_breeder *b) {
    const etsp_difference *d = &b->difference;
    const etsp_child *child = &b->child;
    etsp_context *context = b->population.context;
    int smallest = etsp_smallest_subtour(child);
    const etsp_cycle *chosen = NULL;
    double best = -HUGE_VAL;
    int count = etsp_list_subtour(child, smallest, LINK_REACH, b->near);
    b->searches++;
    for (int i = 0; i < count; i++) {
        if (!d->cycle_at[b->near[i]]) continue;
        etsp_cycle *cycle = d->cycles + d->cycle_at[b->near[i]] - 1;
        if (cycle->seen == b->searches || cycle->length > LONGEST_LINK) continue;
        cycle->seen = b->searches;
        const etsp_step *steps = d->steps + cycle->begin;
        double value = worth(b, cycle->gain, cycle->crowding);
        if (value <= best || !etsp_has_edge(child, steps[0].point, steps[0].edge)) continue;
        bool inside = etsp_subtour_at(child, steps[0].point) == smallest, links = false;
        for (int k = 2; k < cycle->length && !links; k += 2)
            links = (etsp_subtour_at(child, steps[k].point) == smallest) != inside;
        context->work += 4 * cycle->length;
        if (links && etsp_random_below(context, 4)) {
            best = value;
            chosen = cycle;
        }
    }
    context->work += 4 * (int64_t)count;
    return chosen;
}

static void try_block(etsp_breeder *b, const etsp_cycle *cycle) {
    for (int count = 1; cycle && apply(b, cycle) && count < BLOCK_CYCLES; count++) {
        if (worth_of_child(b) <= 0) break;
        etsp_find_subtours(&b->child);
        cycle = b->child.subtours > 1 ? linking_cycle(b) : NULL;
    }
    settle(b, SMALL_SUBTOUR);
}

/* Cycles that share a point form one part of the difference, which is taken whole or not at all. */
static void try_parts(etsp_breeder *b) {
    etsp_context *context = b->population.context;
    const etsp_difference *d = &b->difference;
    int *part = etsp_identity(context, d->count),
        *owner = ETSP_SCRATCH(context, int, b->population.n);
    for (int k = 0; k < d->count; k++)
        for (int i = 0; i < d->cycles[k].length; i++) {
            int *first = owner + d->steps[d->cycles[k].begin + i].point;
            if (!*first) *first = k + 1;
            int root = etsp_find(part, *first - 1);
            part[root] = etsp_find(part, k);
        }
    etsp_keyed *order = ETSP_SCRATCH(context, etsp_keyed, d->count);
    for (int k = 0; k < d->count; k++) order[k] = (etsp_keyed){etsp_find(part, k), k};
    etsp_sort(order, d->count);
    for (int begin = 0, end = 0; begin < d->count && !etsp_should_stop(context, 50); begin = end) {
        int64_t gain = 0;
        for (; end < d->count && order[end].key == order[begin].key; end++)
            gain += d->cycles[order[end].index].gain;
        if (gain <= 0 || end - begin == 1) continue;
        for (int k = begin; k < end; k++) apply(b, d->cycles + order[k].index);
        settle(b, b->population.n);
    }
    etsp_free(&context->scratch, order);
    etsp_free(&context->scratch, owner);
    etsp_free(&context->scratch, part);
}

static uint64_t hash_of(const etsp_breeder *b, const etsp_cycle *cycle) {
    uint64_t hash = 0;
    for (int k = 0; k < cycle->length; k++)
        hash += etsp_mix(2 * (uint64_t)b->difference.steps[cycle->begin + k].edge + (k & 1));
    return hash;
}

void etsp_cross(etsp_breeder *b, etsp_member *parent, const etsp_member *donor,
                etsp_manner manner) {
    etsp_context *context = b->population.context;
    etsp_difference *d = &b->difference;
    etsp_find_cycles(d, &b->population, parent, donor);
    etsp_choose_parent(&b->child, parent);
    if (manner == ETSP_THOROUGHLY) try_parts(b);
    for (const etsp_cycle *cycle = d->cycles; cycle < d->cycles + d->count; cycle++) {
        double allowance = worth(b, cycle->gain, cycle->crowding);
        if (allowance <= 0 || etsp_should_stop(context, 20 + 2 * cycle->length)) continue;
        uint64_t hash = hash_of(b, cycle);
        etsp_failure *failure = b->failures + (hash & b->mask);
        bool hopeless = failure->tag == hash >> 32 && allowance <= failure->allowance;
        if (hopeless && manner != ETSP_THOROUGHLY && etsp_random_below(context, RETRY)) continue;
        if (!apply(b, cycle)) continue;
        if (settle(b, b->population.n)) {
            failure->allowance = 0;
        } else {
            /* The margin covers the slow rise of the allowance as the temperature falls. */
            *failure = (etsp_failure){(uint32_t)(hash >> 32), (float)(1.2 * allowance)};
            if (manner != ETSP_SINGLY && cycle->length <= LONGEST_FIRST) try_block(b, cycle);
        }
    }
}
