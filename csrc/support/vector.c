#include "support/vector.h"

#include <math.h>
#include <stddef.h>
#include <string.h>

#include "support/bits.h"

#if defined(__x86_64__) && defined(__GNUC__) && !defined(ETSP_PORTABLE)
#include <immintrin.h>

/* Each kernel does whole groups of four and returns how many elements that was. */
#define AVX2 __attribute__((target("avx2,bmi")))
#define LOAD(address) _mm256_loadu_si256((const __m256i *)(address))
#define STORE(address, value) _mm256_storeu_si256((__m256i *)(address), (value))
#define VECTOR_PART(vector, call) ((vector) ? (call) : 0)

bool etsp_has_vector_instructions(void) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi");
}

AVX2 static int xor_words(uint64_t *target, const uint64_t *source, int count) {
    int i = 0;
    for (; i + 4 <= count; i += 4)
        STORE(target + i, _mm256_xor_si256(LOAD(target + i), LOAD(source + i)));
    return i;
}

/* Single loads take half the time of the processor's own gather, and blends less than inserts. */
AVX2 static inline __m256 gather_eight(const float *x, const int *index) {
    __m256 pairs[4];
    for (int k = 0; k < 4; k++) {
        uint64_t two;
        memcpy(&two, index + 2 * k, sizeof two);
        pairs[k] = _mm256_blend_ps(_mm256_broadcast_ss(x + (uint32_t)two),
                                   _mm256_broadcast_ss(x + (two >> 32)), 0xaa);
    }
    return _mm256_blend_ps(_mm256_blend_ps(pairs[0], pairs[1], 0xcc),
                           _mm256_blend_ps(pairs[2], pairs[3], 0xcc), 0xf0);
}

AVX2 static int step_slices(etsp_sliced v, const float *x, const float shares[3]) {
    __m256 stay = _mm256_set1_ps(shares[0]), go = _mm256_set1_ps(shares[1]);
    __m256 back = _mm256_set1_ps(shares[2]);
    for (int s = 0, at = 0; s < v.slices; s++, at += ETSP_SLICE_LANES) {
        __m256 slope = _mm256_loadu_ps(v.push + at), now = _mm256_loadu_ps(v.now + at);
        for (int k = v.start[s]; k < v.start[s + 1]; k += ETSP_SLICE_LANES)
            slope += _mm256_loadu_ps(v.entry + k) * gather_eight(x, v.index + k);
        __m256 next = now + _mm256_loadu_ps(v.step + at) * slope;
        next = _mm256_max_ps(next, _mm256_loadu_ps(v.low + at));
        next = _mm256_min_ps(next, _mm256_loadu_ps(v.high + at));
        __m256 mirrored = next + next - now;
        _mm256_storeu_ps(v.mirrored + at, mirrored);
        _mm256_storeu_ps(v.now + at,
                         stay * next + go * mirrored + back * _mm256_loadu_ps(v.anchor + at));
    }
    return v.slices;
}

AVX2 static int rounded_lengths(const double *axes, int stride, int dimension, const double *origin,
                                double scale, int count, int64_t *row) {
    /* Adding 2^52 leaves a whole number in the low bits; AVX2 has no conversion to 64 bits. */
    const __m256d magic = _mm256_set1_pd(0x1p52), half = _mm256_set1_pd(0.5);
    int i = 0;
    for (; i + 4 <= count; i += 4) {
        __m256d sum = _mm256_setzero_pd();
        for (int k = 0; k < dimension; k++) {
            __m256d step = _mm256_sub_pd(_mm256_loadu_pd(axes + (ptrdiff_t)k * stride + i),
                                         _mm256_set1_pd(origin[k]));
            sum = _mm256_add_pd(sum, _mm256_mul_pd(step, step));
        }
        __m256d length = _mm256_mul_pd(_mm256_sqrt_pd(sum), _mm256_set1_pd(scale));
        __m256d whole = _mm256_add_pd(_mm256_floor_pd(_mm256_add_pd(length, half)), magic);
        STORE(row + i, _mm256_castpd_si256(_mm256_xor_pd(whole, magic)));
    }
    return i;
}

