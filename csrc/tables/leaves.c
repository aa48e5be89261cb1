#include "tables/leaves.h"

#include <stdlib.h>

#include "tables/moves.h"

static void add_leaf_state(etsp_run *run, int edge, bool used) {
    const etsp_thinned *t = &run->task->thinned;
    const etsp_layout *layout = &run->layout;
    etsp_table *table = &run->tables[edge];
    const int *ends = run->graph->ends + 2 * edge;
    etsp_state *state = memset(etsp_state_at(table, table->size), 0, table->stride);
    if (t->states[edge] == ETSP_FIXED && !used) return;
    if (t->states[edge] == ETSP_FREE)
        state->slack = ETSP_MAX(used ? t->reduced[edge] : -t->reduced[edge], 0);
    for (int k = layout->input_start[edge]; k < layout->input_start[edge + 1]; k++) {
        etsp_input input = layout->inputs[k];
        if (input.when_used != used) continue;
        if (input.kind == ETSP_CUT)
            state->slack += etsp_raise_count(layout, state->words + 2 * run->set_words, input.item);
        else etsp_flip_bit(state->words, layout->items[ETSP_SET].slot[input.item]);
    }
    /* An item with only this edge closes here. No tour leaves a set by one edge. */
    ETSP_EACH_PRESENCE(p, &layout->items[ETSP_SET], edge)
        if (!p->missing) return;
    ETSP_EACH_PRESENCE(p, &layout->items[ETSP_CUT], edge) {
        if (p->missing) continue;
        uint64_t *counts = state->words + 2 * run->set_words;
        if (!etsp_has_bit(counts, layout->items[ETSP_CUT].slot[p->item])) return;
        etsp_flip_bit(counts, layout->items[ETSP_CUT].slot[p->item]);
    }
    if (state->slack > run->budget) return;
    const int *slot = layout->items[ETSP_POINT].slot;
    for (int side = 0; side < 2 && used; side++) {
        int place = slot[ends[side]] > slot[ends[!side]], end_arc = 0;
        const etsp_arc *arcs = run->graph->arcs + run->graph->start[ends[side]];
        while (end_arc < ETSP_UNKNOWN_ARC && arcs[end_arc].edge != edge) end_arc++;
        if (t->stops && abs(ends[0] - ends[1]) == t->stops) end_arc = ETSP_NO_ARC;
        etsp_set_bit(etsp_key_of(run, state), slot[ends[side]]);
        etsp_mates_of(run, state)[place] = (uint8_t)slot[ends[!side]];
        etsp_mates_of(run, state)[8 + place] = (uint8_t)end_arc;
        int64_t whole = (int64_t)1 << t->costs->tie_bits;
        state->cost =
            run->task->costs[edge] * whole + (etsp_cost(t->costs, ends[0], ends[1]) & (whole - 1));
    }
    if (used && run->edge_words) etsp_mark_edge(run, edge, state);
    state->origin.from[0] = used;
    table->size++;
}

void etsp_fill_leaf(etsp_run *run, int edge) {
    etsp_table_init(run, &run->tables[edge], 2, 2);
    run->tables[edge].floor = ETSP_WHOLE;
    add_leaf_state(run, edge, false);
    add_leaf_state(run, edge, true);
}
