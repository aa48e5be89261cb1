#include "narrow/lines.h"

#include "support/vector.h"

enum { NEAREST = 4 };    /* somewhere in a row, a point has both its neighbours among so many */
enum { ROUNDING = 2 };   /* in weights: what a detour can seem to be on a straight line */
enum { LEAST_GAP = 20 }; /* between closer points, rounding hides which way a line goes */
enum { FEWEST_POINTS = 4 };
/* Even less ETSP_NO_PAIR, it is longer than any detour. */
#define OUT_OF_REACH (ETSP_NO_PAIR + ETSP_NO_PAIR / 2)

typedef enum { GAINS, MAY_TIE, MAY_LOSE } verdict;

typedef struct {
    etsp_context *context;
    const etsp_weighing *weights;
    const etsp_graph *near;
    int n;
    int64_t **rows;   /* of weights, each made when it is first wanted */
    etsp_keyed *line; /* its points, by their distance along it */
    int size;
    int64_t *off_line; /* room for one row */
    int (*tried)[2];   /* for each point: the last two lines that it was on, from 1 */
    bool *claimed;     /* the points of the lines with ties */
    int lines;
    etsp_ints *ends;
} finder;

static inline const int64_t *row_of(const finder *f, int point) {
    if (!f->rows[point]) {
        ETSP_RESIZE(&f->context->scratch, f->rows[point], f->n);
        etsp_weigh_row(f->context, f->weights, point, f->rows[point]);
    }
    return f->rows[point];
}

static inline bool add_up(int64_t first, int64_t second, int64_t direct) {
    bool allowed = ETSP_MAX(ETSP_MAX(first, second), direct) < ETSP_NO_PAIR;
    return allowed && (uint64_t)(first + second - direct + ROUNDING) <= 2 * ROUNDING;
}

/* All the points that are in line with two. */
static void gather(finder *f, int p, int q) {
    f->size = 0;
    f->lines++;
    const int64_t *from_p = row_of(f, p), *from_q = row_of(f, q), apart = from_p[q];
    for (int x = 0; x < f->n; x++) {
        int64_t longer = ETSP_MAX(from_p[x], from_q[x]), shorter = ETSP_MIN(from_p[x], from_q[x]);
        bool is_off = longer - shorter < apart - ROUNDING && longer - apart > ROUNDING - shorter;
        if (is_off && x != p && x != q) continue; /* Most are, and this is quick to see. */
        int64_t along = x == p ? 0 : from_p[x];
        bool behind = add_up(from_p[x], apart, from_q[x]);
        bool ahead = add_up(from_p[x], from_q[x], apart) || add_up(apart, from_q[x], from_p[x]);
        if (!behind && !ahead && x != p && x != q) continue;
        f->line[f->size++] = (etsp_keyed){behind ? -along : along, x};
        f->tried[x][1] = f->tried[x][0];
        f->tried[x][0] = f->lines;
    }
    etsp_sort(f->line, f->size);
    etsp_tick(f->context, 8 * f->n + 30 * f->size);
}

/* Seen from far away, a point of the next row seems to be in line too. So going out from p, each
 * point must also continue the line from the last one that is kept. */
static void leave_out_strays(finder *f, int p) {
    int middle = 0, kept = 0;
    while (f->line[middle].index != p) middle++;
    for (int step = -1; step <= 1; step += 2) {
        etsp_keyed last = f->line[middle];
        for (int k = middle + step; k >= 0 && k < f->size; k += step) {
            int64_t apart = etsp_weigh(f->weights, last.index, f->line[k].index);
            if (apart > step * (f->line[k].key - last.key) + ROUNDING) f->line[k].index = -1;
            else last = f->line[k];
        }
    }
    for (int k = 0; k < f->size; k++)
        if (f->line[k].index >= 0) f->line[kept++] = f->line[k];
    f->context->work += 10 * f->size;
    f->size = kept;
}

/* How many pairs a point lacks. With a fixed edge it counts as having none. */
static int constraints_at(const finder *f, int point) {
    if (etsp_degree(f->weights->fixed, point)) return f->n;
    const int64_t *row = row_of(f, point);
    int count = 0;
    for (int other = 0; other < f->n; other++) count += row[other] == ETSP_NO_PAIR;
    etsp_tick(f->context, f->n);
    return count;
}

/* No exchange may remove a fixed edge or add a forbidden one. A point that is forbidden to all of
 * the line does no harm, since no exchange wants it. */
static void leave_out_constrained_points(finder *f) {
    if (!f->weights->costs->forbidden && !f->weights->fixed->edges) return;
    int fewest = f->n - 1, kept = 0;
    for (int k = 0; k < f->size; k++)
        fewest = ETSP_MIN(fewest, constraints_at(f, f->line[k].index));
    for (int k = 0; k < f->size; k++)
        if (constraints_at(f, f->line[k].index) == fewest) f->line[kept++] = f->line[k];
    f->size = kept;
}

/* The weights from a point of the line to those off it. All others are out of reach. */
static const int64_t *weigh_off_the_line(const finder *f, int point) {
    const int64_t *row = row_of(f, point);
    for (int a = 0; a < f->n; a++) f->off_line[a] = row[a] == ETSP_NO_PAIR ? OUT_OF_REACH : row[a];
    for (int k = 0; k < f->size; k++) f->off_line[f->line[k].index] = OUT_OF_REACH;
    return f->off_line;
}