AVX2 static int sum_squares(const double *panel, const double *const *visitors, int dimension,
                            double *sums) {
    enum { HALVES = 2 * ETSP_PANEL_VISITORS };
    __m256d totals[HALVES];
    for (int j = 0; j < HALVES; j++) totals[j] = _mm256_setzero_pd();
    for (int k = 0; k < dimension; k++, panel += ETSP_PANEL_WIDTH)
        for (int j = 0; j < HALVES; j++) {
            __m256d step = _mm256_sub_pd(_mm256_loadu_pd(panel + j % 2 * 4),
                                         _mm256_broadcast_sd(visitors[j / 2] + k));
            totals[j] = _mm256_add_pd(totals[j], _mm256_mul_pd(step, step));
        }
    for (int j = 0; j < HALVES; j++) _mm256_storeu_pd(sums + 4 * j, totals[j]);
    return ETSP_PANEL_VISITORS;
}

AVX2 static inline __m256i lesser(__m256i a, __m256i b) {
    return _mm256_blendv_epi8(a, b, _mm256_cmpgt_epi64(a, b));
}

AVX2 static int price_row(int64_t *row, const int64_t *credit, int count, int64_t ceiling,
                          int shift, int64_t threshold, int *hits, int *found) {
    const __m256i top = _mm256_set1_epi64x(ceiling), limit = _mm256_set1_epi64x(threshold);
    int i = 0;
    for (; i + 4 <= count; i += 4) {
        __m256i cost = lesser(LOAD(row + i), top);
        cost = _mm256_sub_epi64(_mm256_sll_epi64(cost, _mm_cvtsi32_si128(shift)), LOAD(credit + i));
        STORE(row + i, cost);
        int above = _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpgt_epi64(cost, limit)));
        for (uint64_t rest = (uint64_t)(above ^ 15); rest; rest &= rest - 1)
            hits[(*found)++] = i + etsp_lowest_bit(rest);
    }
    return i;
}

AVX2 static int list_products(double sign, const double *a, const double *b, double least,
                              int begin, int end, int *list, int *found) {
    /* For each mask of four bits: where they are, and how many. */
    static const int32_t PLACES[16][4] = {
        {0}, {0},    {1},    {0, 1},    {2},    {0, 2},    {1, 2},    {0, 1, 2},
        {3}, {0, 3}, {1, 3}, {0, 1, 3}, {2, 3}, {0, 2, 3}, {1, 2, 3}, {0, 1, 2, 3}};
    static const int COUNTS[16] = {0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4};
    const __m256d signs = _mm256_set1_pd(sign), limit = _mm256_set1_pd(least);
    __m128i first = _mm_set1_epi32(begin);
    int i = begin, count = 0;
    for (; i + 4 <= end; i += 4, first = _mm_add_epi32(first, _mm_set1_epi32(4))) {
        __m256d products = signs * _mm256_loadu_pd(a + i) * _mm256_loadu_pd(b + i);
        int mask = _mm256_movemask_pd(_mm256_cmp_pd(products, limit, _CMP_GT_OQ));
        __m128i places = _mm_loadu_si128((const __m128i *)PLACES[mask]);
        _mm_storeu_si128((__m128i *)(list + count), _mm_add_epi32(first, places));
        count += COUNTS[mask];
    }
    *found = count;
    return i - begin;
}

/* Two minima take turns, so that neither waits for its last comparison. */
AVX2 static int least_difference(const int64_t *a, const int64_t *b, int count, int64_t *least) {
    __m256i first = _mm256_set1_epi64x(*least), second = first;
    int i = 0;
    for (; i + 8 <= count; i += 8) {
        first = lesser(first, _mm256_sub_epi64(LOAD(a + i), LOAD(b + i)));
        second = lesser(second, _mm256_sub_epi64(LOAD(a + i + 4), LOAD(b + i + 4)));
    }
    int64_t lanes[4];
    STORE(lanes, lesser(first, second));
    for (int k = 0; k < 4; k++) *least = lanes[k] < *least ? lanes[k] : *least;
    return i;
}

#else

#define VECTOR_PART(vector, call) ((void)(vector), 0)

