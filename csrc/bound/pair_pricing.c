/* Pricing all pairs goes point by point. [An edge leaves S] = [p in S] + [q in S] - 2 [both in S],
 * so a part adds to the potentials, and takes something back from the pairs inside it.
 *
 * What it takes back is never negative: a pair regains one price only if it lies inside a set,
 * which has just cost it one. So a pair's reduced cost is at least its cost less those potentials,
 * and a k-d tree that knows its greatest potentials finds all the pairs that can be low. */
#include "bound/bound.h"
#include "instance/kd_tree.h"
#include "support/vector.h"

enum { PAIR_TO_ROW = 12 }; /* a pair priced on its own takes as long as so many in a row */

typedef struct {
    const int *part;
    int cut, next;
    int number; /* of the part; a cut's handle has the cut's own */
} membership;

typedef struct {
    etsp_context *context;
    const etsp_duals *duals;
    int64_t *potential, *credit;
    int *first;
    ETSP_ARRAY(membership) memberships; /* lists from `first`; each cut's handle comes last */
    unsigned char *flags;
    int *visitor; /* for each part: the last of its points whose pairs were priced singly */
    etsp_kd_tree tree;
    int64_t *greatest; /* potential, for each node; NULL without a tree */
    int *lowest;       /* point number, for each node */
    const etsp_costs *costs;
    int64_t *row; /* reduced costs, by the other point */
    int *hits, found;
    ETSP_ARRAY(membership) group;
} pair_pricer;

static void enrol(pair_pricer *pricer, int cut, const int *part, int number, int64_t potential) {
    ETSP_EACH_MEMBER(point, part) {
        pricer->potential[*point] += potential;
        ETSP_PUSH(&pricer->context->scratch, pricer->memberships,
                  (membership){part, cut, pricer->first[*point], number});
        pricer->first[*point] = pricer->memberships.size;
    }
}

/* The potentials counted every edge that leaves the handle as odd, and no other. That is the wrong
 * way round for a pair that lies inside an odd number of the sets. */
static void credit_cut(pair_pricer *pricer, const membership *first, int count) {
    enum { FLIPPED = 1, IN_HANDLE = 2 };
    const etsp_cuts *cuts = pricer->duals->cuts;
    const int *cut = etsp_cut(cuts, first->cut), *handle = etsp_handle(cut);
    int64_t price = pricer->duals->duals[cuts->points + first->cut], work = 0;
    bool in_handle = first[count - 1].part == handle, parity = etsp_is_parity(cut);
    int sets = count - in_handle;
    if (in_handle)
        ETSP_EACH_MEMBER(q, handle) pricer->credit[*q] -= 4 * price;
    for (int k = 0; k < sets; k++) {
        ETSP_EACH_MEMBER(q, first[k].part) {
            pricer->credit[*q] -= 2 * price;
            pricer->flags[*q] ^= parity;
        }
        work += 2 * *first[k].part;
    }
    if (parity && sets > 0) {
        ETSP_EACH_MEMBER(q, handle) pricer->flags[*q] |= IN_HANDLE;
        for (int k = 0; k < sets; k++)
            ETSP_EACH_MEMBER(q, first[k].part) {
                int flags = pricer->flags[*q];
                bool leaves = (bool)(flags & IN_HANDLE) != in_handle;
                pricer->credit[*q] += (flags & FLIPPED) * (leaves ? -2 * price : 2 * price);
                pricer->flags[*q] = 0;
            }
        ETSP_EACH_MEMBER(q, handle) pricer->flags[*q] = 0;
    }
    pricer->context->work += work + *handle;
}

/* Lists in `hits` the points before p whose pair has a reduced cost up to the threshold. */
static void price_row(pair_pricer *pricer, int p, int64_t threshold) {
    etsp_context *context = pricer->context;
    const etsp_costs *costs = pricer->costs;
    const etsp_duals *d = pricer->duals;
    int n = costs->points;
    for (int q = 0; q < n; q++) pricer->credit[q] = pricer->potential[p] + pricer->potential[q];
    for (int at = pricer->first[p]; at;) {
        int cut = pricer->memberships.at[at - 1].cut;
        for (pricer->group.size = 0; at && pricer->memberships.at[at - 1].cut == cut;
             at = pricer->memberships.at[at - 1].next)
            ETSP_PUSH(&context->scratch, pricer->group, pricer->memberships.at[at - 1]);
        credit_cut(pricer, pricer->group.at, pricer->group.size);
    }
    etsp_cost_row(context, costs, p, p, pricer->row);
    pricer->found = etsp_price_row(context->vector, pricer->row, pricer->credit, p, d->ceiling,
                                   d->shift, threshold, pricer->hits);
    context->work += n + (int64_t)p * (costs->matrix ? 1 : costs->dimension);
}

static inline int64_t in_fine_units(const etsp_duals *d, int64_t cost) {
    return ETSP_MIN(cost, d->ceiling) * ((int64_t)1 << d->shift);
}

