#include "cuts/translation.h"

typedef struct {
    etsp_heap *heap;
    int *first, *next; /* the list of each origin's points; -1 ends it */
    bool *is_odd;      /* for each origin: whether it is in an odd number of the sets so far */
    etsp_ints *records;
} translator;

/* A set of fewer than two points has no surplus, and is left out. */
static void add_part(translator *t, const int *part, bool is_set) {
    int begin = t->records->size;
    ETSP_PUSH(t->heap, *t->records, 0);
    ETSP_EACH_MEMBER(origin, part)
        for (int point = t->first[*origin]; point >= 0; point = t->next[point])
            ETSP_PUSH(t->heap, *t->records, point);
    t->records->at[begin] = t->records->size - begin - 1;
    if (is_set && t->records->at[begin] < 2) t->records->size = begin;
}

/* The edges among one origin's points must not be odd. A set of just those points sees to that. */
static void mend_parity(translator *t, const int *cut) {
    ETSP_EACH_SET(set, cut)
        ETSP_EACH_MEMBER(origin, set) t->is_odd[*origin] ^= true;
    ETSP_EACH_SET(set, cut)
        ETSP_EACH_MEMBER(origin, set) {
            if (t->is_odd[*origin]) add_part(t, (int[]){1, *origin}, true);
            t->is_odd[*origin] = false;
        }
}

static void translate(etsp_context *context, const etsp_cuts *cuts, int points, const int *origins,
                      etsp_ints *records, bool *kept) {
    translator t = {.heap = &context->scratch, .records = records};
    t.first = memset(ETSP_SCRATCH(context, int, cuts->points), -1, cuts->points * sizeof(int));
    t.next = ETSP_SCRATCH(context, int, points);
    t.is_odd = ETSP_SCRATCH(context, bool, cuts->points);
    int *seen = ETSP_SCRATCH(context, int, points);
    for (int point = points - 1; point >= 0; point--) {
        if (origins[point] < 0 || origins[point] >= cuts->points) etsp_fail(context, ETSP_INVALID);
        t.next[point] = t.first[origins[point]];
        t.first[origins[point]] = point;
    }
    for (int c = 0; c < cuts->start.size; c++) {
        const int *cut = etsp_cut(cuts, c);
        int begin = records->size;
        kept[c] = false;
        if (etsp_is_decision(cut) || etsp_is_nested(cut)) continue;
        ETSP_APPEND(t.heap, *records, cut, 2);
        add_part(&t, etsp_handle(cut), false);
        ETSP_EACH_SET(set, cut) add_part(&t, set, true);
        if (etsp_is_parity(cut)) mend_parity(&t, cut);
        int length = records->at[begin] = records->size - begin;
        kept[c] = etsp_is_valid_cut(context, records->at + begin, length, points, seen);
        if (!kept[c]) records->size = begin;
        etsp_tick(context, 10 * (int64_t)length);
    }
}

etsp_status etsp_translate_cuts(etsp_context *context, const etsp_cuts *cuts, int points,
                                const int *origins, etsp_ints *records, bool *kept) {
    *records = (etsp_ints){0};
    ETSP_GUARD(context, translate(context, cuts, points, origins, records, kept));
}
