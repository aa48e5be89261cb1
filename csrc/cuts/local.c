/* Local cuts, in the sense of Applegate, Bixby, Chvatal and Cook.
 *
 * A few nodes of the support are kept as groups and all the rest become group 0. A small LP then
 * looks for weights on the support's edges under which every closed walk through all groups weighs
 * at least 1, but the solution weighs less. Walks are added to it as the small TSP finds them. */
#include <math.h>

#include "cuts/separate.h"
#include "cuts/small_tsp.h"
#include "cuts/tight_sets.h"
#include "simplex/simplex.h"

#define VIOLATED 0.997
#define MERGING_CHANCE TUNE("merging", 0.3) /* of a node that a 1-edge ties to a group, in every other chunk */
enum { GROUPS = ETSP_MOST_GROUPS, PAIRS = GROUPS * GROUPS / 2, MOST_ROUNDS = 60, FINE = 3000, LARGEST_RHS = 240 };

typedef struct {
    etsp_context *context;
    etsp_support support;
    etsp_ints *records;
    etsp_numbering seen;
    etsp_simplex *lp;
    etsp_small_tsp tsp;
    /* The present chunk. */
    int *group_of, *members, member_count;
    uint64_t *signature; /* of each node: which parts of a cut it is in */
    double value[GROUPS][GROUPS], weights[PAIRS];
    int edges, edge_at[GROUPS][GROUPS], ends[PAIRS][2];
    int via[GROUPS][GROUPS]; /* the first step of a shortest path */
} finder;

/* Grows outwards from a node, by a random mix of attachment and nearness. */
static bool choose_chunk(finder *f, int seed, int groups, double merging) {
    const etsp_graph *graph = &f->support.graph;
    uint64_t hash = 0, group_hash[GROUPS] = {0};
    for (int k = 0; k < f->member_count; k++) f->group_of[f->members[k]] = 0;
    int count = f->member_count = 0, hops[4 * GROUPS];
    for (int node = seed, hop = 0, joined = 0; node >= 0;) {
        f->group_of[node] = joined ? joined : ++count;
        group_hash[f->group_of[node]] += etsp_mix((uint64_t)node + 1);
        hops[f->member_count] = hop;
        f->members[f->member_count++] = node;
        if (count == groups - 1 || f->member_count == ETSP_MIN(4 * GROUPS, graph->points - 1)) break;
        double best = -HUGE_VAL;
        node = -1;
        for (int k = 0; k < f->member_count; k++)
            ETSP_EACH_ARC(arc, graph, f->members[k]) {
                if (f->group_of[arc->to]) continue;
                double merit = etsp_random_unit(f->context) * TUNE("noise", 0.5) - TUNE("hop", 0.5) * hops[k];
                ETSP_EACH_ARC(back, graph, arc->to) merit += (f->group_of[back->to] > 0) * f->support.values[back->edge];
                if (merit <= best) continue;
                best = merit, node = arc->to, hop = hops[k] + 1;
                joined = f->support.values[arc->edge] > 1 - ETSP_VALUE_TOLERANCE ? f->group_of[f->members[k]] : 0;
            }
        if (etsp_random_unit(f->context) >= merging) joined = 0;
    }
    f->tsp.nodes = count + 1;
    for (int g = 1; g <= count; g++) hash += etsp_mix(group_hash[g]);
    etsp_tick(f->context, 300 * f->member_count);
    return count >= 5 && etsp_is_new(&f->context->scratch, &f->seen, hash);
}

/* Takes the atoms of a parity cut as groups, and splits single nodes off around one of its sets.
 * Where the LP evades a cut by spreading along a line of points, this sees the line together with the
 * far parts that fix its parity. */