static void summarise(pair_pricer *pricer, int node, const etsp_keyed *items, int count) {
    bool leaf = count <= ETSP_BUCKET_SIZE;
    if (!leaf) {
        summarise(pricer, 2 * node, items, count / 2);
        summarise(pricer, 2 * node + 1, items + count / 2, count - count / 2);
    }
    pricer->greatest[node] = INT64_MIN;
    pricer->lowest[node] = INT_MAX;
    for (int k = 0; k < (leaf ? count : 2); k++) {
        int64_t potential =
            leaf ? pricer->potential[items[k].index] : pricer->greatest[2 * node + k];
        int point = leaf ? items[k].index : pricer->lowest[2 * node + k];
        pricer->greatest[node] = ETSP_MAX(pricer->greatest[node], potential);
        pricer->lowest[node] = ETSP_MIN(pricer->lowest[node], point);
    }
}

/* Lists in `hits` the points before p whose cost, less their own potential, is within `limit`. */
static void gather(pair_pricer *pricer, int p, int64_t limit, int node, const etsp_keyed *items,
                   int count) {
    const etsp_kd_tree *tree = &pricer->tree;
    if (pricer->lowest[node] >= p || pricer->found > p / PAIR_TO_ROW + ETSP_BUCKET_SIZE) return;
    const double *box = etsp_box(tree, node);
    double distance =
        etsp_distance_to_box(tree, etsp_position(tree, p), box, box + tree->dimension);
    int64_t least = in_fine_units(pricer->duals, etsp_least_cost(pricer->costs, distance));
    pricer->context->work += 20;
    if (least - pricer->greatest[node] > limit) return;
    if (count > ETSP_BUCKET_SIZE) {
        gather(pricer, p, limit, 2 * node, items, count / 2);
        gather(pricer, p, limit, 2 * node + 1, items + count / 2, count - count / 2);
        return;
    }
    for (int k = 0; k < count; k++) {
        int q = items[k].index;
        if (q >= p) continue;
        pricer->row[q] =
            in_fine_units(pricer->duals, etsp_cost(pricer->costs, p, q)) - pricer->potential[q];
        if (pricer->row[q] <= limit) pricer->hits[pricer->found++] = q;
    }
    pricer->context->work += count * etsp_cost_work(pricer->costs);
}

/* What the cuts take back from the pair, as in credit_cut. The parts of p must name it. */
static int64_t taken_back(const pair_pricer *pricer, int p, int q) {
    const etsp_cuts *cuts = pricer->duals->cuts;
    int64_t total = 0;
    for (int at = pricer->first[q]; at;) {
        int cut = pricer->memberships.at[at - 1].cut, shared = 0;
        bool has_p = pricer->visitor[cut] == p, has_q = false;
        for (; at && pricer->memberships.at[at - 1].cut == cut;
             at = pricer->memberships.at[at - 1].next) {
            int part = pricer->memberships.at[at - 1].number;
            if (part == cut) has_q = true;
            else shared += pricer->visitor[part] == p;
            pricer->context->work += 4;
        }
        int flip =
            shared % 2 && etsp_is_parity(etsp_cut(cuts, cut)) ? (has_p != has_q ? 2 : -2) : 0;
        total +=
            pricer->duals->duals[cuts->points + cut] * (4 * (has_p && has_q) + 2 * shared + flip);
    }
    return total;
}

/* Does what price_row does, or returns false if that would be quicker. */
static bool price_nearby(pair_pricer *pricer, int p, int64_t threshold) {
    int in_tree = pricer->costs->points - pricer->costs->hub;
    if (!pricer->greatest || p >= in_tree) return false;
    pricer->found = 0;
    gather(pricer, p, threshold + pricer->potential[p], 1, pricer->tree.order, in_tree);
    int gathered = pricer->found;
    if (gathered > p / PAIR_TO_ROW + ETSP_BUCKET_SIZE) return false;
    for (int at = pricer->first[p]; at; at = pricer->memberships.at[at - 1].next)
        pricer->visitor[pricer->memberships.at[at - 1].number] = p;
    pricer->found = 0;
    for (int k = 0; k < gathered; k++) {
        int q = pricer->hits[k];
        pricer->row[q] += taken_back(pricer, p, q) - pricer->potential[p];
        if (pricer->row[q] <= threshold) pricer->hits[pricer->found++] = q;
    }
    return true;
}

