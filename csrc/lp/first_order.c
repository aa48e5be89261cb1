/* The primal-dual hybrid gradient method, with the diagonal steps of Pock and Chambolle (2011) and
 * the reflected Halpern iteration of Lu and Yang (2024).
 *
 * A step takes two products with the matrix. New cuts move the solution only near themselves, so
 * about a hundred steps mend it at any size, where the simplex method needs pivots in proportion
 * to the size. The duals are kept as changes to those at the start, so single precision serves. */
#include <math.h>

#include "lp/simplex.h"
#include "support/vector.h"

/* Between clusters a dual has far to go. So a row that has missed its right side by STUCK, in the
 * mean over all steps, takes steps of HASTENING times the length in the next call. */
#define STUCK 0.2
#define HASTENING 3
#define SETTLED_SHARE 0.02 /* of a whole value in the scale of its rows; a half has 0.25 more */
enum { LANES = ETSP_SLICE_LANES };

/* The columns or the rows that take part, longest first. All arrays are by place. */
typedef struct {
    etsp_sliced v; /* `push` is the slope while the other side is at 0 */
    int count;
    int *line;  /* at each place */
    int *place; /* of each column or row of the model, or -1 */
    int *length;
} side;

typedef struct {
    etsp_simplex *lp;
    etsp_context *context;
    double *reduced; /* of each column, at the start */
    side columns, rows;
} method;

static void reduce_costs(const etsp_simplex *lp, double *reduced) {
    for (int j = 0; j < lp->columns.size; j++) reduced[j] = lp->columns.at[j].cost;
    for (int i = 0; i < lp->rows.size; i++) {
        double dual = lp->rows.at[i].value;
        if (dual != 0) ETSP_EACH_ENTRY(entry, lp, i) reduced[entry->index] -= dual * entry->value;
    }
}

/* Places the lines whose length is not negative, and makes room for their entries. */
static void lay_out(etsp_context *context, side *s, const int *lengths, int lines) {
    int longest = 0;
    for (int i = 0; i < lines; i++) longest = ETSP_MAX(longest, lengths[i]);
    int *first = ETSP_SCRATCH(context, int, longest + 2);
    for (int i = 0; i < lines; i++)
        if (lengths[i] >= 0) first[longest - lengths[i] + 1]++;
    for (int k = 0; k <= longest; k++) first[k + 1] += first[k];
    s->count = first[longest + 1];
    s->v.slices = s->count / LANES + 1;
    int places = LANES * s->v.slices;
    s->line = ETSP_SCRATCH(context, int, places);
    s->place = ETSP_SCRATCH(context, int, lines);
    for (int i = 0; i < lines; i++) {
        s->place[i] = lengths[i] < 0 ? -1 : first[longest - lengths[i]]++;
        if (lengths[i] >= 0) s->line[s->place[i]] = i;
    }
    s->length = ETSP_SCRATCH(context, int, places);
    s->v.start = ETSP_SCRATCH(context, int, s->v.slices + 1);
    for (int k = 0; k < s->v.slices; k++)
        s->v.start[k + 1] =
            s->v.start[k] + (LANES * k < s->count ? LANES * lengths[s->line[LANES * k]] : 0);
    s->v.index = ETSP_SCRATCH(context, int, s->v.start[s->v.slices]);
    s->v.entry = ETSP_SCRATCH(context, float, s->v.start[s->v.slices]);
    float **arrays[] = {&s->v.push, &s->v.step,   &s->v.low,     &s->v.high,
                        &s->v.now,  &s->v.anchor, &s->v.mirrored};
    float *room = ETSP_SCRATCH(context, float, 7 * (size_t)places);
    for (int k = 0; k < 7; k++) *arrays[k] = room + k * (ptrdiff_t)places;
}

static inline void put(side *s, int place, int other, float entry) {
    int at = s->v.start[place / LANES] + LANES * s->length[place]++ + place % LANES;
    s->v.index[at] = other;
    s->v.entry[at] = entry;
}

/* A fixed column stays out. */
static void choose_lines(method *m) {
    const etsp_simplex *lp = m->lp;
    int *in_column = ETSP_SCRATCH(m->context, int, lp->columns.size);
    int *in_row = ETSP_SCRATCH(m->context, int, lp->rows.size);
    for (int j = 0; j < lp->columns.size; j++) {
        etsp_variable *x = &lp->columns.at[j];
        x->value = ETSP_MIN(ETSP_MAX(x->value, x->lower), x->upper);
        in_column[j] = -(x->lower == x->upper);
    }
    for (int i = 0; i < lp->rows.size; i++) ETSP_EACH_ENTRY(entry, lp, i) {
            int moves = in_column[entry->index] >= 0;
            in_column[entry->index] += moves;
            in_row[i] += moves;
        }
    lay_out(m->context, &m->columns, in_column, lp->columns.size);
    lay_out(m->context, &m->rows, in_row, lp->rows.size);
}

