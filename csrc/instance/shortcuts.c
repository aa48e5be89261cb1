#include "instance/shortcuts.h"

#include "support/vector.h"

static inline int64_t weigh(const double *direct, double first_step, const double *second_steps,
                            const int64_t *weights, int count) {
    int64_t total = 0;
    for (int q = 0; q < count; q++) {
        int64_t weight = weights[q];
        total += first_step + second_steps[q] < direct[q] ? weight : 0;
    }
    return total;
}

ETSP_FOR_VECTORS static int64_t weigh_with_vectors(const double *direct, double first_step,
                                                   const double *second_steps,
                                                   const int64_t *weights, int count) {
    return weigh(direct, first_step, second_steps, weights, count);
}

enum { PLACES_AT_ONCE = 16 }; /* their rows stay in the cache while all others pass by */

static void count_all(etsp_context *context, const double *distances, int places, bool symmetric,
                      const int64_t *weights, const int *through, int count, int64_t *shortcuts) {
    for (int k = 0; k < count; k++) {
        if (through[k] < 0 || through[k] >= places) etsp_fail(context, ETSP_INVALID);
        shortcuts[k] = 0;
    }
    for (int first = 0; first < count; first += PLACES_AT_ONCE)
        for (int p = 0; p < places; p++) {
            const double *direct = distances + (ptrdiff_t)p * places;
            int others = symmetric ? p : places;
            for (int k = first; k < ETSP_MIN(first + PLACES_AT_ONCE, count); k++) {
                const double *onwards = distances + (ptrdiff_t)through[k] * places;
                int64_t closer = (context->vector ? weigh_with_vectors : weigh)(
                    direct, direct[through[k]], onwards, weights, others);
                shortcuts[k] += weights[p] * closer;
                etsp_tick(context, 10 + others / 3);
            }
        }
}

etsp_status etsp_count_shortcuts(etsp_context *context, const double *distances, int places,
                                 bool symmetric, const int64_t *weights, const int *through,
                                 int count, int64_t *shortcuts) {
    ETSP_GUARD(context, count_all(context, distances, places, symmetric, weights, through, count,
                                  shortcuts));
}