/* The exchange gains the detour from p by c to a, less that from p by c to q. */
static verdict exchanges_at(const finder *f, int k) {
    int c = f->line[k].index;
    const int64_t *from_c = row_of(f, c), *off_line = weigh_off_the_line(f, c);
    verdict worst = GAINS;
    for (int i = 0; i < f->size; i++) {
        int p = f->line[i].index;
        if (i == k) continue;
        if (from_c[p] == ETSP_NO_PAIR) return MAY_LOSE;
        const int64_t *from_p = row_of(f, p);
        int64_t least_off =
            from_c[p] + etsp_least_difference(f->context->vector, off_line, from_p, f->n);
        int64_t least_behind = ETSP_NO_PAIR, most_beyond = -ETSP_NO_PAIR;
        for (int place = 0; place < f->size; place++) {
            int a = f->line[place].index;
            if (from_c[a] == ETSP_NO_PAIR || a == p) continue;
            int64_t detour = from_c[p] + from_c[a] - from_p[a];
            if ((place < k) == (i < k)) least_behind = ETSP_MIN(least_behind, detour);
            else most_beyond = ETSP_MAX(most_beyond, detour);
        }
        etsp_tick(f->context, f->n / 2 + 2 * f->size);
        if (least_off < most_beyond || least_behind <= most_beyond) return MAY_LOSE;
        if (least_off == most_beyond) worst = MAY_TIE;
    }
    return worst;
}

static verdict exchanges_in_line(finder *f) {
    verdict worst = GAINS;
    for (int k = 1; worst != MAY_LOSE && k < f->size - 1; k++) {
        verdict here = exchanges_at(f, k);
        if (here != GAINS) worst = here;
    }
    return worst;
}

/* Returns false if another line with ties has one of its points. */
static bool claim_for_ties(finder *f) {
    for (int k = 0; k < f->size; k++)
        if (f->claimed[f->line[k].index]) return false;
    for (int k = 0; k < f->size; k++) f->claimed[f->line[k].index] = true;
    return true;
}

static bool needs_no_leaps(finder *f) {
    if (f->size < FEWEST_POINTS || f->size == f->n) return false;
    leave_out_constrained_points(f);
    if (f->size < FEWEST_POINTS) return false;
    verdict worst = exchanges_in_line(f);
    return worst == GAINS || (worst == MAY_TIE && claim_for_ties(f));
}

static void list_leaps(finder *f) {
    for (int i = 0; i < f->size; i++)
        for (int k = i + 2; k < f->size; k++) {
            int ends[2] = {f->line[i].index, f->line[k].index};
            if (row_of(f, ends[0])[ends[1]] < ETSP_NO_PAIR)
                ETSP_APPEND(&f->context->scratch, *f->ends, ends, 2);
        }
}

static bool were_on_one_line(const finder *f, int p, int q) {
    for (int k = 0; k < 4; k++)
        if (f->tried[p][k / 2] && f->tried[p][k / 2] == f->tried[q][k % 2]) return true;
    return false;
}

static void search_from(finder *f, int c, int64_t most_work) {
    const etsp_arc *arcs = f->near->arcs + f->near->start[c];
    for (int a = 0; a < ETSP_MIN(etsp_degree(f->near, c), NEAREST); a++)
        for (int b = 0; b < a; b++) {
            int p = arcs[a].to, q = arcs[b].to;
            int64_t first = etsp_weigh(f->weights, p, c), second = etsp_weigh(f->weights, c, q);
            f->context->work += 30;
            if (ETSP_MIN(first, second) < LEAST_GAP || were_on_one_line(f, p, q) ||
                !add_up(first, second, etsp_weigh(f->weights, p, q)))
                continue;
            gather(f, p, q);
            leave_out_strays(f, p);
            if ((double)f->size * f->size * f->n <= (double)most_work && needs_no_leaps(f))
                list_leaps(f);
        }
}

static void find(finder *f, int64_t most_work) {
    etsp_context *context = f->context;
    int n = f->n;
    int64_t last_work = context->work + most_work;
    if (f->near->points != n) etsp_fail(context, ETSP_INVALID);
    f->rows = ETSP_SCRATCH(context, int64_t *, n);
    f->line = ETSP_SCRATCH(context, etsp_keyed, n);
    f->off_line = ETSP_SCRATCH(context, int64_t, n);
    f->claimed = ETSP_SCRATCH(context, bool, n);
    f->tried = etsp_allocate(&context->scratch, (size_t)n, sizeof *f->tried);
    for (int c = 0; c < n && context->work < last_work; c++) search_from(f, c, most_work);
}

etsp_status etsp_find_leaps(etsp_context *context, const etsp_weighing *weights,
                            const etsp_graph *near, int64_t most_work, etsp_ints *ends) {
    finder f = {.context = context,
                .weights = weights,
                .near = near,
                .n = weights->costs->points,
                .ends = ends};
    *ends = (etsp_ints){0};
    ETSP_GUARD(context, find(&f, most_work));
}