static bool refine_cut(finder *f, const int *cut, int groups) {
    const etsp_support *support = &f->support;
    int nodes = support->graph.points, parts = 0, queued = 0, *queue = f->members;
    ETSP_CLEAR(f->signature, nodes);
    for (const int *part = etsp_handle(cut); part < cut + etsp_cut_length(cut); part += 1 + *part, parts++)
        ETSP_EACH_MEMBER(point, part) f->signature[support->node_of[*point]] |= (uint64_t)1 << parts % 32;
    /* The seed is a node of a set that has no 1-edge, so lies where the solution is spread out. */
    for (int node = 0, seen = 0; node < nodes; node++) {
        bool spread = f->signature[node] > 1;
        ETSP_EACH_ARC(arc, &support->graph, node) spread &= support->values[arc->edge] < 1 - ETSP_VALUE_TOLERANCE;
        if (spread && etsp_random_below(f->context, ++seen) == 0) queue[0] = node, queued = 1;
    }
    uint64_t atoms[GROUPS + 1];
    int sizes[GROUPS + 1], count = 0, alive = 0;
    for (int node = 0; node < nodes; node++) {
        int atom = 0;
        while (atom < count && atoms[atom] != f->signature[node]) atom++;
        if (atom == count) atoms[count] = f->signature[node], sizes[count++] = 0, alive++;
        if (count > groups) queued = 0, count--;
        else sizes[f->group_of[node] = atom]++;
    }
    const uint64_t single = (uint64_t)1 << 63, listed = single >> 1;
    if (queued) f->signature[queue[0]] |= listed;
    for (int head = 0; head < queued; head++) {
        int node = queue[head];
        if (sizes[f->group_of[node]] > 1) {
            if (alive == groups) break;
            sizes[f->group_of[node]]--, alive++, f->signature[node] = single | listed | (uint64_t)node;
        }
        ETSP_EACH_ARC(arc, &support->graph, node)
            if (!(f->signature[arc->to] & listed)) f->signature[queue[queued++] = arc->to] |= listed;
    }
    etsp_tick(f->context, 60 * nodes + 5 * etsp_cut_length(cut));
    f->member_count = count = 0;
    ETSP_CLEAR(f->group_of, nodes);
    if (!queued) return false;
    uint64_t group_hash[GROUPS] = {0}, hash = 0;
    for (int node = 0; node < nodes; node++) {
        uint64_t signature = f->signature[node] & ~listed;
        int group = 0;
        while (group < count && atoms[group] != signature) group++;
        if (group == count) atoms[count] = signature, sizes[count++] = 0;
        sizes[f->group_of[node] = group] += support->shrinker.size[support->root[node]];
        group_hash[group] += etsp_mix((uint64_t)node + 1);
    }
    int largest = 0;
    for (int group = 0; group < count; group++) {
        hash += etsp_mix(group_hash[group]);
        if (sizes[group] > sizes[largest]) largest = group;
    }
    for (int node = 0; node < nodes; node++) {
        int *group = &f->group_of[node];
        *group = *group == largest ? 0 : *group == 0 ? largest : *group;
        if (*group) f->members[f->member_count++] = node;
    }
    f->tsp.nodes = count;
    return count >= 6 && etsp_is_new(&f->context->scratch, &f->seen, hash);
}

static void project(finder *f) {
    memset(f->value, 0, sizeof f->value);
    for (int k = 0; k < f->member_count; k++)
        ETSP_EACH_ARC(arc, &f->support.graph, f->members[k]) {
            int a = f->group_of[f->members[k]], b = f->group_of[arc->to];
            if (a > b) f->value[a][b] += f->support.values[arc->edge];
        }
    f->edges = 0;
    for (int a = 0; a < f->tsp.nodes; a++)
        for (int b = 0; b < a; b++) {
            if (f->value[a][b] == 0) continue;
            f->ends[f->edges][0] = a, f->ends[f->edges][1] = b;
            f->edge_at[a][b] = f->edge_at[b][a] = f->edges++;
        }
}

/* Replaces each weight by that of a shortest path. */
static void close_metric(finder *f) {
    int nodes = f->tsp.nodes;
    etsp_small_row *weight = f->tsp.weight;
    for (int a = 0; a < nodes; a++)
        for (int b = 0; b < nodes; b++) f->via[a][b] = b;
    for (int middle = 0; middle < nodes; middle++)
        for (int a = 0; a < nodes; a++)
            for (int b = 0; b < nodes; b++) {
                int through = weight[a][middle] + weight[middle][b];
                if (through < weight[a][b]) weight[a][b] = (int16_t)through, f->via[a][b] = f->via[a][middle];
            }
    f->context->work += 2 * nodes * nodes * nodes;
}

