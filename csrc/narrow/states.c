#include "narrow/states.h"

void etsp_begin_states(etsp_filler *filler, int expected) {
    filler->states = (etsp_narrow_states){0};
    ETSP_RESERVE(&filler->context->scratch, filler->states, expected);
    etsp_spread_states(filler, expected);
}

/* Over enough cells for so many. */
void etsp_spread_states(etsp_filler *filler, int room) {
    int64_t count = 8;
    while (count < 2 * (int64_t)room) count *= 2;
    filler->cells.size = 0;
    ETSP_RESERVE(&filler->context->scratch, filler->cells, count);
    filler->cells.size = (int)count;
    memset(filler->cells.at, -1, (size_t)count * sizeof(int));
    for (int i = 0; i < filler->states.size; i++)
        *etsp_cell_of_key(filler, filler->states.at[i].key) = i;
    filler->context->work += 100 + count / 4 + 10 * (int64_t)filler->states.size;
}

void etsp_keep_states(etsp_filler *filler, const bool *keep) {
    etsp_narrow_states *states = &filler->states;
    int kept = 0;
    for (int i = 0; i < states->size; i++)
        if (keep[i]) states->at[kept++] = states->at[i];
    states->size = kept;
}

etsp_narrow_states etsp_finish_states(etsp_filler *filler) {
    etsp_narrow_states states = filler->states;
    ETSP_RESERVE(&filler->context->scratch, filler->sources, states.size);
    for (int i = 0; i < states.size; i++)
        filler->sources.at[filler->sources.size++] = states.at[i].source;
    filler->context->work += 5 * (int64_t)states.size;
    return states;
}
