#include "tours/cycles.h"

void etsp_difference_init(etsp_difference *d, etsp_context *context, int n) {
    d->cycles = ETSP_SCRATCH(context, etsp_cycle, n / 2 + 1);
    d->steps = ETSP_SCRATCH(context, etsp_step, 2 * n);
    d->walk = ETSP_SCRATCH(context, etsp_step, 2 * n + 1);
    d->junctions = ETSP_SCRATCH(context, etsp_junction, n);
    d->cycle_at = ETSP_SCRATCH(context, int, n);
    d->points = ETSP_SCRATCH(context, int, n + 1);
}

/* Written without branches, which would be guessed wrong at every other point. */
static void list_junctions(etsp_difference *d, int n, const int *first, const int *second) {
    int count = 0;
    for (int p = 0; p < n; p++) {
        d->points[count] = p;
        count += memcmp(first + 2 * p, second + 2 * p, 2 * sizeof(int)) != 0;
    }
    d->differing = count;
    for (int k = 0; k < count; k++) {
        int p = d->points[k];
        const int *a = first + 2 * p, *b = second + 2 * p;
        int a_skips = (a[0] == b[0]) | (a[0] == b[1]), b_skips = (b[0] == a[0]) | (b[0] == a[1]);
        int own = 2 - (a_skips | (a[1] == b[0]) | (a[1] == b[1]));
        d->junctions[p] =
            (etsp_junction){{{a[a_skips], a[1]}, {b[b_skips], b[1]}}, {own, own}, {-1, -1}};
    }
}

/* Moves the steps of the walk from `begin` to `end` into a cycle. */
static void close_cycle(etsp_difference *d, const etsp_population *all, int begin, int end) {
    const etsp_cycle *last = d->cycles + d->count - (d->count > 0);
    etsp_cycle cycle = {d->count ? last->begin + last->length : 0, end - begin, 0, 0, 0};
    etsp_step *steps = d->steps + cycle.begin;
    int odd = begin & 1;
    for (int k = 0; k < cycle.length; k += 2) {
        etsp_step out = steps[k] = d->walk[begin + k + odd];
        etsp_step in = steps[k + 1] =
            d->walk[begin + k + odd + 1 < end ? begin + k + odd + 1 : begin];
        d->junctions[out.point].seen[0] = d->junctions[in.point].seen[1] = -1;
        d->cycle_at[out.point] = d->cycle_at[in.point] = d->count + 1;
        const etsp_gene *lost = all->edges.at + out.edge, *won = all->edges.at + in.edge;
        cycle.gain += lost->cost - won->cost;
        cycle.crowding += all->crowding[won->uses] - all->crowding[lost->uses - 1];
    }
    d->cycles[d->count++] = cycle;
}

/* Ends when it is back at the start with no step left over. */
static void walk_from(etsp_difference *d, const etsp_population *all, int point) {
    uint64_t coins = etsp_random(all->context);
    int length = 0;
    do {
        int side = length & 1;
        etsp_junction *here = d->junctions + point;
        int pick = (int)coins & --here->count[side], edge = here->edges[side][pick];
        here->edges[side][0] = here->edges[side][!pick];
        coins = coins >> 1 | coins << 63;
        here->seen[side] = length;
        d->walk[length++] = (etsp_step){point, edge};
        point = etsp_across(all, edge, point);
        here = d->junctions + point;
        here->edges[side][0] = here->edges[side][here->edges[side][0] == edge];
        here->count[side]--;
        int begin = here->seen[!side];
        if (begin >= 0) {
            close_cycle(d, all, begin, length);
            length = begin;
        }
    } while (length);
}

void etsp_find_cycles(etsp_difference *d, const etsp_population *all, const etsp_member *first,
                      const etsp_member *second) {
    for (int k = 0; k < d->differing; k++) d->cycle_at[d->points[k]] = 0;
    list_junctions(d, all->n, first->links, second->links);
    d->count = 0;
    int start = d->differing ? etsp_random_below(all->context, d->differing) : 0;
    for (int k = start; k < start + d->differing; k++) {
        int point = d->points[k < d->differing ? k : k - d->differing];
        while (d->junctions[point].count[0]) walk_from(d, all, point);
    }
    all->context->work += all->n + 35 * (int64_t)d->differing;
}