static void load(method *m, const double *scales) {
    const etsp_simplex *lp = m->lp;
    side *columns = &m->columns, *rows = &m->rows;
    choose_lines(m);
    for (int i = 0; i < lp->rows.size; i++) {
        const etsp_variable *row = &lp->rows.at[i];
        int place = rows->place[i];
        double rhs = row->rhs;
        float largest = 1, total = 0;
        double scale = 0, mass = 1e-30;
        ETSP_EACH_ENTRY(entry, lp, i) {
            int column = columns->place[entry->index];
            double value = lp->columns.at[entry->index].value,
                   share = value * (1 - value) + SETTLED_SHARE;
            scale += share * scales[entry->index];
            mass += share;
            if (column < 0) {
                rhs -= entry->value * lp->columns.at[entry->index].value;
                continue;
            }
            put(rows, place, column, -entry->value);
            put(columns, column, place, entry->value);
            largest = ETSP_MAX(largest, fabsf(entry->value));
            total += fabsf(entry->value);
        }
        float weight = (float)((1 + row->haste) * (scale + 1e-30) / mass) / largest;
        for (int k = 0, at = rows->v.start[place / LANES] + place % LANES; k < rows->length[place];
             k++, at += LANES)
            columns->v.step[rows->v.index[at]] += fabsf(rows->v.entry[at]) * weight;
        rows->v.push[place] = (float)rhs;
        rows->v.step[place] = weight / ETSP_MAX(total, 1);
        rows->v.low[place] = row->lower < 0 ? (float)-row->value : -HUGE_VALF;
        rows->v.high[place] = HUGE_VALF;
    }
    for (int place = 0; place < columns->count; place++) {
        const etsp_variable *x = &lp->columns.at[columns->line[place]];
        double reduced = m->reduced[columns->line[place]];
        columns->v.push[place] = (float)ETSP_MIN(ETSP_MAX(-reduced, -1e30), 1e30);
        columns->v.step[place] = 1 / ETSP_MAX(columns->v.step[place], 1e-15f);
        columns->v.low[place] = (float)x->lower;
        columns->v.high[place] = (float)x->upper;
        columns->v.now[place] = (float)x->value;
    }
    etsp_tick(m->context, 20 * (int64_t)lp->entries.size);
}

/* Takes a projected step, and goes on to its mirror image, drawn back a little to the anchor. The
 * last one ends at the step itself. */
static void move(etsp_context *context, side *s, const float *other, float pull, bool last) {
    float shares[3] = {last, last ? 0 : 1 - pull, last ? 0 : pull};
    etsp_step_slices(context->vector, &s->v, other, shares);
    etsp_tick(context, s->v.start[s->v.slices] / 2 + LANES * s->v.slices);
}

static void iterate(method *m, int steps) {
    side *columns = &m->columns, *rows = &m->rows;
    ETSP_COPY(columns->v.anchor, columns->v.now, columns->count);
    ETSP_COPY(rows->v.anchor, rows->v.now, rows->count);
    for (int k = 0; k < steps; k++) {
        float pull = 1 / (float)(k + 2);
        move(m->context, columns, rows->v.now, pull, k == steps - 1);
        move(m->context, rows, columns->v.mirrored, pull, k == steps - 1);
    }
}

/* The states are a guess at a basis, and tell which rows are slack. */
static void store(method *m, int steps, etsp_approach *result) {
    etsp_simplex *lp = m->lp;
    for (int place = 0; place < m->columns.count; place++) {
        etsp_variable *x = &lp->columns.at[m->columns.line[place]];
        x->value = m->columns.v.now[place];
    }
    for (int place = 0; place < m->rows.count; place++) {
        etsp_variable *y = &lp->rows.at[m->rows.line[place]];
        float change = m->rows.v.now[place];
        y->value = change == m->rows.v.low[place] ? 0 : y->value + change;
        y->state = y->lower < 0 && y->value == 0 ? ETSP_BASIC : ETSP_AT_UPPER;
        y->weight = 0;
        double shortfall = fabs(change) / (m->rows.v.step[place] * (double)steps);
        y->haste =
            shortfall > STUCK ? ETSP_MIN(HASTENING * (1 + y->haste) - 1, 1e12) : y->haste / 2;
    }
    reduce_costs(lp, m->reduced);
    result->estimate = 0;
    for (int i = 0; i < lp->rows.size; i++)
        result->estimate += lp->rows.at[i].rhs * lp->rows.at[i].value;
    result->bound = result->estimate;
    for (int j = 0; j < lp->columns.size; j++) {
        etsp_variable *x = &lp->columns.at[j];
        result->estimate += m->reduced[j] * x->value;
        result->bound += m->reduced[j] * (m->reduced[j] < 0 ? x->upper : x->lower);
        x->state = x->value == x->lower   ? ETSP_AT_LOWER
                   : x->value == x->upper ? ETSP_AT_UPPER
                                          : ETSP_BASIC;
        x->weight = 0;
    }
}

static void approach(etsp_simplex *lp, int steps, const double *scales, etsp_approach *result) {
    method m = {.lp = lp, .context = lp->heap.context};
    m.reduced = ETSP_SCRATCH(m.context, double, lp->columns.size);
    reduce_costs(lp, m.reduced);
    load(&m, scales);
    iterate(&m, steps);
    store(&m, steps, result);
}

etsp_status etsp_simplex_approach(etsp_simplex *lp, int steps, const double *scales,
                                  etsp_approach *result) {
    ETSP_GUARD(lp->heap.context, approach(lp, steps, scales, result));
}
