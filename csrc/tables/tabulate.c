/* A run of the tables: the leaves, then the joins, smallest first. */
#include "tables/join.h"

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
        uint64_t *counts = state->words + (input.kind == ETSP_CUT ? 2 * run->set_words : 0);
        int slot = layout->items[input.kind].slot[input.item];
        if (etsp_has_bit(counts, slot)) state->slack += layout->cut_price[input.item];
        etsp_flip_bit(counts, slot);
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
        etsp_set_bit(etsp_key_of(run, state), slot[ends[side]]);
        etsp_mates_of(run, state)[place] = (uint8_t)slot[ends[!side]];
        etsp_mates_of(run, state)[8 + place] = (uint8_t)end_arc;
        int64_t whole = (int64_t)1 << t->costs->tie_bits;
        state->cost =
            run->task->costs[edge] * whole + (etsp_cost(t->costs, ends[0], ends[1]) & (whole - 1));
    }
    state->origin.from[0] = used;
    table->size++;
}

/* Returns false if the table is empty. */
static bool finish_table(etsp_run *run, etsp_table *table) {
    if (!table->size) return false;
    ETSP_RESERVE(&run->context->scratch, run->origins, table->size);
    table->first_origin = run->origins.size;
    table->least_slack = INT64_MAX;
    table->most_ends = 0;
    for (int i = 0; i < table->size; i++) {
        const etsp_state *state = etsp_state_at(table, i);
        int ends = 0;
        for (int w = 0; w < run->point_words; w++)
            ends += etsp_count_bits(etsp_key_of(run, state)[w]);
        table->most_ends = ETSP_MAX(table->most_ends, ends);
        table->least_slack = ETSP_MIN(table->least_slack, state->slack);
        run->origins.at[run->origins.size++] = state->origin;
    }
    if (table->capacity > 2 * table->size + 64)
        table->states =
            etsp_resize(&run->context->scratch, table->states, (size_t)table->size, table->stride);
    run->least_slack += table->least_slack;
    run->result->states += table->size;
    run->result->largest_table = ETSP_MAX(run->result->largest_table, table->size);
    return run->least_slack <= run->budget;
}

/* Checks the hierarchy, and orders its joins by their number of edges. Small nodes come first so
 * that their least slack prunes the large ones. */
static etsp_keyed *order_joins(etsp_run *run) {
    int edges = run->graph->edges;
    int *size = ETSP_SCRATCH(run->context, int, 2 * edges - 1);
    etsp_keyed *order = ETSP_SCRATCH(run->context, etsp_keyed, edges - 1);
    for (int e = 0; e < edges; e++) size[e] = 1;
    for (int node = edges; node < 2 * edges - 1; node++) {
        for (int side = 0; side < 2; side++) {
            int child = run->task->children[2 * (node - edges) + side];
            if (child < 0 || child >= node || !size[child]) etsp_fail(run->context, ETSP_INVALID);
            size[node] += size[child];
            size[child] = 0;
        }
        order[node - edges] = (etsp_keyed){size[node], node};
    }
    etsp_sort(order, edges - 1);
    return order;
}

static void prepare_exchanges(etsp_run *run) {
    int n = run->graph->points;
    if (run->task->exchange_depth < 0) return;
    run->prover = etsp_prover_create(run->context, &run->task->thinned, run->task->exchange_depth);
    run->pair_start = ETSP_SCRATCH(run->context, int64_t, n + 1);
    for (int p = 0; p < n; p++) {
        int end_arcs = ETSP_MIN(etsp_degree(run->graph, p), ETSP_UNKNOWN_ARC);
        run->pair_start[p + 1] = run->pair_start[p] + end_arcs * (end_arcs - 1) / 2;
    }
    run->verdicts = ETSP_SCRATCH(run->context, unsigned char, run->pair_start[n]);
}

/* Returns false if the boundaries are too wide for a packed matching. */
static bool prepare(etsp_run *run) {
    etsp_context *context = run->context;
    int nodes = 2 * run->graph->edges - 1;
    etsp_lay_out(&run->layout, context, run->task);
    run->point_words = run->layout.items[ETSP_POINT].words;
    run->set_words = run->layout.items[ETSP_SET].words;
    run->cut_words = run->layout.items[ETSP_CUT].words;
    run->count_words = 2 * run->set_words + run->cut_words;
    run->tables = ETSP_SCRATCH(context, etsp_table, nodes);
    run->owner = etsp_identity(context, nodes);
    run->set_at = ETSP_SCRATCH(context, int, 64 * run->set_words);
    run->cut_at = ETSP_SCRATCH(context, int, 64 * run->cut_words);
    run->tight = ETSP_SCRATCH(context, uint64_t, run->set_words);
    run->reducer.heap = &context->scratch;
    (void)ETSP_WORKSPACE(run, masks, run->set_words + run->cut_words);
    ETSP_CLEAR(ETSP_WORKSPACE(run, marks, run->graph->points + nodes), run->graph->points + nodes);
    prepare_exchanges(run);
    return run->point_words <= ETSP_MOST_POINT_WORDS;
}

/* Returns false if it had to give up. */
static bool fill_tables(etsp_run *run) {
    int edges = run->graph->edges;
    for (int p = 0; p < run->graph->points; p++)
        if (etsp_degree(run->graph, p) < 2) return true;
    const etsp_keyed *order = order_joins(run);
    if (!prepare(run)) return false;
    for (int e = 0; e < edges; e++) {
        etsp_table_init(run, &run->tables[e], 2, 2);
        add_leaf_state(run, e, false);
        add_leaf_state(run, e, true);
        if (!finish_table(run, &run->tables[e])) return true;
    }
    for (int k = 0; k < edges - 1; k++) {
        int node = order[k].index;
        const int *children = run->task->children + 2 * (node - edges);
        for (int side = 0; side < 2; side++) {
            run->owner[children[side]] = node;
            run->least_slack -= run->tables[children[side]].least_slack;
        }
        etsp_join(run, node);
        if (run->context->work >= run->last_work) return false;
        for (int side = 0; side < 2; side++)
            etsp_free(&run->context->scratch, run->tables[children[side]].states);
        if (!finish_table(run, &run->tables[node])) break;
    }
    return true;
}

static void tabulate(etsp_context *context, const etsp_table_task *task, bool *used,
                     etsp_table_result *result) {
    const etsp_graph *graph = task->thinned.graph;
    if (graph->points < 3 || graph->points != task->duals->cuts->points || task->most_states < 1 ||
        task->most_states > INT_MAX / 16 || task->bound <= ETSP_NO_BOUND)
        etsp_fail(context, ETSP_INVALID);
    etsp_run run = {
        .context = context, .task = task, .graph = graph, .result = result, .used = used};
    run.budget = ETSP_MIN(task->thinned.budget, ETSP_LARGEST_BUDGET);
    run.last_work = context->work + task->most_work;
    *result = (etsp_table_result){.length = ETSP_NO_TOUR, .searched = run.budget};
    if (!fill_tables(&run)) result->searched = -1;
}

etsp_status etsp_tabulate(etsp_context *context, const etsp_table_task *task, bool *used,
                          etsp_table_result *result) {
    ETSP_GUARD(context, tabulate(context, task, used, result));
}