static pair_pricer new_pricer(etsp_context *context, const etsp_duals *d, const etsp_costs *costs,
                              const double *positions, int dimension) {
    int n = costs->points, parts = d->cuts->start.size;
    pair_pricer pricer = {.context = context, .duals = d, .costs = costs};
    pricer.potential = ETSP_SCRATCH(context, int64_t, n);
    pricer.credit = ETSP_SCRATCH(context, int64_t, n);
    pricer.first = ETSP_SCRATCH(context, int, n);
    pricer.flags = ETSP_SCRATCH(context, unsigned char, n);
    pricer.row = ETSP_SCRATCH(context, int64_t, n);
    pricer.hits = ETSP_SCRATCH(context, int, n);
    ETSP_COPY(pricer.potential, d->duals, n);
    for (int c = 0; c < d->cuts->start.size; c++) {
        const int *cut = etsp_cut(d->cuts, c);
        int64_t price = d->duals[n + c];
        if (!price) continue;
        enrol(&pricer, c, etsp_handle(cut), c, 2 * price);
        ETSP_EACH_SET(set, cut)
            enrol(&pricer, c, set, parts++, etsp_written_inside(set) ? 0 : price);
    }
    if (!positions || costs->rule == ETSP_MATRIX || n < 2) return pricer;
    pricer.visitor = ETSP_SCRATCH(context, int, parts); /* Point 0 has no pairs before it. */
    pricer.tree = etsp_build_kd_tree(context, costs->rule, positions, dimension, n - costs->hub);
    pricer.greatest = ETSP_SCRATCH(context, int64_t, pricer.tree.nodes);
    pricer.lowest = ETSP_SCRATCH(context, int, pricer.tree.nodes);
    summarise(&pricer, 1, pricer.tree.order, n - costs->hub);
    return pricer;
}

typedef struct {
    int64_t reduced;
    int ends[2];
} priced_pair;

/* Lists the `count` pairs in order of reduced cost, as far as the first `wanted`. */
static etsp_keyed *rank_pairs(etsp_context *context, const priced_pair *pairs, int count,
                              int wanted) {
    etsp_keyed *order = ETSP_SCRATCH(context, etsp_keyed, count);
    for (int k = 0; k < count; k++) order[k] = (etsp_keyed){pairs[k].reduced, k};
    if (wanted < count) etsp_select(order, count, wanted);
    else etsp_sort(order, count);
    context->work += 30 * (int64_t)count;
    return order;
}

static void price_pairs(etsp_context *context, const etsp_duals *d, const etsp_costs *costs,
                        const double *positions, int dimension, int64_t threshold, int most,
                        etsp_priced_pairs *result) {
    etsp_heap *heap = &context->scratch;
    int n = costs->points;
    if (n != d->cuts->points || most < 1) etsp_fail(context, ETSP_INVALID);
    pair_pricer pricer = new_pricer(context, d, costs, positions, dimension);
    const int64_t *row = pricer.row;
    const int *hits = pricer.hits;
    int64_t bound = d->constant;
    ETSP_ARRAY(priced_pair) pairs = {0};
    priced_pair *best = ETSP_SCRATCH(context, priced_pair, n);
    for (int p = 1; p < n; p++) {
        if (!price_nearby(&pricer, p, ETSP_MAX(threshold, 0)))
            price_row(&pricer, p, ETSP_MAX(threshold, 0));
        for (int k = 0; k < pricer.found; k++) {
            if (etsp_is_forbidden(costs, p, hits[k])) continue;
            int64_t reduced = row[hits[k]];
            bound = etsp_add_to_bound(bound, ETSP_MIN(reduced, 0));
            priced_pair pair = {reduced, {hits[k], p}};
            if (reduced < best[p].reduced) best[p] = pair;
            if (reduced < best[hits[k]].reduced) best[hits[k]] = pair;
            if (reduced <= threshold) ETSP_PUSH(heap, pairs, pair);
        }
        if (pairs.size / 2 > most || (p == n - 1 && pairs.size > most)) {
            etsp_keyed *order = rank_pairs(context, pairs.at, pairs.size, most);
            threshold = order[most].key - 1;
            /* Pairs tied at the new threshold stay while there is room, though the threshold does
             * not cover them. */
            int kept = 0, tied = 0;
            for (int k = 0; k < most; k++) tied += order[k].key > threshold;
            for (int k = 0; k < pairs.size; k++)
                if (pairs.at[k].reduced <= threshold ||
                    (pairs.at[k].reduced == threshold + 1 && tied-- > 0))
                    pairs.at[kept++] = pairs.at[k];
            pairs.size = kept;
            etsp_free(heap, order);
        }
        etsp_tick(context, 0);
    }
    /* The very negative pairs may all lie between two clusters; each point's best gets in too. */
    for (int p = 0; p < n; p++) {
        const int *ends = best[p].ends;
        bool repeat =
            p == ends[1] && best[ends[0]].ends[0] == ends[0] && best[ends[0]].ends[1] == p;
        if (best[p].reduced < 0 && best[p].reduced > threshold + 1 && !repeat)
            ETSP_PUSH(heap, pairs, best[p]);
    }
    const etsp_keyed *order = rank_pairs(context, pairs.at, pairs.size, pairs.size);
    *result = (etsp_priced_pairs){.bound = bound, .threshold = threshold};
    for (int k = 0; k < pairs.size; k++)
        ETSP_APPEND(heap, result->ends, pairs.at[order[k].index].ends, 2);
}

etsp_status etsp_price_pairs(etsp_context *context, const etsp_duals *duals,
                             const etsp_costs *costs, const double *positions, int dimension,
                             int64_t threshold, int most, etsp_priced_pairs *result) {
    ETSP_GUARD(context,
               price_pairs(context, duals, costs, positions, dimension, threshold, most, result));
}
