#include "instance/neighbours.h"

#include <math.h>

enum { BUCKET_SIZE = 8 }; /* points in a leaf; so few are quicker to scan than to split */
enum { ANY_QUADRANT = -1 };

/* Node i has the children 2i and 2i + 1, which halve its range of `order`. */
typedef struct {
    etsp_context *context;
    etsp_rule rule;
    int dimension;
    const double *positions;
    etsp_keyed *order;
    double *boxes; /* for each node, the lowest and then the highest corner */
} tree;

typedef struct {
    int point, quadrant, wanted, found;
    const double *position;
    double reach; /* only closer points matter */
    double distance[ETSP_MOST_NEIGHBOURS];
    int neighbour[ETSP_MOST_NEIGHBOURS];
} query;

static const double *position_of(const tree *t, int point) {
    return t->positions + (ptrdiff_t)point * t->dimension;
}

static double *box_of(const tree *t, int node) {
    return t->boxes + 2 * (ptrdiff_t)node * t->dimension;
}

static void build(tree *t, int node, etsp_keyed *items, int count) {
    double *low = box_of(t, node), *high = low + t->dimension;
    int widest = 0;
    for (int k = 0; k < t->dimension; k++) {
        low[k] = high[k] = position_of(t, items[0].index)[k];
        for (int i = 1; i < count; i++) {
            double value = position_of(t, items[i].index)[k];
            low[k] = ETSP_MIN(low[k], value);
            high[k] = ETSP_MAX(high[k], value);
        }
        if (high[k] - low[k] > high[widest] - low[widest]) widest = k;
    }
    etsp_tick(t->context, count * (10 + (int64_t)t->dimension));
    if (count <= BUCKET_SIZE) return;
    for (int i = 0; i < count; i++) items[i].key = etsp_key(position_of(t, items[i].index)[widest]);
    etsp_select(items, count, count / 2);
    build(t, 2 * node, items, count / 2);
    build(t, 2 * node + 1, items + count / 2, count - count / 2);
}

/* From the query to a box; a point is a box with equal corners. The quadrants are half open, so
 * a point on an axis lies in one of them and a twin of the query in none. */
static inline double distance_to(const tree *t, const query *q, const double *low,
                                 const double *high) {
    const double *at = q->position;
    if (q->quadrant != ANY_QUADRANT) {
        bool meets = q->quadrant == 0   ? high[0] > at[0] && high[1] >= at[1]
                     : q->quadrant == 1 ? low[0] <= at[0] && high[1] > at[1]
                     : q->quadrant == 2 ? low[0] < at[0] && low[1] <= at[1]
                                        : high[0] >= at[0] && low[1] < at[1];
        if (!meets) return HUGE_VAL;
    }
    double total = 0;
    for (int k = 0; k < t->dimension; k++) {
        double gap = ETSP_MAX(low[k] - at[k], at[k] - high[k]);
        gap = ETSP_MAX(gap, 0.0);
        total = t->rule == ETSP_MAXIMUM ? ETSP_MAX(total, gap)
                                        : total + (t->rule == ETSP_MANHATTAN ? gap : gap * gap);
    }
    return total;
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

static void search(const tree *t, query *q, int node, const etsp_keyed *items, int count) {
    if (count <= BUCKET_SIZE) {
        for (int i = 0; i < count; i++) {
            const double *at = position_of(t, items[i].index);
            offer(q, items[i].index, distance_to(t, q, at, at));
        }
        t->context->work += 4 * count * (int64_t)t->dimension;
        return;
    }
    const etsp_keyed *part[2] = {items, items + count / 2};
    int size[2] = {count / 2, count - count / 2};
    double distance[2];
    for (int side = 0; side < 2; side++) {
        const double *box = box_of(t, 2 * node + side);
        distance[side] = distance_to(t, q, box, box + t->dimension);
    }
    for (int turn = 0, side = distance[1] < distance[0]; turn < 2; turn++, side ^= 1)
        if (distance[side] < q->reach) search(t, q, 2 * node + side, part[side], size[side]);
}

/* A matrix's entries are compared as integers, since doubles could not tell large ones apart. */
static void search_row(const tree *t, const etsp_costs *costs, query *q) {
    etsp_keyed row[ETSP_MOST_NEIGHBOURS];
    int count = 0;
    int64_t limit = INT64_MAX;
    /* Starting after the point itself spreads the choice among equal entries. */
    for (int k = 1; k < costs->points; k++) {
        int other = q->point + k - (q->point + k < costs->points ? 0 : costs->points);
        int64_t cost = etsp_cost(costs, q->point, other);
        if (cost >= limit) continue;
        int i = count < q->wanted ? count++ : count - 1;
        for (; i > 0 && row[i - 1].key > cost; i--) row[i] = row[i - 1];
        row[i] = (etsp_keyed){cost, other};
        if (count == q->wanted) limit = row[count - 1].key;
    }
    for (q->found = 0; q->found < count; q->found++) q->neighbour[q->found] = row[q->found].index;
    t->context->work += costs->points;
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
            if (seen[q] != p + 1) edges[count++] = (etsp_keyed){etsp_cost(costs, p, q), e - 1};
            seen[q] = p + 1;
        }
    etsp_tick(context, 100 * (int64_t)count);
    etsp_sort(edges, count);
    int *sorted = ETSP_SCRATCH(context, int, 2 * count);
    for (int i = 0; i < count; i++) ETSP_COPY(sorted + 2 * i, ends->at + 2 * edges[i].index, 2);
    *ends = (etsp_ints){sorted, 2 * count, 2 * count};
}

static void find_edges(tree *t, const etsp_costs *costs, int nearest, int per_quadrant,
                       etsp_ints *ends) {
    etsp_context *context = t->context;
    int n = costs->points;
    if (n < 1 || nearest < 1 || ETSP_MAX(nearest, per_quadrant) > ETSP_MOST_NEIGHBOURS)
        etsp_fail(context, ETSP_INVALID);
    t->order = ETSP_SCRATCH(context, etsp_keyed, n);
    t->boxes = ETSP_SCRATCH(context, double, (size_t)(4 * n / BUCKET_SIZE + 2) * 2 * t->dimension);
    for (int p = 0; p < n; p++) t->order[p].index = p;
    build(t, 1, t->order, n);
    *ends = (etsp_ints){0};
    int quadrants = t->dimension > 1 && per_quadrant > 0 ? 4 : 0;
    for (int i = 0; i < n; i++) {
        etsp_tick(context, 100);
        int p = t->order[i].index;
        for (int quadrant = ANY_QUADRANT; quadrant < quadrants; quadrant++) {
            query q;
            q.point = p;
            q.quadrant = quadrant;
            q.found = 0;
            q.position = position_of(t, p);
            q.reach = HUGE_VAL;
            q.wanted = quadrant == ANY_QUADRANT ? nearest : per_quadrant;
            if (costs->rule == ETSP_MATRIX && quadrant == ANY_QUADRANT) {
                search_row(t, costs, &q);
            } else {
                search(t, &q, 1, t->order, n);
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
    tree t = {context, costs->rule, dimension, positions, NULL, NULL};
    ETSP_GUARD(context, find_edges(&t, costs, nearest, per_quadrant, ends));
}
