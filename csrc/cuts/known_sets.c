#include "cuts/known_sets.h"

etsp_known_sets etsp_list_known_sets(etsp_context *context, const etsp_cuts *known) {
    etsp_heap *heap = &context->scratch;
    etsp_known_sets sets = {0};
    etsp_numbering seen = {0};
    uint64_t *hash_of = ETSP_SCRATCH(context, uint64_t, known->points);
    for (int point = 0; point < known->points; point++)
        hash_of[point] = etsp_mix((uint64_t)point + 1);
    for (int c = 0; c < known->start.size; c++) {
        const int *cut = etsp_cut(known, c);
        if (etsp_cut_kind_of(cut) == ETSP_STAR) continue;
        ETSP_EACH_SET(set, cut) {
            if (*set <= 2) continue;
            uint64_t hash = 0;
            ETSP_EACH_MEMBER(point, set) hash += hash_of[*point];
            if (etsp_is_new(heap, &seen, hash))
                ETSP_PUSH(heap, sets, (etsp_known_set){set, set[1]});
            etsp_tick(context, 20 + *set / 2);
        }
    }
    return sets;
}
