#include "bound/spans.h"

typedef struct {
    etsp_context *context;
    etsp_spanned_duals *result;
    int *place;
    int *mark; /* for each place, from -1 on: one more than the last part that has it */
    etsp_keyed *borders;
} spanner;

static void add_part(spanner *s, const int *part) {
    etsp_heap *heap = &s->context->scratch;
    int count = 0, mark = s->result->spans.size + 1;
    ETSP_EACH_MEMBER(point, part) s->mark[s->place[*point]] = mark;
    ETSP_EACH_MEMBER(point, part)
        for (int place = s->place[*point], after = 0; after < 2; after++)
            if (s->mark[place + 2 * after - 1] != mark)
                s->borders[count++] = (etsp_keyed){place + after, 0};
    etsp_sort(s->borders, count);
    for (int k = 0; k < count; k++)
        ETSP_PUSH(heap, s->result->steps,
                  (int)(s->borders[k].key - (k ? s->borders[k - 1].key : 0)));
    ETSP_PUSH(heap, s->result->spans, count / 2);
    etsp_tick(s->context, 3 * *part + 20 * count);
}

static void span_duals(etsp_context *context, const etsp_duals *d, etsp_spanned_duals *result) {
    int n = d->cuts->points;
    spanner s = {context, result, ETSP_SCRATCH(context, int, n),
                 ETSP_SCRATCH(context, int, n + 2) + 1, ETSP_SCRATCH(context, etsp_keyed, n + 1)};
    for (int place = 0; place < n; place++) {
        if (d->order[place] < 0 || d->order[place] >= n) etsp_fail(context, ETSP_INVALID);
        s.place[d->order[place]] = place;
    }
    ETSP_COPY(result->potentials, d->duals, n);
    const bool *counts = etsp_cuts_that_count(context, d);
    int *number = ETSP_SCRATCH(context, int, d->cuts->start.size);
    for (int c = 0; c < d->cuts->start.size; c++) {
        const int *cut = etsp_cut(d->cuts, c);
        int64_t price = etsp_cut_sign(cut) * d->duals[n + c];
        if (!counts[c] && !etsp_is_decision(cut)) continue;
        int first = result->spans.size;
        if (etsp_has_excess(cut)) add_part(&s, etsp_handle(cut));
        ETSP_EACH_SET(set, cut) {
            add_part(&s, set);
            /* The edges that leave a set are its points' edges, less twice those inside. */
            if (!etsp_written_inside(set) && !etsp_is_nested(cut))
                ETSP_EACH_MEMBER(point, set) result->potentials[*point] += price;
        }
        ETSP_EACH_CHILD(child, cut) ETSP_PUSH(&context->scratch, result->children, number[*child]);
        number[c] = result->cuts.size;
        ETSP_PUSH(&context->scratch, result->cuts, c);
        ETSP_PUSH(&context->scratch, result->kinds, cut[1]);
        ETSP_PUSH(&context->scratch, result->parts, result->spans.size - first);
    }
}

etsp_status etsp_span_duals(etsp_context *context, const etsp_duals *duals,
                            etsp_spanned_duals *result) {
    ETSP_GUARD(context, span_duals(context, duals, result));
}
