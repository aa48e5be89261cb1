#include "cuts/choice.h"

void etsp_offer_cut(etsp_context *context, etsp_choice *choice, int begin, double rank) {
    int count = choice->terms.size - begin;
    uint64_t hash = 0;
    for (int k = 0; k < count; k++) hash ^= etsp_mix((uint64_t)choice->terms.at[begin + k] + 1);
    if (hash && etsp_is_new(&context->scratch, &choice->seen, hash))
        ETSP_PUSH(&context->scratch, choice->cuts, (etsp_offered_cut){rank, begin, count});
    else choice->terms.size = begin;
}

void etsp_write_best_cuts(etsp_context *context, const etsp_choice *choice, int terms, int most,
                          etsp_cut_writer *write, void *writer) {
    etsp_keyed *order = ETSP_SCRATCH(context, etsp_keyed, choice->cuts.size);
    for (int c = 0; c < choice->cuts.size; c++)
        order[c] = (etsp_keyed){etsp_key(choice->cuts.at[c].rank), c};
    etsp_sort(order, choice->cuts.size);
    /* A cut that is mostly made of the terms of better ones adds little to them. */
    bool *used = ETSP_SCRATCH(context, bool, terms);
    for (int c = 0; c < choice->cuts.size && most > 0; c++) {
        etsp_offered_cut cut = choice->cuts.at[order[c].index];
        const int *own = choice->terms.at + cut.begin;
        int worn = 0;
        for (int k = 0; k < cut.count; k++) worn += used[own[k]];
        if (2 * worn > cut.count || !write(writer, own, cut.count)) continue;
        for (int k = 0; k < cut.count; k++) used[own[k]] = true;
        most--;
    }
}
