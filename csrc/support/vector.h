/* Loops with an AVX2 form, chosen at run time by `vector`. Both forms give the same bits. */
#ifndef ETSP_VECTOR_H
#define ETSP_VECTOR_H

#include <stdbool.h>
#include <stdint.h>

bool etsp_has_vector_instructions(void);

/* A function that is marked ETSP_FOR_VECTORS gets all that it calls compiled for AVX2 as well. */
#if defined(__x86_64__) && defined(__GNUC__) && !defined(ETSP_PORTABLE)
#define ETSP_FOR_VECTORS __attribute__((target("avx2,bmi"), flatten))
#else
#define ETSP_FOR_VECTORS
#endif

/* target ^= source: a row operation over GF(2). */
void etsp_xor_words(bool vector, uint64_t *target, const uint64_t *source, int count);

/* row[i] = trunc(scale * |point i - origin| + 0.5) for i below count. Coordinate k of point i is
 * axes[k * stride + i]. Every result must be below 2^52. */
void etsp_rounded_lengths(bool vector, const double *axes, int stride, int dimension,
                          const double *origin, double scale, int count, int64_t *row);

enum { ETSP_PANEL_WIDTH = 8, ETSP_PANEL_VISITORS = 4 };

/* sums[j * WIDTH + i] = |point i of the panel - visitor j|^2, added up axis by axis. Coordinate k
 * of point i is panel[k * WIDTH + i]. */
void etsp_sum_squares(bool vector, const double *panel, const double *const *visitors,
                      int dimension, double *sums);

/* For i below count: row[i] = (min(row[i], ceiling) << shift) - credit[i]. Lists in `hits` each i
 * whose new value is at most `threshold`, and returns how many there are. */
int etsp_price_row(bool vector, int64_t *row, const int64_t *credit, int count, int64_t ceiling,
                   int shift, int64_t threshold, int *hits);

/* Lists each i from `begin` up to `end` at which sign * a[i] * b[i] is above `least`, and returns
 * how many there are. The list needs room for all of them. */
int etsp_list_products(bool vector, double sign, const double *a, const double *b, double least,
                       int begin, int end, int *list);

/* The least a[i] - b[i] for i below count, or INT64_MAX if there is none. */
int64_t etsp_least_difference(bool vector, const int64_t *a, const int64_t *b, int count);

enum { ETSP_SLICE_LANES = 8 };

/* Variables, each with a sparse line of a matrix. The lines come in slices of LANES, whose entries
 * take turns: those of slice s are from start[s] up to start[s + 1]. */
typedef struct {
    int slices, *start, *index;
    float *entry;
    float *push, *step, *low, *high, *anchor, *now, *mirrored;
} etsp_sliced;

/* For each variable: next = now + step * (push + its line times `numbers`), within low and high;
 * mirrored = 2 * next - now; and now is the sum of next, mirrored and anchor in the `shares`. */
void etsp_step_slices(bool vector, const etsp_sliced *sliced, const float *numbers,
                      const float shares[3]);

#endif