/* Returns false if the support is not connected. */
static bool set_weights(finder *f, double scale, int least) {
    int nodes = f->tsp.nodes;
    for (int a = 0; a < GROUPS; a++)
        for (int b = 0; b < GROUPS; b++) f->tsp.weight[a][b] = a == b || b >= nodes ? 0 : INT16_MAX / 2;
    for (int e = 0; e < f->edges; e++) {
        int a = f->ends[e][0], b = f->ends[e][1];
        double weight = fmin(fmax(round(scale * f->weights[e]), least), ETSP_HEAVIEST_GROUP_EDGE);
        f->tsp.weight[a][b] = f->tsp.weight[b][a] = (int16_t)weight;
    }
    close_metric(f);
    for (int a = 0; a < nodes; a++)
        for (int b = 0; b < nodes; b++)
            if (f->tsp.weight[a][b] > ETSP_HEAVIEST_GROUP_EDGE) return false;
    return true;
}

/* Adds the best walk that ends at each group, if it weighs less than 1. Returns how many do. */
static int add_light_walks(finder *f) {
    int nodes = f->tsp.nodes, order[GROUPS + 1], start[GROUPS + 1] = {0}, index[GROUPS * PAIRS], value[GROUPS * PAIRS];
    int rows = 0, entries = 0;
    double rhs[GROUPS];
    uint64_t hashes[GROUPS];
    etsp_small_solve(&f->tsp, etsp_random_below(f->context, nodes));
    for (int last = 0; last < nodes; last++) {
        if (last == f->tsp.start) continue;
        int uses[PAIRS] = {0};
        double weight = 0;
        uint64_t hash = 0;
        etsp_small_path(&f->tsp, last, order);
        order[nodes] = order[0];
        for (int k = 0; k < nodes; k++)
            for (int at = order[k], to = order[k + 1]; at != to; at = f->via[at][to]) {
                int edge = f->edge_at[at][f->via[at][to]];
                uses[edge]++, weight += f->weights[edge], hash += etsp_mix((uint64_t)edge + 1);
            }
        bool wanted = weight < 1 - 1e-5;
        for (int k = 0; k < rows; k++) wanted &= hashes[k] != hash;
        if (!wanted) continue;
        for (int e = 0; e < f->edges; e++)
            if (uses[e]) index[entries] = e, value[entries++] = uses[e];
        hashes[rows] = hash, rhs[rows] = 1, start[++rows] = entries;
    }
    etsp_append_rows(f->lp, (etsp_sparse){rows, start, index, value}, rhs, false);
    return rows;
}

/* Returns true with `weights` under which the solution is lighter than every walk. */
static bool find_weights(finder *f) {
    double costs[PAIRS], duals[MOST_ROUNDS * GROUPS], objective;
    bool feasible;
    etsp_simplex_destroy(f->lp);
    etsp_simplex_init(f->lp, f->context);
    for (int e = 0; e < f->edges; e++) costs[e] = f->value[f->ends[e][0]][f->ends[e][1]];
    etsp_append_columns(f->lp, f->edges, costs, (etsp_sparse){0, &(int){0}, NULL, NULL});
    for (int e = 0; e < f->edges; e++) f->weights[e] = fmax(0.02, 1.02 - costs[e]) / (2 * f->tsp.nodes);
    for (int round = 0; round < MOST_ROUNDS; round++) {
        if (!set_weights(f, FINE, 1)) return false;
        if (!add_light_walks(f)) return round > 0;
        etsp_run_simplex(f->lp, 2, 1000, f->weights, duals, &objective, &feasible);
        if (!feasible || !(objective < VIOLATED)) return false;
    }
    return false;
}

/* A pair outside the support has the weight of a path. It may have less, as long as no tour through
 * it is lighter than the right side, and that makes the cut stronger. */
static void lift(finder *f, int rhs) {
    etsp_small_tsp *tsp = &f->tsp;
    for (int a = 0; a < tsp->nodes - 1; a++)
        for (int b = a + 1, solved = false; b < tsp->nodes; b++) {
            if (f->value[b][a] > 0) continue;
            if (!solved) etsp_small_solve(tsp, a), solved = true;
            /* A walk may use the pair twice, as a spur or a bridge, so try the value and check it. */
            int least = ETSP_MAX(0, rhs - etsp_small_path_length(tsp, b));
            if (least >= tsp->weight[a][b]) continue;
            etsp_small_row before[GROUPS];
            ETSP_COPY(before, tsp->weight, GROUPS);
            tsp->weight[a][b] = tsp->weight[b][a] = (int16_t)least;
            close_metric(f);
            if (etsp_small_solve(tsp, a) < rhs) ETSP_COPY(tsp->weight, before, GROUPS), solved = false;
        }
}

