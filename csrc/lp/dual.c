/* The iterations of the sparse simplex method.
 *
 * Variables are numbered columns first, then the slacks of the rows. */
#include <math.h>

#include "lp/pivoting.h"
#include "lp/simplex.h"

#define DUAL_TOLERANCE 1e-9

enum { FACTOR_GROWTH = 3 }; /* updates that make the factors this much larger call for new ones */

/* A solve takes a few pivots for each row. One that takes more, and gains next to nothing, has
 * stalled. */
enum { PATIENCE_PER_ROW = 5, LEAST_PATIENCE = 100, MOST_STALLS = 20 };
#define LEAST_GAIN 1e-5  /* of the objective, in that many pivots */
#define FIRST_SHAKE 1e-4 /* the perturbation after a stall. It grows tenfold with each one */
#define LARGEST_SHAKE 1e-2

typedef enum { GOING_ON, OPTIMAL, INFEASIBLE, UNSTABLE } outcome;

typedef struct {
    etsp_simplex *lp;
    etsp_context *context;
    int rows, columns, variables;
    etsp_lines by_column;
    double *lower, *upper;
    /* What a probe must restore, in one block of `state_size` numbers. */
    double *cost, *reduced;
    double *direction; /* in which a variable that is not basic can move: 1, -1, or 0 */
    double *value, *floor, *ceiling, *weight; /* of the basic variables, by place */
    int state_size;
    int *basic;
    double *inverse_row, *tableau_row, *column, *overlap, *flips;
    int *candidates;
    etsp_ratio_test test; /* the last one, and its sign. After INFEASIBLE they give a ray */
    double sign;
} solver;

static etsp_variable *variable(const solver *s, int j) {
    return j < s->columns ? &s->lp->columns.at[j] : &s->lp->rows.at[j - s->columns];
}

static void add_column(const solver *s, double *vector, int j, double multiple) {
    for (int k = s->by_column.start[j]; k < s->by_column.start[j + 1]; k++)
        vector[s->by_column.entries[k].index] += multiple * s->by_column.entries[k].value;
}

/* The value of a variable that is not basic. */
static inline double resting_value(const solver *s, int j) {
    return s->direction[j] > 0 ? s->lower[j] : s->upper[j];
}

static void set_resting(solver *s, int j, bool at_lower) {
    s->direction[j] = s->lower[j] == s->upper[j] ? 0 : at_lower ? 1 : -1;
}

static void set_basic(solver *s, int place, int j) {
    s->basic[place] = j;
    s->direction[j] = 0;
    s->floor[place] = s->lower[j];
    s->ceiling[place] = s->upper[j];
}

static void compute_inverse_row(solver *s, int place) {
    ETSP_CLEAR(s->inverse_row, s->rows);
    s->inverse_row[place] = 1;
    etsp_solve_backward(&s->lp->factor, s->inverse_row, true);
}

/* result = multipliers . [A I]; returns the squared length of the multipliers. */
static double combine_rows(const solver *s, const double *multipliers, double *result) {
    const int *start = s->lp->row_start.at;
    const etsp_coefficient *entries = s->lp->entries.at;
    double norm = 0;
    int64_t work = s->variables;
    ETSP_CLEAR(result, s->columns);
    ETSP_COPY(result + s->columns, multipliers, s->rows);
    for (int i = 0; i < s->rows; i++) {
        double multiple = multipliers[i];
        if (fabs(multiple) < 1e-12) continue;
        norm += multiple * multiple;
        for (int k = start[i]; k < start[i + 1]; k++)
            result[entries[k].index] += multiple * entries[k].value;
        work += start[i + 1] - start[i];
    }
    s->context->work += work;
    return norm;
}

static void compute_values(solver *s) {
    double *resting = s->tableau_row;
    for (int j = 0; j < s->variables; j++) resting[j] = resting_value(s, j);
    for (int place = 0; place < s->rows; place++) resting[s->basic[place]] = 0;
    for (int i = 0; i < s->rows; i++) s->value[i] = s->lp->rows.at[i].rhs;
    for (int j = 0; j < s->variables; j++)
        if (resting[j] != 0) add_column(s, s->value, j, -resting[j]);
    etsp_solve_forward(&s->lp->factor, s->value, s->value, false);
}

