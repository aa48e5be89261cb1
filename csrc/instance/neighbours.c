#include "instance/neighbours.h"

#include <math.h>

#include "instance/kd_tree.h"

enum { ANY_QUADRANT = -1 };

typedef struct {
    int point, quadrant, wanted, found;
    const double *position;
    double reach; /* only closer points matter */
    double distance[ETSP_MOST_NEIGHBOURS];
    int neighbour[ETSP_MOST_NEIGHBOURS];
} query;

/* The quadrants are half open, so a point on an axis lies in one of them and a twin of the query in
 * none. */
static inline double distance_to(const etsp_kd_tree *t, const query *q, const double *low,
                                 const double *high) {
    const double *at = q->position;
    if (q->quadrant != ANY_QUADRANT) {
        bool meets = q->quadrant == 0   ? high[0] > at[0] && high[1] >= at[1]
                     : q->quadrant == 1 ? low[0] <= at[0] && high[1] > at[1]
                     : q->quadrant == 2 ? low[0] < at[0] && low[1] <= at[1]
                                        : high[0] >= at[0] && low[1] < at[1];
        if (!meets) return HUGE_VAL;
    }
    return etsp_distance_to_box(t, at, low, high);
}

static inline void offer(query *q, int point, double distance) {
    if (distance >= q->reach || point == q->point) return;
    int i = q->found < q->wanted ? q->found++ : q->wanted - 1;
    for (; i > 0 && q->distance[i - 1] > distance; i--) {
        q->distance[i] = q->distance[i - 1];
        q->neighbour[i] = q->neighbour[i - 1];
    }
    q->distance[i] = distance;
    q->neighbour[i] = point;
    if (q->found == q->wanted) q->reach = q->distance[q->found - 1];
}

static void search(etsp_context *context, const etsp_kd_tree *t, query *q, int node,
                   const etsp_keyed *items, int count) {
    if (count <= ETSP_BUCKET_SIZE) {
        for (int i = 0; i < count; i++) {
            const double *at = etsp_position(t, items[i].index);
            offer(q, items[i].index, distance_to(t, q, at, at));
        }
        context->work += 4 * count * (int64_t)t->dimension;
        return;
    }
    const etsp_keyed *part[2] = {items, items + count / 2};
    int size[2] = {count / 2, count - count / 2};
    double distance[2];
    for (int side = 0; side < 2; side++) {
        const double *box = etsp_box(t, 2 * node + side);
        distance[side] = distance_to(t, q, box, box + t->dimension);
    }
    for (int turn = 0, side = distance[1] < distance[0]; turn < 2; turn++, side ^= 1)
        if (distance[side] < q->reach)
            search(context, t, q, 2 * node + side, part[side], size[side]);
}

/* A matrix's entries are compared as integers, since doubles could not tell large ones apart. */
static void search_row(etsp_context *context, const int64_t *costs, int n, query *q) {
    etsp_keyed row[ETSP_MOST_NEIGHBOURS];
    int count = 0;
    int64_t limit = INT64_MAX;
    /* Starting after the point itself spreads the choice among equal entries. */
    for (int k = 1; k < n; k++) {
        int other = q->point + k - (q->point + k < n ? 0 : n);
        int64_t cost = costs[other];
        if (cost >= limit) continue;
        int i = count < q->wanted ? count++ : count - 1;
        for (; i > 0 && row[i - 1].key > cost; i--) row[i] = row[i - 1];
        row[i] = (etsp_keyed){cost, other};
        if (count == q->wanted) limit = row[count - 1].key;
    }
    for (q->found = 0; q->found < count; q->found++) q->neighbour[q->found] = row[q->found].index;
    context->work += n;
}

