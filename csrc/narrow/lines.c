#include "narrow/lines.h"

enum { NEAREST = 4 };    /* somewhere in a row, a point has both its neighbours among so many */
enum { ROUNDING = 2 };   /* in weights: what a detour can seem to be on a straight line */
enum { LEAST_GAP = 20 }; /* between closer points, rounding hides which way a line goes */
enum { FEWEST_POINTS = 4 };

typedef struct {
    etsp_context *context;
    const etsp_weighing *weights;
    const etsp_graph *near;
    int n;
    int64_t **rows;   /* of weights, each made when it is first wanted */
    etsp_keyed *line; /* its points, by their distance along it */
    int size;
    int *place;      /* of each point in the line, or -1 */
    int (*tried)[2]; /* for each point: the last two lines that it was on, from 1 */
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

/* The exchange gains the detour from p by c to a, less that from p by c to q. */
static bool gains_at(const finder *f, int k) {
    int c = f->line[k].index;
    const int64_t *from_c = row_of(f, c);
    for (int i = 0; i < f->size; i++) {
        int p = f->line[i].index;
        if (i == k) continue;
        if (from_c[p] == ETSP_NO_PAIR) return false;
        const int64_t *from_p = row_of(f, p);
        int64_t least_elsewhere = ETSP_NO_PAIR, most_beyond = -ETSP_NO_PAIR;
        for (int a = 0; a < f->n; a++) {
            if (from_c[a] == ETSP_NO_PAIR || a == p) continue;
            int64_t detour = from_c[p] + from_c[a] - from_p[a];
            bool beyond = i < k ? f->place[a] > k : f->place[a] >= 0 && f->place[a] < k;
            if (beyond) most_beyond = ETSP_MAX(most_beyond, detour);
            else least_elsewhere = ETSP_MIN(least_elsewhere, detour);
        }
        etsp_tick(f->context, 2 * f->n);
        if (least_elsewhere <= most_beyond) return false;
    }
    return true;
}

/* No exchange may remove a fixed edge. */
static bool is_clean(finder *f) {
    bool clean = f->size >= FEWEST_POINTS && f->size < f->n;
    for (int k = 0; k < f->size; k++) {
        f->place[f->line[k].index] = k;
        clean &= !etsp_degree(f->weights->fixed, f->line[k].index);
    }
    for (int k = 1; clean && k < f->size - 1; k++) clean = gains_at(f, k);
    for (int k = 0; k < f->size; k++) f->place[f->line[k].index] = -1;
    return clean;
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
            if ((double)f->size * f->size * f->n <= (double)most_work && is_clean(f)) list_leaps(f);
        }
}

static void find(finder *f, int64_t most_work) {
    etsp_context *context = f->context;
    int n = f->n;
    int64_t last_work = context->work + most_work;
    if (f->near->points != n) etsp_fail(context, ETSP_INVALID);
    f->rows = ETSP_SCRATCH(context, int64_t *, n);
    f->line = ETSP_SCRATCH(context, etsp_keyed, n);
    f->place = memset(ETSP_SCRATCH(context, int, n), -1, (size_t)n * sizeof(int));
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
