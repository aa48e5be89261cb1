#include "instance/reductions.h"

#include "support/arrays.h"

static inline void arrange(etsp_arrangement a, size_t width, int first, int rows, const char *block,
                           char *matrix) {
    size_t places = (size_t)a.places, stops = (size_t)etsp_stops(a);
    size_t size = (size_t)etsp_arranged_size(a), leaving = size - stops;
    size_t begin = (size_t)first, end = begin + (size_t)rows;
    for (size_t p = begin; p < end; p++)
        memcpy(matrix + (leaving + p) * size * width, block + (p - begin) * places * width,
               places * width);
    for (size_t q = 0; q < places && a.doubled; q++)
        for (size_t p = begin; p < end; p++)
            memcpy(matrix + (q * size + leaving + p) * width,
                   block + ((p - begin) * places + q) * width, width);
    for (size_t p = 0; p < stops && a.hub && end == places; p++) {
        size_t steps[2][2] = {{leaving + p, places}, {leaving + places, p}};
        for (int k = 0; k < 2; k++) {
            memset(matrix + (steps[k][0] * size + steps[k][1]) * width, 0, width);
            memset(matrix + (steps[k][1] * size + steps[k][0]) * width, 0, width);
        }
    }
}

/* With a constant width, each copy of an entry is one instruction. */
void etsp_arrange_rows(etsp_arrangement arrangement, size_t width, int first, int rows,
                       const void *block, void *matrix) {
    if (width == 1) arrange(arrangement, 1, first, rows, block, matrix);
    else arrange(arrangement, 8, first, rows, block, matrix);
}

static int place_of(int point, const int *tour, int size) {
    int at = 0;
    while (at < size - 1 && tour[at] != point) at++;
    return at;
}

void etsp_undouble(const int *tour, int stops, int *order) {
    int size = 2 * stops, at = place_of(0, tour, size);
    int stride = tour[(at + 1) % size] == stops ? 2 : size - 2;
    for (int i = 0; i < stops; i++, at = (at + stride) % size) order[i] = tour[at];
}

void etsp_cut_open(const int *tour, int size, int anchor, int *rest) {
    int at = place_of(anchor, tour, size), after = size - 1 - at;
    ETSP_COPY(rest, tour + at + 1, after);
    ETSP_COPY(rest + after, tour, at);
}

static bool is_backwards(etsp_listing listing, int first, int last) {
    if (listing.directed) return false;
    if (listing.path && listing.start >= 0) return first != listing.start;
    if (listing.path && listing.end >= 0) return last != listing.end;
    return first > last;
}

void etsp_list(etsp_listing listing, const int *order, int count, int *listed) {
    int *low = listed, *high = listed + count - 1;
    if (listing.path) {
        ETSP_COPY(listed, order, count);
    } else {
        *low++ = listing.start;
        etsp_cut_open(order, count, listing.start, low);
    }
    if (low >= high || !is_backwards(listing, *low, *high)) return;
    for (; low < high; low++, high--) ETSP_SWAP(int, *low, *high);
}
