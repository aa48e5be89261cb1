#include "bound/nearest.h"

void etsp_nearest_init(etsp_nearest *s, etsp_context *context, const etsp_weights *weights,
                       int wanted, const int *group) {
    const etsp_costs *costs = weights->costs;
    int n = costs->points - 1;
    *s = (etsp_nearest){
        .context = context, .weights = weights, .n = n, .wanted = wanted, .group = group};
    s->lists = ETSP_SCRATCH(context, etsp_keyed, (size_t)n * (size_t)wanted);
    s->found = ETSP_SCRATCH(context, int, n);
    s->radius = ETSP_SCRATCH(context, int64_t, n);
    if (costs->rule == ETSP_MATRIX || !etsp_tree_prunes(weights->dimension, n)) {
        s->rows = ETSP_SCRATCH(context, int64_t, (size_t)n *ETSP_BLOCK_ROWS);
        return;
    }
    s->tree = etsp_build_kd_tree(context, costs->rule, weights->positions, weights->dimension, n);
    s->least = ETSP_SCRATCH(context, int64_t, s->tree.nodes);
    s->sole = ETSP_SCRATCH(context, int, s->tree.nodes);
}

static void summarise(etsp_nearest *s, int node, const etsp_keyed *items, int count) {
    if (count > ETSP_BUCKET_SIZE) {
        summarise(s, 2 * node, items, count / 2);
        summarise(s, 2 * node + 1, items + count / 2, count - count / 2);
        s->least[node] = ETSP_MIN(s->least[2 * node], s->least[2 * node + 1]);
        s->sole[node] = s->sole[2 * node] == s->sole[2 * node + 1] ? s->sole[2 * node] : -1;
        return;
    }
    s->least[node] = INT64_MAX;
    s->sole[node] = s->group[items[0].index];
    for (int i = 0; i < count; i++) {
        s->least[node] = ETSP_MIN(s->least[node], s->weights->potentials[items[i].index]);
        if (s->group[items[i].index] != s->sole[node]) s->sole[node] = -1;
    }
}

static inline void offer(etsp_nearest *s, int p, int q, int64_t cost) {
    int64_t forbidden = s->weights->costs->forbidden;
    if (forbidden && cost >= forbidden) return;
    int64_t weight = etsp_weigh(s->weights, cost, p, q);
    if (weight >= s->radius[p] || s->group[p] == s->group[q]) return;
    etsp_keyed *list = s->lists + (ptrdiff_t)p * s->wanted;
    int i = s->found[p] < s->wanted ? s->found[p]++ : s->wanted - 1;
    for (; i > 0 && list[i - 1].key > weight; i--) list[i] = list[i - 1];
    list[i] = (etsp_keyed){weight, q};
    if (s->found[p] == s->wanted) s->radius[p] = list[s->wanted - 1].key;
}

/* No point in the node that counts is nearer to p than this. */
static inline int64_t least_weight(const etsp_nearest *s, int p, int node) {
    if (s->sole[node] == s->group[p]) return INT64_MAX;
    const double *box = etsp_box(&s->tree, node), *at = etsp_position(&s->tree, p);
    double distance = etsp_distance_to_box(&s->tree, at, box, box + s->tree.dimension);
    const etsp_weights *w = s->weights;
    return (etsp_least_cost(w->costs, distance) << w->shift) + w->potentials[p] + s->least[node];
}

static void search(etsp_nearest *s, int p, int node, const etsp_keyed *items, int count) {
    const etsp_costs *costs = s->weights->costs;
    s->context->work += count > ETSP_BUCKET_SIZE ? 40 : count * (4 + etsp_cost_work(costs));
    if (count <= ETSP_BUCKET_SIZE) {
        for (int i = 0; i < count; i++)
            if (s->group[items[i].index] != s->group[p])
                offer(s, p, items[i].index, etsp_cost(costs, p, items[i].index));
        return;
    }
    const etsp_keyed *part[2] = {items, items + count / 2};
    int size[2] = {count / 2, count - count / 2};
    int64_t least[2] = {least_weight(s, p, 2 * node), least_weight(s, p, 2 * node + 1)};
    for (int turn = 0, side = least[1] < least[0]; turn < 2; turn++, side ^= 1)
        if (least[side] < s->radius[p]) search(s, p, 2 * node + side, part[side], size[side]);
}

void etsp_find_nearest(etsp_nearest *s, const int *points, int count, int64_t *reach) {
    if (s->least) summarise(s, 1, s->tree.order, s->n);
    s->context->work += 5 * (int64_t)s->n;
    for (int k = 0; k < count; k++) {
        int p = points[k];
        s->found[p] = 0;
        s->radius[p] = reach ? reach[s->group[p]] : INT64_MAX;
        if (s->least) {
            search(s, p, 1, s->tree.order, s->n);
        } else {
            if (k % ETSP_BLOCK_ROWS == 0)
                etsp_cost_rows(s->context, s->weights->costs, points + k,
                               ETSP_MIN(count - k, ETSP_BLOCK_ROWS), s->n, s->rows, s->n);
            const int64_t *row = s->rows + (ptrdiff_t)(k % ETSP_BLOCK_ROWS) * s->n;
            /* Starting after the point itself spreads the choice among equal weights. */
            for (int q = p + 1; q < s->n; q++) offer(s, p, q, row[q]);
            for (int q = 0; q < p; q++) offer(s, p, q, row[q]);
            s->context->work += 2 * (int64_t)s->n;
        }
        if (reach && s->found[p]) reach[s->group[p]] = s->lists[(ptrdiff_t)p * s->wanted].key;
        etsp_tick(s->context, 20);
    }
}
