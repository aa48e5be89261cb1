#include "instance/curve.h"

#include "support/context.h"

enum { SAMPLE = 256 };  /* points, from which the spread of an axis is judged */
enum { KEY_BITS = 42 }; /* far more cells than points, since those may be clustered */
enum { BATCH = 64 };    /* points, which go through each step together so that it vectorises */

static int widest_axes(const double *positions, int count, int dimension, int *axes) {
    double spreads[ETSP_MOST_CURVE_AXES + 1];
    int found = 0;
    for (int k = 0; k < dimension; k++) {
        double low = positions[k], high = low;
        for (ptrdiff_t p = 0; p < count; p += count / SAMPLE + 1) {
            low = ETSP_MIN(low, positions[p * dimension + k]);
            high = ETSP_MAX(high, positions[p * dimension + k]);
        }
        int i = found < ETSP_MOST_CURVE_AXES ? found++ : found;
        for (; i > 0 && spreads[i - 1] < high - low; i--) {
            spreads[i] = spreads[i - 1];
            axes[i] = axes[i - 1];
        }
        spreads[i] = high - low;
        axes[i] = k;
    }
    /* A curve through a cube jumps about on a thin slice of it. */
    while (found > 2 && spreads[found - 1] < spreads[0] / 8) found--;
    return found;
}

/* After Skilling (2004): undo the turns and mirrorings level by level, then read a Gray code. */
static void encode(uint32_t cells[][BATCH], int axes, int bits, int64_t *keys) {
    for (int level = bits - 1; level > 0; level--)
        for (int k = 0; k < axes; k++)
            for (int i = 0; i < BATCH; i++) {
                uint32_t below = (1u << level) - 1, set = 0u - (cells[k][i] >> level & 1);
                uint32_t swapped = (cells[0][i] ^ cells[k][i]) & below & ~set;
                cells[0][i] ^= swapped | (below & set);
                cells[k][i] ^= swapped;
            }
    for (int i = 0; i < BATCH; i++) keys[i] = 0;
    for (int level = bits - 1; level >= 0; level--)
        for (int k = 0; k < axes; k++)
            for (int i = 0; i < BATCH; i++)
                keys[i] = 2 * keys[i] + ((keys[i] ^ cells[k][i] >> level) & 1);
}

void etsp_curve_keys(const double *positions, int count, int dimension, int64_t *keys) {
    if (count < 1 || dimension < 1) return;
    int axes[ETSP_MOST_CURVE_AXES + 1], used = widest_axes(positions, count, dimension, axes);
    int bits = ETSP_MIN(KEY_BITS / used, 30);
    double low[ETSP_MOST_CURVE_AXES], high[ETSP_MOST_CURVE_AXES], side = 0;
    for (int k = 0; k < used; k++) low[k] = high[k] = positions[axes[k]];
    for (ptrdiff_t p = 0; p < count; p++)
        for (int k = 0; k < used; k++) {
            low[k] = ETSP_MIN(low[k], positions[p * dimension + axes[k]]);
            high[k] = ETSP_MAX(high[k], positions[p * dimension + axes[k]]);
        }
    for (int k = 0; k < used; k++) side = ETSP_MAX(side, high[k] - low[k]);
    for (int begin = 0; begin < count; begin += BATCH) {
        uint32_t cells[ETSP_MOST_CURVE_AXES][BATCH] = {{0}};
        int64_t batch[BATCH];
        int size = ETSP_MIN(BATCH, count - begin);
        for (int i = 0; i < size && side > 0; i++)
            for (int k = 0; k < used; k++) {
                double share =
                    (positions[(ptrdiff_t)(begin + i) * dimension + axes[k]] - low[k]) / side;
                cells[k][i] = (uint32_t)(share * ((1u << bits) - 1));
            }
        encode(cells, used, bits, batch);
        for (int i = 0; i < size; i++) keys[begin + i] = batch[i];
    }
}