/* Restores dual feasibility too: by the other bound, or for a tiny fault by moving the cost. */
static void compute_reduced_costs(solver *s) {
    for (int place = 0; place < s->rows; place++) s->column[place] = s->cost[s->basic[place]];
    etsp_solve_backward(&s->lp->factor, s->column, false);
    combine_rows(s, s->column, s->reduced);
    for (int j = 0; j < s->variables; j++) {
        s->reduced[j] = s->cost[j] - s->reduced[j];
        double margin = s->direction[j] * s->reduced[j];
        if (margin >= 0) continue;
        if (margin < -100 * DUAL_TOLERANCE) {
            s->direction[j] = -s->direction[j];
        } else {
            s->cost[j] -= s->reduced[j];
            s->reduced[j] = 0;
        }
    }
}

/* Factorises afresh. Slacks take the places of dependent columns. */
static void refresh(solver *s) {
    etsp_factor *factor = &s->lp->factor;
    while (!etsp_factorise(factor, s->rows, &s->by_column, s->basic)) {
        for (int place = 0; place < s->rows; place++)
            if (factor->pivot_of_place[place] < 0)
                set_resting(s, s->basic[place], s->basic[place] < s->columns);
        for (int place = 0, row = 0; place < s->rows; place++) {
            if (factor->pivot_of_place[place] < 0) {
                while (factor->pivot_of_row[row] >= 0) row++;
                s->basic[place] = s->columns + row++;
                s->weight[place] = 1;
            }
            set_basic(s, place, s->basic[place]);
        }
    }
    compute_reduced_costs(s);
    compute_values(s);
}

static void transpose(solver *s) {
    const etsp_simplex *lp = s->lp;
    int *start = ETSP_SCRATCH(s->context, int, s->variables + 3);
    etsp_coefficient *entries = NULL;
    ETSP_RESIZE(&s->context->scratch, entries, lp->entries.size + s->rows);
    for (int k = 0; k < lp->entries.size; k++) start[lp->entries.at[k].index + 2]++;
    for (int j = 0; j < s->variables; j++) start[j + 2] += start[j + 1] + (j >= s->columns);
    for (int i = 0; i < s->rows; i++) {
        for (int k = lp->row_start.at[i]; k < lp->row_start.at[i + 1]; k++)
            entries[start[lp->entries.at[k].index + 1]++] =
                (etsp_coefficient){i, lp->entries.at[k].value};
        entries[start[s->columns + i + 1]++] = (etsp_coefficient){i, 1};
    }
    start[s->variables + 1] = start[s->variables]; /* an empty column, to fill a short basis */
    s->by_column = (etsp_lines){start, entries};
    s->context->work += 4 * (int64_t)lp->entries.size;
}

/* A bound that no solution reaches, so that a slack can change bounds as a column does. */
static double least_slack(const etsp_simplex *lp, int row) {
    double slack = ETSP_MIN(lp->rows.at[row].rhs, 0) - 1;
    for (int k = lp->row_start.at[row]; k < lp->row_start.at[row + 1]; k++)
        slack -= ETSP_MAX(lp->entries.at[k].value, 0);
    return slack;
}

