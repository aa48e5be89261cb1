/* A run of the tables: the leaves, then passes over the joins with ever more room. */
#include "tables/exchanges.h"
#include "tables/join.h"
#include "tables/leaves.h"
#include "tables/lookahead.h"
#include "tables/moves.h"

enum { ROOM_SHIFT = 2 };  /* the room grows by this many bits, so early passes add only a third */
enum { WORK_GROWTH = 2 }; /* at least, from one pass to the next */

static bool is_whole(const etsp_table *table) { return table->floor == ETSP_WHOLE; }

/* Returns false if no tour is left. */
static bool finish_table(etsp_run *run, etsp_table *table) {
    if (table->floor + run->outside > run->budget) table->floor = ETSP_WHOLE;
    ETSP_RESERVE(&run->context->scratch, run->origins, table->size);
    table->first_origin = run->origins.size;
    table->least_slack = table->floor;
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
        table->states = etsp_resize(&run->context->scratch, table->states, (size_t)table->size + 1,
                                    table->stride);
    etsp_keep_outline(run, table);
    run->result->states += table->size;
    run->result->largest_table = ETSP_MAX(run->result->largest_table, table->size);
    return table->least_slack + run->outside <= run->budget;
}

/* Returns false if the boundaries are too wide for a packed matching. */
static bool prepare(etsp_run *run) {
    etsp_context *context = run->context;
    int nodes = 2 * run->graph->edges - 1;
    etsp_lay_out(&run->layout, context, run->task);
    run->point_words = run->layout.items[ETSP_POINT].words;
    run->set_words = run->layout.items[ETSP_SET].words;
    run->cut_words = run->layout.items[ETSP_CUT].words;
    run->edge_words = run->task->moves ? etsp_words_for(run->graph->edges) : 0;
    run->key_start = 2 * run->set_words + run->cut_words + run->edge_words;
    run->tables = ETSP_SCRATCH(context, etsp_table, nodes);
    run->above = ETSP_SCRATCH(context, bool, nodes);
    run->set_at = ETSP_SCRATCH(context, int, 64 * run->set_words);
    run->cut_at = ETSP_SCRATCH(context, int, 64 * run->cut_words);
    run->tight = ETSP_SCRATCH(context, uint64_t, run->set_words);
    run->basis.heap = &context->scratch;
    (void)ETSP_WORKSPACE(run, masks, run->set_words + run->cut_words);
    ETSP_CLEAR(ETSP_WORKSPACE(run, marks, run->graph->points + nodes), run->graph->points + nodes);
    etsp_prepare_exchanges(run);
    etsp_prepare_moves(run);
    return run->point_words <= ETSP_MOST_POINT_WORDS;
}

static int64_t least_beside(const etsp_run *run, int node) {
    return run->tables[etsp_sibling_of(run, node)].least_slack;
}

/* Fills the tables that are not yet whole, depth first. Returns false if no tour is left. */
static bool make_pass(etsp_run *run, int pass) {
    int root = 2 * run->graph->edges - 2, node = root;
    run->outside = 0;
    run->above[root] = true;
    for (;;) {
        const int *children = etsp_children_of(run, node);
        etsp_table *tables = run->tables;
        int missing = children[tables[children[0]].states != NULL];
        if (!tables[missing].states) {
            node = missing;
            run->outside += least_beside(run, node);
            run->above[node] = true;
            continue;
        }
        etsp_join(run, node);
        if (run->context->work >= run->last_work) return true;
        bool left = finish_table(run, &tables[node]);
        uint64_t hint[3] = {(uint64_t)pass, (uint64_t)node, (uint64_t)tables[node].floor};
        if (run->task->floors && !is_whole(&tables[node]))
            ETSP_APPEND(&run->context->scratch, *run->task->floors, hint, 3);
        if (!left) return false;
        for (int side = 0; side < 2; side++) {
            etsp_table *child = &tables[children[side]];
            if (is_whole(child) && !is_whole(&tables[node])) continue; /* the next pass needs it */
            etsp_free(&run->context->scratch, child->states);
            child->states = NULL;
            if (!side || is_whole(&tables[node])) etsp_drop_outline(run, child);
        }
        run->above[node] = false;
        if (node == root) return true;
        run->outside -= least_beside(run, node);
        node = run->tree.parent[node];
    }
}

/* Fills the leaves, and sums their least slack up the tree. Returns false if no tour is left. */
static bool fill_leaves(etsp_run *run) {
    int edges = run->graph->edges;
    for (int e = 0; e < edges; e++) {
        etsp_fill_leaf(run, e);
        if (!finish_table(run, &run->tables[e])) return false;
    }
    for (int node = edges; node < 2 * edges - 1; node++) {
        const int *children = etsp_children_of(run, node);
        etsp_table *tables = run->tables;
        tables[node].least_slack =
            tables[children[0]].least_slack + tables[children[1]].least_slack;
        if (tables[node].least_slack > run->budget) return false;
    }
    return true;
}

/* Returns the slack searched. */
static int64_t fill_tables(etsp_run *run) {
    for (int p = 0; p < run->graph->points; p++)
        if (etsp_degree(run->graph, p) < 2) return run->budget;
    run->tree = etsp_index_hierarchy(run->context, run->graph->edges, run->task->children);
    if (!prepare(run)) return -1;
    if (!fill_leaves(run)) return run->budget;
    etsp_table *root = &run->tables[2 * run->graph->edges - 2];
    int shift = 0, most = run->task->most_states;
    while (most >> (shift + ROOM_SHIFT) >= run->task->first_states) shift += ROOM_SHIFT;
    int pass = 0;
    /* The last pass lowers no floor, so it leaves no tour. */
    for (int64_t searched = -1;; shift -= ROOM_SHIFT) {
        run->room = most >> shift;
        run->regional = shift > 0;
        int64_t before = run->context->work;
        bool left = make_pass(run, pass);
        if (run->context->work >= run->last_work) return searched;
        if (!left) return ETSP_MAX(searched, run->result->searched);
        searched = ETSP_MAX(searched, root->least_slack - 1);
        /* The first pass pays for all the small tables, so it tells nothing of the next. */
        int64_t next = pass++ ? WORK_GROWTH * (run->context->work - before) : 0;
        if (run->context->work + next >= run->last_work) return searched;
        etsp_free(&run->context->scratch, root->states);
    }
}

static void tabulate(etsp_context *context, const etsp_table_task *task, bool *used,
                     etsp_table_result *result) {
    const etsp_graph *graph = task->thinned.graph;
    if (graph->points < 3 || graph->points != task->duals->cuts->points || task->most_states < 1 ||
        task->first_states < 1 || task->most_states > INT_MAX / 16 || task->bound <= ETSP_NO_BOUND)
        etsp_fail(context, ETSP_INVALID);
    etsp_run run = {
        .context = context, .task = task, .graph = graph, .result = result, .used = used};
    run.budget = ETSP_MIN(task->thinned.budget, ETSP_LARGEST_BUDGET);
    run.last_work = context->work + task->most_work;
    *result = (etsp_table_result){.length = ETSP_NO_TOUR, .searched = run.budget};
    result->searched = fill_tables(&run);
}

etsp_status etsp_tabulate(etsp_context *context, const etsp_table_task *task, bool *used,
                          etsp_table_result *result) {
    ETSP_GUARD(context, tabulate(context, task, used, result));
}
