#include "recursive/cover.h"

/* mate[p] is the other end of the path at p. A point with no edge yet is its own. */
bool etsp_join_matchings(etsp_boundary inside, etsp_boundary outside, int segments, const int *ends,
                         int count, const int *points, uint8_t *mates, int *mate) {
    for (int k = 0; k < 2 * segments; k++) mate[ends[k]] = ends[k];
    for (int k = 0; k < inside.count; k++) mate[inside.points[k]] = inside.points[inside.mates[k]];
    for (int k = 0; k < outside.count; k++)
        mate[outside.points[k]] = outside.points[outside.mates[k]];
    for (int k = 0; k < segments; k++) {
        int a = mate[ends[2 * k]], b = mate[ends[2 * k + 1]];
        if (a == ends[2 * k + 1]) return false;
        mate[a] = b;
        mate[b] = a;
    }
    for (int k = 0; k < count; k++) {
        int place = 0;
        while (place < count - 1 && points[place] != mate[points[k]]) place++;
        mates[k] = (uint8_t)place;
    }
    return true;
}