static void load(solver *s, etsp_simplex *lp) {
    etsp_context *context = lp->heap.context;
    int rows = lp->rows.size, variables = rows + lp->columns.size, wide = variables + 1;
    *s = (solver){.lp = lp,
                  .context = context,
                  .rows = rows,
                  .columns = lp->columns.size,
                  .variables = variables,
                  .state_size = 3 * wide + 4 * rows};
    double *next = ETSP_SCRATCH(context, double, s->state_size + 3 * wide + 4 * rows);
    double **arrays[] = {&s->cost,    &s->reduced, &s->direction,   &s->value,      &s->floor,
                         &s->ceiling, &s->weight,  &s->inverse_row, &s->column,     &s->overlap,
                         &s->flips,   &s->lower,   &s->upper,       &s->tableau_row};
    for (int i = 0; i < 14; i++) {
        *arrays[i] = next;
        next += i < 3 || i > 10 ? wide : rows;
    }
    s->basic = ETSP_SCRATCH(context, int, rows);
    s->candidates = ETSP_SCRATCH(context, int, wide);
    transpose(s);
    int placed = 0;
    for (int j = variables - 1; j >= 0; j--) {
        const etsp_variable *v = variable(s, j);
        s->lower[j] = isinf(v->lower) ? least_slack(lp, j - s->columns) : v->lower;
        s->upper[j] = v->upper;
        if (j < s->columns) s->cost[j] = v->cost + lp->perturbation * v->noise;
        if (v->state == ETSP_BASIC && placed < rows) {
            s->weight[placed] = v->weight;
            set_basic(s, placed++, j);
        } else {
            set_resting(s, j, j < s->columns && v->state != ETSP_AT_UPPER);
        }
    }
    while (placed < rows) set_basic(s, placed++, variables);
    refresh(s);
    for (int place = 0; place < rows; place++) {
        if (s->weight[place] > 0) continue;
        compute_inverse_row(s, place);
        for (int i = 0; i < rows; i++) s->weight[place] += s->inverse_row[i] * s->inverse_row[i];
        etsp_tick(context, rows);
    }
}

static void flip_bounds(solver *s, int count) {
    ETSP_CLEAR(s->flips, s->rows);
    for (int k = 0; k < count; k++) {
        int j = s->candidates[k];
        add_column(s, s->flips, j, s->direction[j] * (s->upper[j] - s->lower[j]));
        s->direction[j] = -s->direction[j];
    }
    etsp_solve_forward(&s->lp->factor, s->flips, s->flips, false);
    for (int place = 0; place < s->rows; place++) s->value[place] -= s->flips[place];
}

static outcome iterate(solver *s) {
    etsp_factor *factor = &s->lp->factor;
    int place = etsp_choose_leaving(s->rows, s->value, s->floor, s->ceiling, s->weight, s->overlap);
    if (place < 0) return OPTIMAL;
    bool below = s->value[place] < s->floor[place];
    double target = below ? s->floor[place] : s->ceiling[place];
    compute_inverse_row(s, place);
    double norm = combine_rows(s, s->inverse_row, s->tableau_row);
    s->sign = below ? -1 : 1;
    s->test = (etsp_ratio_test){.row = s->tableau_row,
                                .direction = s->direction,
                                .reduced = s->reduced,
                                .lower = s->lower,
                                .upper = s->upper,
                                .tolerance = DUAL_TOLERANCE,
                                .slope = fabs(s->value[place] - target),
                                .candidates = s->candidates};
    etsp_add_candidates(s->context, &s->test, s->sign, 0, s->variables);
    int entering = etsp_choose_entering(s->context, &s->test);
    if (entering < 0) return INFEASIBLE;

    ETSP_CLEAR(s->column, s->rows);
    add_column(s, s->column, entering, 1);
    ETSP_COPY(s->overlap, s->inverse_row, s->rows);
    etsp_solve_forward(factor, s->column, s->overlap, true);
    double pivot = s->column[place];
    if (!(fabs(pivot - s->tableau_row[entering]) <= 1e-6 * fabs(pivot))) return UNSTABLE;
    if (s->test.passed) flip_bounds(s, s->test.passed);

    if (s->reduced[entering] * s->direction[entering] < 0) {
        s->cost[entering] -= s->reduced[entering]; /* within tolerance; never step backwards */
        s->reduced[entering] = 0;
    }
    double dual_step = s->reduced[entering] / pivot, step = (s->value[place] - target) / pivot;
    double *restrict reduced = s->reduced, *restrict value = s->value, *restrict weight = s->weight;
    for (int j = 0; j < s->variables; j++) reduced[j] -= dual_step * s->tableau_row[j];
    double new_weight = norm / (pivot * pivot), cross = 2 / pivot;
    for (int i = 0; i < s->rows; i++) {
        double entry = s->column[i],
               updated = weight[i] + entry * (entry * new_weight - cross * s->overlap[i]);
        value[i] -= step * entry;
        weight[i] = ETSP_MAX(updated, ETSP_SMALLEST_WEIGHT);
    }
    int leaving = s->basic[place];
    ETSP_ASSERT(s->direction[leaving] == 0 && s->direction[entering] != 0);
    value[place] = resting_value(s, entering) + step;
    weight[place] = ETSP_MAX(new_weight, ETSP_SMALLEST_WEIGHT);
    reduced[leaving] = -dual_step;
    reduced[entering] = 0;
    set_resting(s, leaving, below);
    set_basic(s, place, entering);
    etsp_factor_update(factor, place, pivot);
    s->lp->pivots++;
    etsp_tick(s->context, 2 * s->variables + 6 * s->rows);
    return GOING_ON;
}

