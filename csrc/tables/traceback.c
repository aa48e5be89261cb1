#include "tables/traceback.h"

/* Marks the edges of a state. */
static void trace(etsp_run *run, int node, etsp_origin origin, etsp_ints *stack) {
    int edges = run->graph->edges;
    for (;;) {
        if (node < edges) run->used[node] = origin.from[0];
        for (int side = 0; side < 2 && node >= edges; side++) {
            ETSP_PUSH(&run->context->scratch, *stack,
                      run->task->children[2 * (node - edges) + side]);
            ETSP_PUSH(&run->context->scratch, *stack, origin.from[side]);
        }
        if (!stack->size) return;
        stack->size -= 2;
        node = stack->at[stack->size];
        origin = run->origins.at[run->tables[node].first_origin + stack->at[stack->size + 1]];
    }
}

/* Whether the marked edges give each point two, keep the fixed ones, and have this length. */
static bool is_sound(const etsp_run *run, int64_t length) {
    for (int p = 0; p < run->graph->points; p++) {
        int degree = 0;
        ETSP_EACH_ARC(arc, run->graph, p) degree += run->used[arc->edge];
        if (degree != 2) return false;
    }
    for (int e = 0; e < run->graph->edges; e++) {
        if (run->used[e]) length -= run->task->costs[e];
        else if (run->task->thinned.states[e] == ETSP_FIXED) return false;
    }
    return length == 0;
}

void etsp_record_tour(etsp_run *run, int node, etsp_origin origin, int64_t cost) {
    const etsp_table_task *task = run->task;
    int64_t whole = (int64_t)1 << task->thinned.costs->tie_bits,
            length = (cost - (cost & (whole - 1))) / whole;
    if (length >= run->result->length) return;
    run->result->length = length;
    ETSP_CLEAR(run->used, run->graph->edges);
    etsp_ints stack = {0};
    trace(run, node, origin, &stack);
    ETSP_ASSERT(is_sound(run, length));
    etsp_free(&run->context->scratch, stack.at);
    if (length > task->duals->ceiling) return;
    int64_t budget = (length - task->step) * ((int64_t)1 << task->duals->shift) - task->bound;
    run->budget = ETSP_MIN(run->budget, budget);
}