/* Sorts the edges by cost and drops repeats. */
static void tidy(etsp_context *context, const etsp_costs *costs, etsp_ints *ends) {
    int *first = ETSP_SCRATCH(context, int, costs->points);
    int *next = ETSP_SCRATCH(context, int, ends->size / 2 + 1);
    int *seen = ETSP_SCRATCH(context, int, costs->points);
    etsp_keyed *edges = ETSP_SCRATCH(context, etsp_keyed, ends->size / 2);
    for (int e = 1; e <= ends->size / 2; e++) {
        next[e] = first[ends->at[2 * e - 2]];
        first[ends->at[2 * e - 2]] = e;
    }
    int count = 0;
    for (int p = 0; p < costs->points; p++)
        for (int e = first[p]; e; e = next[e]) {
            int q = ends->at[2 * e - 1];
            etsp_tick(context, etsp_cost_work(costs));
            if (seen[q] != p + 1) edges[count++] = (etsp_keyed){etsp_cost(costs, p, q), e - 1};
            seen[q] = p + 1;
        }
    etsp_sort_or_stop(context, edges, count);
    int *sorted = ETSP_SCRATCH(context, int, 2 * count);
    for (int i = 0; i < count; i++) ETSP_COPY(sorted + 2 * i, ends->at + 2 * edges[i].index, 2);
    *ends = (etsp_ints){sorted, 2 * count, 2 * count};
}

static void find_edges(etsp_context *context, const etsp_costs *costs, const double *positions,
                       int dimension, int nearest, int per_quadrant, etsp_ints *ends) {
    int n = costs->points;
    if (n < 1 || nearest < 1 || ETSP_MAX(nearest, per_quadrant) > ETSP_MOST_NEIGHBOURS)
        etsp_fail(context, ETSP_INVALID);
    bool by_rows = costs->rule == ETSP_MATRIX || !etsp_tree_prunes(dimension, n);
    int quadrants = dimension > 1 && per_quadrant > 0 ? 4 : 0;
    etsp_kd_tree t = {0};
    if (quadrants || !by_rows)
        t = etsp_build_kd_tree(context, costs->rule, positions, dimension, n);
    int *order = etsp_identity(context, n);
    for (int i = 0; i < n && t.order; i++) order[i] = t.order[i].index;
    int64_t *rows = NULL;
    if (by_rows && !costs->matrix)
        rows = ETSP_SCRATCH(context, int64_t, (size_t)n *ETSP_BLOCK_ROWS);
    *ends = (etsp_ints){0};
    for (int i = 0; i < n; i++) {
        etsp_tick(context, 100);
        int p = order[i];
        ptrdiff_t turn = i % ETSP_BLOCK_ROWS;
        if (rows && !turn)
            etsp_cost_rows(context, costs, order + i, ETSP_MIN(n - i, ETSP_BLOCK_ROWS), n, rows, n);
        for (int quadrant = ANY_QUADRANT; quadrant < quadrants; quadrant++) {
            query q;
            q.point = p;
            q.quadrant = quadrant;
            q.found = 0;
            q.position = positions + (ptrdiff_t)p * dimension;
            q.reach = HUGE_VAL;
            q.wanted = quadrant == ANY_QUADRANT ? nearest : per_quadrant;
            if (by_rows && quadrant == ANY_QUADRANT) {
                search_row(context, rows ? rows + turn * n : costs->matrix + (ptrdiff_t)p * n, n,
                           &q);
            } else {
                search(context, &t, &q, 1, t.order, n);
            }
            for (int k = 0; k < q.found; k++) {
                ETSP_PUSH(&context->scratch, *ends, ETSP_MIN(p, q.neighbour[k]));
                ETSP_PUSH(&context->scratch, *ends, ETSP_MAX(p, q.neighbour[k]));
            }
        }
    }
    tidy(context, costs, ends);
}

etsp_status etsp_neighbour_edges(etsp_context *context, const etsp_costs *costs,
                                 const double *positions, int dimension, int nearest,
                                 int per_quadrant, etsp_ints *ends) {
    ETSP_GUARD(context,
               find_edges(context, costs, positions, dimension, nearest, per_quadrant, ends));
}