/* Writes the columns' values and returns their true cost, which is also the dual objective. */
static double column_values(const solver *s, double *values) {
    double total = 0;
    for (int j = 0; j < s->columns; j++) values[j] = resting_value(s, j);
    for (int place = 0; place < s->rows; place++)
        if (s->basic[place] < s->columns) values[s->basic[place]] = s->value[place];
    for (int j = 0; j < s->columns; j++) total += s->lp->columns.at[j].cost * values[j];
    return total;
}

static outcome run(solver *s, int64_t most_pivots) {
    const etsp_factor *factor = &s->lp->factor;
    int fresh_entries = etsp_factor_entries(factor);
    for (; most_pivots > 0; most_pivots--) {
        outcome result = iterate(s);
        if (result == OPTIMAL || (result != GOING_ON && factor->updates == 0)) return result;
        if (result != GOING_ON || factor->updates == ETSP_MOST_UPDATES ||
            etsp_factor_entries(factor) > FACTOR_GROWTH * fresh_entries + 4 * s->rows) {
            refresh(s);
            fresh_entries = etsp_factor_entries(factor);
        }
    }
    return GOING_ON;
}

/* Gives the columns fresh noise of this size, or with 0 their own costs again, and factorises. */
static void shake(solver *s, double size) {
    for (int j = 0; j < s->variables; j++) {
        const etsp_variable *v = variable(s, j);
        double noise =
            size > 0 ? size * etsp_random_unit(s->context) : s->lp->perturbation * v->noise;
        s->cost[j] = j < s->columns ? v->cost + noise : 0;
    }
    refresh(s);
}

/* From the basis of all slacks, whose factors and weights are exact. */
static void restart(solver *s) {
    for (int j = 0; j < s->columns; j++) set_resting(s, j, true);
    for (int row = 0; row < s->rows; row++) {
        set_basic(s, row, s->columns + row);
        s->weight[row] = 1;
    }
}

/* Ties can make the pivots go round in circles, and so can factors that have lost their accuracy.
 * So a stall gets a stronger perturbation and new factors, and every second one a new start. Once
 * that LP is solved, the pivots go on from its basis with the true costs. The patience doubles each
 * time, so a solve that is merely slow is not held up for long. */
static outcome run_and_recover(solver *s, int64_t most_pivots) {
    etsp_simplex *lp = s->lp;
    int64_t last = lp->pivots + most_pivots, patience = lp->patience;
    if (!patience) patience = LEAST_PATIENCE + PATIENCE_PER_ROW * (int64_t)s->rows;
    double size = FIRST_SHAKE, before = column_values(s, s->tableau_row);
    bool shaken = false;
    for (int stalls = 0;;) {
        outcome result = run(s, ETSP_MIN(patience, last - lp->pivots));
        if (result == INFEASIBLE || (result == OPTIMAL && !shaken)) return result;
        if (lp->pivots >= last || stalls == MOST_STALLS) return GOING_ON;
        double now = column_values(s, s->tableau_row);
        if (result == OPTIMAL) {
            shaken = false;
            shake(s, 0);
        } else if (result == UNSTABLE || !(now > before + LEAST_GAIN)) {
            if (++stalls % 2 == 0) restart(s);
            shaken = true;
            shake(s, size);
            size = ETSP_MIN(10 * size, LARGEST_SHAKE);
            patience *= 2;
            lp->recoveries++;
        } else {
            refresh(s);
        }
        before = column_values(s, s->tableau_row);
    }
}

