#include "tours/population.h"

#include <math.h>

static double times_log(int number) { return number ? number * log(number) : 0; }

void etsp_population_init(etsp_population *all, etsp_context *context, const etsp_costs *costs,
                          int room) {
    *all = (etsp_population){.context = context, .costs = costs, .n = costs->points};
    all->members = ETSP_SCRATCH(context, etsp_member, room);
    all->first = ETSP_SCRATCH(context, int, all->n);
    for (int p = 0; p < all->n; p++) all->first[p] = -1;
    all->crowding = ETSP_SCRATCH(context, double, room + 1);
    for (int uses = 0; uses <= room; uses++)
        all->crowding[uses] = times_log(uses + 1) - times_log(uses);
}

int etsp_edge_number(etsp_population *all, int p, int q) {
    int *first = all->first + ETSP_MIN(p, q);
    for (int edge = *first; edge >= 0; edge = all->next.at[edge])
        if (all->edges.at[edge].ends == (p ^ q)) return edge;
    etsp_heap *heap = &all->context->scratch;
    ETSP_PUSH(heap, all->edges, (etsp_gene){etsp_cost(all->costs, p, q), p ^ q, 0});
    ETSP_PUSH(heap, all->next, *first);
    all->context->work += etsp_cost_work(all->costs);
    return *first = all->edges.size - 1;
}

static void take_tour(etsp_population *all, etsp_member *member, const int *tour) {
    int n = all->n;
    member->length = 0;
    ETSP_COPY(member->order, tour, n);
    int before = etsp_edge_number(all, tour[n - 1], tour[0]);
    for (int i = 0; i < n; i++) {
        int after = etsp_edge_number(all, tour[i], tour[i + 1 < n ? i + 1 : 0]);
        member->links[2 * tour[i]] = ETSP_MIN(before, after);
        member->links[2 * tour[i] + 1] = ETSP_MAX(before, after);
        member->length += all->edges.at[after].cost;
        all->edges.at[after].uses++;
        before = after;
    }
    all->context->work += 40 * (int64_t)n;
}

void etsp_add_member(etsp_population *all, const int *tour) {
    etsp_member *member = all->members + all->size++;
    member->order = ETSP_SCRATCH(all->context, int, all->n);
    member->links = ETSP_SCRATCH(all->context, int, 2 * all->n);
    take_tour(all, member, tour);
}

/* Each edge is listed at both of its ends, and leaves at the lower. */
void etsp_replace_member(etsp_population *all, etsp_member *member, const int *tour) {
    for (int k = 0; k < 2 * all->n; k++)
        all->edges.at[member->links[k]].uses -= k / 2 < etsp_across(all, member->links[k], k / 2);
    take_tour(all, member, tour);
}

double etsp_entropy(const etsp_population *all) {
    int *edges_with = ETSP_SCRATCH(all->context, int, all->size + 1);
    for (int edge = 0; edge < all->edges.size; edge++) edges_with[all->edges.at[edge].uses]++;
    double entropy = 0;
    for (int uses = 1; uses < all->size; uses++)
        entropy += (double)edges_with[uses] * uses * log((double)all->size / uses);
    etsp_free(&all->context->scratch, edges_with);
    all->context->work += 2 * (int64_t)all->edges.size;
    return entropy / all->size;
}
