#include "cuts/owners.h"

static int owner_of(const int *cut, const int *of_points) {
    const int *handle = etsp_handle(cut), *first_set = handle + 1 + *handle;
    int owner = of_points[first_set[1]];
    for (const int *part = handle; part < etsp_children(cut); part += 1 + *part)
        ETSP_EACH_MEMBER(point, part)
            if (of_points[*point] != owner) return -1;
    return owner;
}

static void find_owners(const etsp_cuts *cuts, const int *of_points, int *of_cuts) {
    etsp_context *context = cuts->heap.context;
    if (cuts->kept) etsp_fail(context, ETSP_INVALID);
    for (int c = 0; c < cuts->start.size; c++) {
        of_cuts[c] = owner_of(etsp_cut(cuts, c), of_points);
        etsp_tick(context, 2 * etsp_cut_length(etsp_cut(cuts, c)));
    }
}

etsp_status etsp_find_owners(const etsp_cuts *cuts, const int *of_points, int *of_cuts) {
    ETSP_GUARD(cuts->heap.context, find_owners(cuts, of_points, of_cuts));
}

static void renumber(const etsp_cuts *cuts, const int *places, int count, const int *numbers,
                     etsp_ints *records) {
    etsp_context *context = cuts->heap.context;
    if (cuts->kept) etsp_fail(context, ETSP_INVALID);
    for (int k = 0; k < count; k++) {
        if (places[k] < 0 || places[k] >= cuts->start.size) etsp_fail(context, ETSP_INVALID);
        const int *cut = etsp_cut(cuts, places[k]);
        int begin = records->size;
        ETSP_APPEND(&context->scratch, *records, cut, etsp_cut_length(cut));
        int *copy = records->at + begin;
        for (const int *part = etsp_handle(cut); part < etsp_children(cut); part += 1 + *part)
            ETSP_EACH_MEMBER(point, part) copy[point - cut] = numbers[*point];
        etsp_tick(context, 3 * etsp_cut_length(cut));
    }
}

etsp_status etsp_renumber_cuts(const etsp_cuts *cuts, const int *places, int count,
                               const int *numbers, etsp_ints *records) {
    *records = (etsp_ints){0};
    ETSP_GUARD(cuts->heap.context, renumber(cuts, places, count, numbers, records));
}