static void solve(etsp_simplex *lp, double cutoff, int64_t most_pivots, double *values,
                  double *duals, double *objective, bool *feasible) {
    solver s;
    load(&s, lp);
    *feasible = run_and_recover(&s, most_pivots) != INFEASIBLE;
    *objective = column_values(&s, values);
    for (int j = 0; j < s.variables; j++)
        variable(&s, j)->state = s.direction[j] > 0 ? ETSP_AT_LOWER : ETSP_AT_UPPER;
    for (int place = 0; place < s.rows; place++) {
        etsp_variable *v = variable(&s, s.basic[place]);
        v->state = ETSP_BASIC;
        v->weight = s.weight[place];
        duals[place] = v->cost;
    }
    etsp_solve_backward(&lp->factor, duals, false);
    for (int j = 0; j < s.variables; j++)
        variable(&s, j)->value = j < s.columns ? values[j] : duals[j - s.columns];
    if (*feasible) return;
    double step = etsp_step_past(&s.test, *objective, cutoff);
    for (int i = 0; i < s.rows; i++) duals[i] += s.sign * step * s.inverse_row[i];
    *objective = cutoff + 1;
}

etsp_status etsp_simplex_solve(etsp_simplex *lp, double cutoff, int64_t most_pivots, double *values,
                               double *duals, double *objective, bool *feasible) {
    ETSP_GUARD(lp->heap.context,
               solve(lp, cutoff, most_pivots, values, duals, objective, feasible));
}

static double probe_one(solver *s, int column, double fixed, int most_pivots, double cutoff) {
    double lower = s->lower[column], upper = s->upper[column];
    s->lower[column] = s->upper[column] = fixed;
    s->direction[column] = 0;
    for (int place = 0; place < s->rows; place++)
        if (s->basic[place] == column) set_basic(s, place, column);
    compute_values(s);
    outcome result = GOING_ON;
    for (int k = 0; k < most_pivots && result == GOING_ON; k++) result = iterate(s);
    double objective = result == INFEASIBLE ? cutoff : column_values(s, s->tableau_row);
    s->lower[column] = lower;
    s->upper[column] = upper;
    return ETSP_MIN(objective, cutoff);
}

static void probe(etsp_simplex *lp, int count, const int *columns, int most_pivots, double cutoff,
                  double *objectives) {
    solver s;
    load(&s, lp);
    double *state = ETSP_SCRATCH(s.context, double, s.state_size);
    int *basic = ETSP_SCRATCH(s.context, int, s.rows);
    ETSP_COPY(state, s.cost, s.state_size);
    ETSP_COPY(basic, s.basic, s.rows);
    for (int k = 0; k < 2 * count; k++) {
        if (columns[k / 2] < 0 || columns[k / 2] >= s.columns) etsp_fail(s.context, ETSP_INVALID);
        objectives[k] =
            probe_one(&s, columns[k / 2], k % 2, ETSP_MIN(most_pivots, ETSP_MOST_UPDATES), cutoff);
        ETSP_COPY(s.cost, state, s.state_size);
        ETSP_COPY(s.basic, basic, s.rows);
        etsp_factor_undo_updates(&lp->factor);
    }
}

etsp_status etsp_simplex_probe(etsp_simplex *lp, int count, const int *columns, int most_pivots,
                               double cutoff, double *objectives) {
    ETSP_GUARD(lp->heap.context, probe(lp, count, columns, most_pivots, cutoff, objectives));
}
