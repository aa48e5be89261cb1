/* A table that keeps the lightest state of each key. Private to this folder; all is inside a guard.
 */
#ifndef ETSP_NARROW_STATES_H
#define ETSP_NARROW_STATES_H

#include "support/arrays.h"

typedef struct {
    int from[2]; /* what the state was made of */
} etsp_source;

typedef struct {
    uint64_t key[2];
    int64_t weight;
    etsp_source source;
} etsp_narrow_state;

typedef ETSP_ARRAY(etsp_narrow_state) etsp_narrow_states;

/* It fills one table at a time. Starts with only its context set. */
typedef struct {
    etsp_context *context;
    etsp_narrow_states states;
    etsp_ints cells;                 /* -1, or the index of a state */
    ETSP_ARRAY(etsp_source) sources; /* of all the tables that are finished */
} etsp_filler;

/* Begins an empty table, of about so many states. */
void etsp_begin_states(etsp_filler *filler, int expected);
void etsp_spread_states(etsp_filler *filler, int room);
/* Hands the table over. Its sources are appended to the filler's. */
etsp_narrow_states etsp_finish_states(etsp_filler *filler);
/* Removes the states that are not marked, after which none may be offered. */
void etsp_keep_states(etsp_filler *filler, const bool *keep);

static inline int *etsp_cell_of_key(const etsp_filler *filler, const uint64_t *key) {
    uint64_t mask = (uint64_t)filler->cells.size - 1;
    for (uint64_t at = etsp_mix(key[0] + 0x9e3779b97f4a7c15u * key[1]);; at++) {
        int *cell = &filler->cells.at[at & mask];
        if (*cell < 0) return cell;
        const uint64_t *other = filler->states.at[*cell].key;
        if (other[0] == key[0] && other[1] == key[1]) return cell;
    }
}

static inline void etsp_offer_state(etsp_filler *filler, etsp_narrow_state state) {
    int *cell = etsp_cell_of_key(filler, state.key);
    if (*cell >= 0) {
        if (state.weight < filler->states.at[*cell].weight) filler->states.at[*cell] = state;
        return;
    }
    *cell = filler->states.size;
    ETSP_PUSH(&filler->context->scratch, filler->states, state);
    if (2 * filler->states.size > filler->cells.size)
        etsp_spread_states(filler, 2 * filler->states.size);
}

#endif