static bool write_cut(finder *f) {
    etsp_heap *heap = &f->context->scratch;
    int nodes = f->tsp.nodes, scale = 1;
    for (double error = 1; scale < LARGEST_RHS && error > 1e-3;) {
        scale++, error = 0;
        for (int e = 0; e < f->edges; e++) error += fabs(scale * f->weights[e] - round(scale * f->weights[e]));
    }
    if (!set_weights(f, scale, 0)) return false;
    int rhs = etsp_small_solve(&f->tsp, 0);
    double weight = 0;
    for (int e = 0; e < f->edges; e++)
        weight += f->value[f->ends[e][0]][f->ends[e][1]] * f->tsp.weight[f->ends[e][0]][f->ends[e][1]];
    if (!(weight < VIOLATED * rhs)) return false;
    lift(f, rhs);
    etsp_ints *out = f->records;
    int begin = out->size, header[5] = {0, ETSP_LOCAL, 2 + nodes * nodes, rhs, nodes};
    ETSP_APPEND(heap, *out, header, 5);
    for (int k = 0; k < nodes * nodes; k++) ETSP_PUSH(heap, *out, f->tsp.weight[k / nodes][k % nodes]);
    for (int group = 1; group < nodes; group++) {
        int part = out->size;
        ETSP_PUSH(heap, *out, 0);
        for (int k = 0; k < f->member_count; k++)
            if (f->group_of[f->members[k]] == group)
                etsp_append_members(&f->support.shrinker, f->support.root[f->members[k]], out);
        out->at[part] = out->size - part - 1;
    }
    out->at[begin] = out->size - begin;
    return true;
}

static void separate(finder *f, const etsp_graph *graph, const double *values, const etsp_cuts *known, int groups, int64_t work) {
    etsp_context *context = f->context;
    *f->records = (etsp_ints){0};
    if (groups < 6 || groups > GROUPS) etsp_fail(context, ETSP_INVALID);
    etsp_shrink_support(&f->support, context, graph, values);
    int nodes = f->support.graph.points, *seeds = etsp_identity(context, nodes);
    bool *served = ETSP_SCRATCH(context, bool, nodes);
    f->group_of = ETSP_SCRATCH(context, int, nodes);
    f->members = ETSP_SCRATCH(context, int, nodes);
    f->signature = ETSP_SCRATCH(context, uint64_t, nodes);
    int64_t halfway = context->work + work * TUNE("refine", 0.5);
    work += context->work;
    for (int k = 0; k < known->start.size && context->work < halfway; k++) {
        const int *cut = etsp_cut(known, etsp_random_below(context, known->start.size));
        if (!etsp_is_parity(cut) || !refine_cut(f, cut, groups)) continue;
        project(f);
        if (find_weights(f)) write_cut(f);
    }
    for (int k = 0; k < nodes && nodes >= 6 && context->work < work; k++) {
        int other = k + etsp_random_below(context, nodes - k);
        ETSP_SWAP(int, seeds[k], seeds[other]);
        if (served[seeds[k]] || !choose_chunk(f, seeds[k], groups, k % 2 * MERGING_CHANCE)) continue;
        project(f);
        /* The nodes near the seed of a cut would mostly give the same one. */
        int reach = find_weights(f) && write_cut(f) ? f->member_count / 2 : (int)TUNE("skip", 2);
        for (int m = 0; m < reach; m++) served[f->members[m]] = true;
    }
}

static etsp_status guarded(finder *f, const etsp_graph *graph, const double *values, const etsp_cuts *known, int groups, int64_t work) {
    ETSP_GUARD(f->context, separate(f, graph, values, known, groups, work));
}

etsp_status etsp_separate_local(etsp_context *context, const etsp_graph *graph, const double *values,
                                const etsp_cuts *known, int groups, int64_t work, etsp_ints *records) {
    etsp_simplex lp;
    etsp_simplex_init(&lp, context);
    finder f = {.context = context, .records = records, .lp = &lp, .tsp.context = context};
    etsp_status status = guarded(&f, graph, values, known, groups, work);
    etsp_simplex_destroy(&lp);
    return status;
}
