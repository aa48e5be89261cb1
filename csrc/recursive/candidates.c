/* The candidate sets of Theorem 5. */
#include "recursive/admissible.h"
#include "recursive/cover.h"

typedef struct {
    etsp_context *context;
    const etsp_cover *cover;
    const etsp_candidate_task *task;
    etsp_candidates *out;
    int n;
    bool limited;
    ETSP_ARRAY(etsp_keyed) crossing; /* slack, and the pair as p * n + q; least slack first */
    uint8_t *demand[2];              /* what is left of it inside, and outside */
    int parity;                      /* of the demand inside */
    etsp_segments chosen;
    int64_t *room;
} lister;

static void emit(lister *l, int64_t weight) {
    etsp_heap *heap = &l->context->scratch;
    int64_t weights[3] = {weight, 0, 0};
    if (l->task->even && (l->parity + l->chosen.count) % 2) return;
    /* A solution weighs at least its crossing segments and the lightest forests on both sides. */
    for (int side = 0; side < 2 && l->limited; side++) {
        weights[side + 1] = etsp_quick_forest_bound(l->context, l->cover, l->demand[side],
                                                    l->task->potentials, l->room);
        if (weights[side + 1] == ETSP_UNLIMITED) return;
    }
    if (l->limited && weights[0] + weights[1] + weights[2] > l->task->limit) return;
    if (l->out->start.size > l->task->most) etsp_fail(l->context, ETSP_NO_MEMORY);
    ETSP_APPEND(heap, l->out->ends, l->chosen.ends, 2 * l->chosen.count);
    ETSP_APPEND(heap, l->out->weights, weights, 3);
    ETSP_PUSH(heap, l->out->start, l->out->ends.size);
}

/* The depth is at most the total demand. */
static void extend(lister *l, int first, int64_t weight, int64_t slack) {
    emit(l, weight);
    for (int k = first; k < l->crossing.size; k++) {
        etsp_keyed segment = l->crossing.at[k];
        int p = segment.index / l->n, q = segment.index % l->n;
        if (l->limited && slack + segment.key > l->task->budget) break;
        etsp_tick(l->context, 10 + 20 * l->chosen.count);
        if (!l->demand[0][p] || !l->demand[1][q] || !etsp_admit(&l->chosen, p, q)) continue;
        l->demand[0][p]--;
        l->demand[1][q]--;
        extend(l, k + 1, weight + l->cover->weights[segment.index], slack + segment.key);
        l->demand[0][p]++;
        l->demand[1][q]++;
        etsp_remove_last_segment(&l->chosen);
    }
}

static void list(lister *l) {
    const etsp_candidate_task *task = l->task;
    etsp_heap *heap = &l->context->scratch;
    int n = l->n;
    if (n > 46340) etsp_fail(l->context, ETSP_INVALID); /* n * n must fit an int */
    memset(l->out, 0, sizeof *l->out);
    ETSP_PUSH(heap, l->out->start, 0);
    for (int side = 0; side < 2; side++) l->demand[side] = ETSP_NEW(heap, uint8_t, n);
    for (int p = 0; p < n; p++) {
        if (task->demand[p] > 2) etsp_fail(l->context, ETSP_INVALID);
        l->demand[!task->inside[p]][p] = task->demand[p];
        l->parity += l->demand[0][p];
    }
    for (int p = 0; p < n; p++)
        for (int q = 0; q < n && l->demand[0][p]; q++) {
            if (!l->demand[1][q] || l->cover->weights[p * n + q] == ETSP_UNLIMITED) continue;
            int64_t slack = l->limited ? task->slack[p * n + q] : 0;
            if (!l->limited || slack <= task->budget)
                ETSP_PUSH(heap, l->crossing, (etsp_keyed){slack, p * n + q});
        }
    if (l->crossing.size) etsp_sort(l->crossing.at, l->crossing.size);
    etsp_segments_init(&l->chosen, l->context, l->cover->costs, l->cover->margin, n + 1);
    l->room = ETSP_NEW(heap, int64_t, 3 * n);
    extend(l, 0, 0, 0);
}

etsp_status etsp_list_candidates(etsp_context *context, const etsp_cover *cover,
                                 const etsp_candidate_task *task, etsp_candidates *candidates) {
    lister l = {.context = context,
                .cover = cover,
                .task = task,
                .out = candidates,
                .n = cover->costs->points,
                .limited = task->limit < ETSP_UNLIMITED};
    ETSP_GUARD(context, list(&l));
}
