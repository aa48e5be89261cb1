/* Rounds of cuts. */
#include "cuts/families.h"
#include "small/state.h"

enum { FIRST_ROUNDS = 7, ROUNDS_PER_PASS = 5 };
enum { PIVOTS_PER_ROW = 20 }; /* a solve that takes more has stalled */
enum { ROW_AGE = 2 };         /* rounds for which a cut may be slack */
/* Each set adds at most 2 to a coefficient, and so does the handle. With these it fits a byte. */
enum { MOST_SETS = 62 };
/* For each point. With more quick cuts, the LP is about to move too far for others to last. */
#define FEW_CUTS 0.02
#define PARITY_CUTS 0.02 /* for each point, in one round, and a few more */
enum { FEW_PARITY_CUTS = 3 };

/* The records are in scratch memory. Returns how many there were. */
static int add_to_pool(small_search *s, etsp_ints records) {
    int before = s->pool.start.size, *copy = NULL;
    if (!records.size) return 0;
    ETSP_COPY(ETSP_RESIZE(s->heap, copy, records.size), records.at, records.size);
    ETSP_NESTED(s->context, etsp_cuts_add(&s->pool, copy, records.size));
    etsp_free(s->heap, copy);
    return s->pool.start.size - before;
}

/* Returns how many cuts the family has added to the pool. */
static int try_family(small_search *s, const etsp_cut_family *family,
                      const etsp_cut_search *search) {
    etsp_found_cuts found;
    if (!etsp_is_due(s->rounds, family->first_small_round, family->period)) return 0;
    ETSP_NESTED(s->context, etsp_find_cuts(s->context, family, search, &found));
    return add_to_pool(s, found.records);
}

static void separate(small_search *s, const etsp_graph *support, const double *values, bool whole,
                     bool first) {
    etsp_cut_search search = {.graph = support,
                              .values = values,
                              .known = &s->cuts,
                              .most = (int)(PARITY_CUTS * s->n) + FEW_PARITY_CUTS,
                              .window = s->n};
    search.positions = s->task->arrangement.places == s->n ? s->task->positions : NULL;
    search.dimension = search.positions ? s->task->dimension : 0;
    int found = try_family(s, etsp_family(0), &search);
    if (whole) return;
    const etsp_cut_family *family;
    for (int k = 1; (family = etsp_family(k)); k++)
        if (family->quick) found += try_family(s, family, &search);
    if (first || found > FEW_CUTS * s->n) return;
    etsp_small_list_cuts(s);
    for (; search.effort == 0 || (search.effort == 1 && !found); search.effort++)
        for (int k = 1; (family = etsp_family(k)); k++) {
            /* A rationed family has its turn only when all else has failed. */
            bool waits = family->share > 0 && (found || !search.effort);
            if (!family->quick && !waits) found += try_family(s, family, &search);
        }
}

/* Adds to the pool the cuts that the values violate. */
static void find_cuts(small_search *s, bool whole, bool first) {
    const etsp_dense *lp = &s->lp;
    int *ends = NULL, count = 0;
    double *values = NULL;
    ETSP_RESIZE(s->heap, ends, 2 * lp->columns);
    ETSP_RESIZE(s->heap, values, lp->columns);
    for (int j = 0; j < lp->columns; j++) {
        values[count] = s->values[j];
        ETSP_COPY(ends + 2 * count, lp->ends + 2 * j, 2);
        count += s->values[j] > ETSP_WHOLE_VALUE;
    }
    etsp_graph support;
    etsp_graph_build(s->heap, &support, s->n, count, ends);
    etsp_tick(s->context, 1500 + 3 * lp->columns);
    separate(s, &support, values, whole, first);
    etsp_free(s->heap, support.start);
    etsp_free(s->heap, support.arcs);
    etsp_free(s->heap, values);
    etsp_free(s->heap, ends);
}

static void drop_slack_rows(small_search *s) {
    etsp_dense *lp = &s->lp;
    for (int row = lp->rows - 1; row >= s->n; row--) {
        lp->age[row] = lp->place[row] < 0 ? 0 : lp->age[row] + 1;
        if (lp->age[row] >= ROW_AGE) etsp_dense_drop_row(lp, row);
    }
}

/* Of the pool's cuts from `first` on. Returns how many there was room for. */
static int add_rows(small_search *s, int first) {
    etsp_expander x;
    int added = 0;
    etsp_expander_init(&x, s->context, etsp_small_graph(s));
    for (int c = first; c < s->pool.start.size; c++) {
        const int *cut = etsp_cut(&s->pool, c);
        int sets = 0;
        ETSP_EACH_SET(set, cut) sets++;
        if (sets > MOST_SETS) continue;
        etsp_expand(&x, cut);
        added += etsp_dense_add_row(&s->lp, x.edges, x.count, x.coefficient, etsp_cut_rhs(cut), c);
    }
    s->result->counts.cuts += added;
    return added;
}

etsp_dense_outcome etsp_small_cut(small_search *s, bool first) {
    etsp_dense *lp = &s->lp;
    int rounds = first ? FIRST_ROUNDS : ROUNDS_PER_PASS;
    for (int round = 0;; round++) {
        s->result->counts.lp_solves++;
        etsp_dense_outcome outcome =
            etsp_dense_solve(lp, etsp_small_cutoff(s), PIVOTS_PER_ROW * lp->rows);
        if (outcome != ETSP_SOLVED) return outcome;
        bool whole = true;
        for (int j = 0; j < lp->columns; j++) {
            s->values[j] = etsp_dense_value(lp, j);
            whole &= fabs(s->values[j] - 0.5) > 0.5 - ETSP_WHOLE_VALUE;
        }
        /* Whole values that are no tour yet are one cheap round from a better guide to one. */
        if ((round >= rounds && !whole) || s->rounds++ >= s->task->settings.rounds) return outcome;
        int known = s->pool.start.size;
        find_cuts(s, whole, first);
        if (known == s->pool.start.size) return outcome;
        drop_slack_rows(s);
        if (!add_rows(s, known)) return outcome;
    }
}
