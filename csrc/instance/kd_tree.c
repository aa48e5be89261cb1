#include "instance/kd_tree.h"

static void build(etsp_context *context, etsp_kd_tree *t, int node, etsp_keyed *items, int count) {
    double *low = etsp_box(t, node), *high = low + t->dimension;
    ETSP_COPY(low, etsp_position(t, items[0].index), t->dimension);
    ETSP_COPY(high, low, t->dimension);
    for (int i = 1; i < count; i++) {
        const double *at = etsp_position(t, items[i].index);
        for (int k = 0; k < t->dimension; k++) {
            low[k] = ETSP_MIN(low[k], at[k]);
            high[k] = ETSP_MAX(high[k], at[k]);
        }
    }
    etsp_tick(context, count * (10 + (int64_t)t->dimension));
    if (count <= ETSP_BUCKET_SIZE) return;
    int widest = 0;
    for (int k = 1; k < t->dimension; k++)
        if (high[k] - low[k] > high[widest] - low[widest]) widest = k;
    for (int i = 0; i < count; i++)
        items[i].key = etsp_key(etsp_position(t, items[i].index)[widest]);
    etsp_select(items, count, count / 2);
    build(context, t, 2 * node, items, count / 2);
    build(context, t, 2 * node + 1, items + count / 2, count - count / 2);
}

etsp_kd_tree etsp_build_kd_tree(etsp_context *context, etsp_rule rule, const double *positions,
                                int dimension, int count) {
    etsp_kd_tree t = {rule, dimension, 2, positions, NULL, NULL};
    for (int most = count; most > ETSP_BUCKET_SIZE; most -= most / 2) t.nodes *= 2;
    t.order = ETSP_SCRATCH(context, etsp_keyed, count);
    t.boxes = etsp_resize(&context->scratch, NULL, (size_t)t.nodes * 2 * dimension, sizeof(double));
    for (int p = 0; p < count; p++) t.order[p].index = p;
    build(context, &t, 1, t.order, count);
    return t;
}
