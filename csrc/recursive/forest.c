/* The lower bound of Held and Karp (1970), for a cover by several paths. */
#include <math.h>

#include "recursive/cover.h"

/* Prim's tree on the points with demand, which are points[0..count) in the order that it reached
 * them. A point that nothing reaches hangs by an edge of unlimited weight. */
typedef struct {
    int count;
    int64_t *points, *parent, *weight;
    int edges;         /* in the forest */
    int64_t threshold; /* the weight of its heaviest edge */
} forest;

static inline int64_t adjusted(const etsp_cover *cover, const int64_t *potentials, int64_t p,
                               int64_t q) {
    int64_t weight = cover->weights[p * cover->costs->points + q];
    return weight < ETSP_UNLIMITED ? weight + potentials[p] + potentials[q] : ETSP_UNLIMITED;
}

static void grow(const etsp_cover *cover, const int64_t *potentials, forest *f) {
    for (int k = 0; k < f->count; k++) {
        f->weight[k] = ETSP_UNLIMITED;
        f->parent[k] = 0;
    }
    for (int k = 1; k < f->count; k++) {
        int best = k;
        for (int i = k; i < f->count; i++) {
            int64_t weight = adjusted(cover, potentials, f->points[k - 1], f->points[i]);
            if (weight < f->weight[i]) {
                f->weight[i] = weight;
                f->parent[i] = k - 1;
            }
            if (f->weight[i] < f->weight[best]) best = i;
        }
        ETSP_SWAP(int64_t, f->points[k], f->points[best]);
        ETSP_SWAP(int64_t, f->parent[k], f->parent[best]);
        ETSP_SWAP(int64_t, f->weight[k], f->weight[best]);
    }
}

/* An edge that is cut from the tree has its parent stored as -1 - parent. */
static int64_t lightest_forest(etsp_context *context, const etsp_cover *cover,
                               const uint8_t *demand, const int64_t *potentials, forest *f) {
    int total = 0;
    int64_t bound = 0;
    f->count = 0;
    for (int p = 0; p < cover->costs->points; p++) {
        if (demand[p]) f->points[f->count++] = p;
        total += demand[p];
        bound -= demand[p] * potentials[p];
    }
    f->edges = total / 2;
    if (f->count == 0) return 0;
    if (total % 2 || f->edges >= f->count) return ETSP_UNLIMITED;
    etsp_tick(context, 50 + (int64_t)f->count * f->count);
    grow(cover, potentials, f);
    for (int cut = f->count - 1 - f->edges; cut > 0; cut--) {
        int worst = 0;
        for (int k = 1; k < f->count; k++)
            if (f->parent[k] >= 0 && (!worst || f->weight[k] > f->weight[worst])) worst = k;
        f->parent[worst] = -1 - f->parent[worst];
    }
    f->threshold = INT64_MIN;
    for (int k = 1; k < f->count; k++) {
        if (f->parent[k] < 0) continue;
        if (f->weight[k] == ETSP_UNLIMITED) return ETSP_UNLIMITED;
        bound += f->weight[k];
        f->threshold = ETSP_MAX(f->threshold, f->weight[k]);
    }
    return bound;
}

static forest forest_in(int64_t *room, int points) {
    return (forest){.points = room, .parent = room + points, .weight = room + 2 * points};
}

int64_t etsp_quick_forest_bound(etsp_context *context, const etsp_cover *cover,
                                const uint8_t *demand, const int64_t *potentials, int64_t *room) {
    forest f = forest_in(room, cover->costs->points);
    return lightest_forest(context, cover, demand, potentials, &f);
}

/* An edge outside the forest pushes out the heaviest edge of the cycle that it closes, or else the
 * heaviest of all. These are reduced costs of the forest polytope, so they add up. */
static void write_slack(const etsp_cover *cover, const int64_t *potentials, const forest *f,
                        int64_t *slack) {
    int64_t n = cover->costs->points;
    for (int k = 1; k < f->count; k++) {
        int64_t p = f->points[k],
                parent = f->points[f->parent[k] < 0 ? -1 - f->parent[k] : f->parent[k]];
        for (int i = 0; i < k; i++) {
            int64_t q = f->points[i];
            slack[p * n + q] = slack[q * n + p] =
                q == parent ? f->weight[k] : ETSP_MAX(f->weight[k], slack[parent * n + q]);
        }
    }
    for (int k = 1; k < f->count; k++)
        for (int i = 0; i < k; i++) {
            int64_t p = f->points[k], q = f->points[i], weight = adjusted(cover, potentials, p, q);
            slack[p * n + q] = slack[q * n + p] =
                weight == ETSP_UNLIMITED ? weight
                                         : weight - ETSP_MIN(slack[p * n + q], f->threshold);
        }
}

static int64_t ascend(etsp_context *context, const etsp_cover *cover, const uint8_t *demand,
                      int64_t *potentials, int steps, int64_t limit, int64_t *slack) {
    int n = cover->costs->points, idle = 0;
    forest f = forest_in(ETSP_SCRATCH(context, int64_t, 3 * n), n);
    int64_t *trial = ETSP_SCRATCH(context, int64_t, n), best = INT64_MIN;
    int *excess = ETSP_SCRATCH(context, int, n);
    double *direction = ETSP_SCRATCH(context, double, n), pace = 1.5;
    ETSP_COPY(trial, potentials, n);
    for (int step = 0;; step++) {
        int64_t bound = lightest_forest(context, cover, demand, trial, &f);
        if (bound > best) {
            best = bound;
            idle = 0;
            ETSP_COPY(potentials, trial, n);
        } else if (++idle > 1 + steps / 16) {
            pace /= 2;
            idle = 0;
        }
        if (bound > limit || bound == ETSP_UNLIMITED) return bound;
        if (step == steps) break;
        for (int p = 0; p < n; p++) excess[p] = -demand[p];
        for (int k = 1; k < f.count; k++)
            if (f.parent[k] >= 0) {
                excess[f.points[k]]++;
                excess[f.points[f.parent[k]]]++;
            }
        double norm = 0;
        for (int p = 0; p < n; p++) norm += excess[p] * excess[p];
        if (norm == 0) break;
        double length = pace * ((double)limit - (double)bound + 1) / norm,
               most = (double)cover->largest_potential;
        for (int p = 0; p < n; p++) {
            direction[p] = 0.7 * excess[p] + 0.3 * direction[p];
            trial[p] = llround(fmax(-most, fmin((double)trial[p] + length * direction[p], most)));
        }
    }
    if (slack) {
        lightest_forest(context, cover, demand, potentials, &f);
        write_slack(cover, potentials, &f, slack);
    }
    return best;
}

etsp_status etsp_forest_bound(etsp_context *context, const etsp_cover *cover, const uint8_t *demand,
                              int64_t *potentials, int steps, int64_t limit, int64_t *slack,
                              int64_t *bound) {
    ETSP_GUARD(context, *bound = ascend(context, cover, demand, potentials, steps, limit, slack));
}