bool etsp_has_vector_instructions(void) { return false; }

#endif

void etsp_xor_words(bool vector, uint64_t *target, const uint64_t *source, int count) {
    for (int i = VECTOR_PART(vector, xor_words(target, source, count)); i < count; i++)
        target[i] ^= source[i];
}

void etsp_rounded_lengths(bool vector, const double *axes, int stride, int dimension,
                          const double *origin, double scale, int count, int64_t *row) {
    int i =
        VECTOR_PART(vector, rounded_lengths(axes, stride, dimension, origin, scale, count, row));
    for (; i < count; i++) {
        double sum = 0;
        for (int k = 0; k < dimension; k++) {
            double step = axes[(ptrdiff_t)k * stride + i] - origin[k];
            sum += step * step;
        }
        row[i] = (int64_t)(sqrt(sum) * scale + 0.5);
    }
}

void etsp_sum_squares(bool vector, const double *panel, const double *const *visitors,
                      int dimension, double *sums) {
    int j = VECTOR_PART(vector, sum_squares(panel, visitors, dimension, sums));
    for (; j < ETSP_PANEL_VISITORS; j++) {
        double totals[ETSP_PANEL_WIDTH] = {0};
        for (int k = 0; k < dimension; k++)
            for (int i = 0; i < ETSP_PANEL_WIDTH; i++) {
                double step = panel[(ptrdiff_t)k * ETSP_PANEL_WIDTH + i] - visitors[j][k];
                totals[i] += step * step;
            }
        for (int i = 0; i < ETSP_PANEL_WIDTH; i++) sums[j * ETSP_PANEL_WIDTH + i] = totals[i];
    }
}

int etsp_price_row(bool vector, int64_t *row, const int64_t *credit, int count, int64_t ceiling,
                   int shift, int64_t threshold, int *hits) {
    int found = 0;
    int i =
        VECTOR_PART(vector, price_row(row, credit, count, ceiling, shift, threshold, hits, &found));
    for (; i < count; i++) {
        row[i] = (row[i] < ceiling ? row[i] : ceiling) * ((int64_t)1 << shift) - credit[i];
        if (row[i] <= threshold) hits[found++] = i;
    }
    return found;
}

int etsp_list_products(bool vector, double sign, const double *a, const double *b, double least,
                       int begin, int end, int *list) {
    int count = 0;
    int i = begin + VECTOR_PART(vector, list_products(sign, a, b, least, begin, end, list, &count));
    for (; i < end; i++) {
        list[count] = i;
        count += sign * a[i] * b[i] > least;
    }
    return count;
}

int64_t etsp_least_difference(bool vector, const int64_t *a, const int64_t *b, int count) {
    int64_t least = INT64_MAX;
    for (int i = VECTOR_PART(vector, least_difference(a, b, count, &least)); i < count; i++)
        least = a[i] - b[i] < least ? a[i] - b[i] : least;
    return least;
}

void etsp_step_slices(bool vector, const etsp_sliced *sliced, const float *numbers,
                      const float shares[3]) {
    etsp_sliced v = *sliced;
    for (int s = VECTOR_PART(vector, step_slices(v, numbers, shares)); s < v.slices; s++) {
        float slope[ETSP_SLICE_LANES];
        int first = ETSP_SLICE_LANES * s;
        for (int lane = 0; lane < ETSP_SLICE_LANES; lane++) slope[lane] = v.push[first + lane];
        for (int k = v.start[s]; k < v.start[s + 1]; k += ETSP_SLICE_LANES)
            for (int lane = 0; lane < ETSP_SLICE_LANES; lane++)
                slope[lane] += v.entry[k + lane] * numbers[v.index[k + lane]];
        for (int i = first; i < first + ETSP_SLICE_LANES; i++) {
            float next = v.now[i] + v.step[i] * slope[i - first];
            next = next > v.low[i] ? next : v.low[i];
            next = next < v.high[i] ? next : v.high[i];
            v.mirrored[i] = next + next - v.now[i];
            v.now[i] = shares[0] * next + shares[1] * v.mirrored[i] + shares[2] * v.anchor[i];
        }
    }
}
