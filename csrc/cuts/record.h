/* Inequalities that every tour satisfies.
 *
 * For a set S that holds some but not all points, a tour has at most |S| - 1 edges inside S. The
 * shortfall is the set's *surplus*: a whole number that is never negative, and equal to half of
 * (edges that leave S) - 2.
 *
 * A subtour cut (Dantzig, Fulkerson and Johnson, 1954) says that one set's surplus is at least 0.
 *
 * A parity cut has a handle H, and sets whose values |S| - 1 add up to an odd number. Call an edge
 * *odd* if [it leaves H] + [the number of the sets that it lies inside] is odd. A tour leaves H an
 * even number of times, so its odd edges and the sets' surpluses add up to an odd number, and so to
 * at least 1. Blossoms, combs and domino-parity inequalities (Letchford, 2000) all have this
 * form. They are {0, 1/2}-cuts in the sense of Caprara and Fischetti (1996).
 *
 * A star cut (Fleischmann, 1988) has h nested handles, and an odd number t of disjoint teeth, each
 * of which every handle divides. A tooth's *weight* is at least the number of handles that divide
 * it in any one way. The handles' surpluses and the teeth's weighted surpluses add up to at least
 * h (t - 1) / 2. For let u teeth have no edge of the tour inside them that leaves some handle. That
 * handle is left at least t - u times, and an even number, so its surplus is at least
 * (t - 1) / 2 - u. And each way of dividing a tooth without such an edge adds 1 to its surplus.
 * The path inequalities of Cornuejols, Fonlupt and Naddef (1985) are stars.
 *
 * The left side of a parity cut is odd in every tour, so half of what it has above 1 is a whole
 * number too: the cut's *excess*. A *nested* cut is a parity cut that also has *children*, which
 * are earlier parity or nested cuts. Their excesses count as the sets' surpluses do. That makes it
 * a {0, 1/2}-cut of a higher rank. even.h says which of its edges are odd.
 *
 * A *decision* holds only in one branch of the search. It says that one set is *tight*, with a
 * surplus of 0, or *loose*, with a surplus of at least 1.
 *
 * In a row, a set stands for twice its surplus, and an odd edge counts 2. But the row of a
 * nested cut is its even form.
 */
#ifndef ETSP_RECORD_H
#define ETSP_RECORD_H

#include "support/arrays.h"

typedef enum {
    ETSP_SUBTOUR,
    ETSP_PARITY,
    ETSP_TIGHT,
    ETSP_LOOSE,
    ETSP_STAR,
    ETSP_NESTED_CUT
} etsp_cut_kind;

/* A cut is a record of integers: its length, its code, and then parts. The code is its kind, plus
 * ETSP_KIND_CODES times a parameter: a star's number of handles, or a nested cut's number of
 * children. Those end the record, as their places in the list of cuts. A part is its
 * size and then its points. The first part is the handle, which only a parity or nested cut has
 * points in. The sets of a star are its handles, smallest first, and then each tooth as many times
 * as its weight. Certificates and checkpoints hold the codes, so a new kind takes the next number.
 */
enum { ETSP_KIND_CODES = 256 };

static inline int etsp_cut_code(etsp_cut_kind kind, int parameter) {
    return (int)kind + ETSP_KIND_CODES * parameter;
}
static inline int etsp_cut_kind_of(const int *cut) { return cut[1] % ETSP_KIND_CODES; }
static inline int etsp_cut_parameter(const int *cut) { return cut[1] / ETSP_KIND_CODES; }
static inline int etsp_cut_length(const int *cut) { return cut[0]; }
static inline bool etsp_is_parity(const int *cut) { return cut[1] == ETSP_PARITY; }
static inline bool etsp_is_nested(const int *cut) {
    return etsp_cut_kind_of(cut) == ETSP_NESTED_CUT;
}
/* Whether a nested cut can have it as a child. */
static inline bool etsp_has_excess(const int *cut) {
    return etsp_is_parity(cut) || etsp_is_nested(cut);
}
static inline int etsp_count_children(const int *cut) {
    return etsp_is_nested(cut) ? etsp_cut_parameter(cut) : 0;
}
static inline const int *etsp_children(const int *cut) {
    return cut + cut[0] - etsp_count_children(cut);
}
static inline bool etsp_is_decision(const int *cut) {
    return cut[1] == ETSP_TIGHT || cut[1] == ETSP_LOOSE;
}
/* Every row is a lower limit, so that of a tight set is turned round. */
static inline int etsp_cut_sign(const int *cut) { return cut[1] == ETSP_TIGHT ? -1 : 1; }
static inline const int *etsp_handle(const int *cut) { return cut + 2; }

#define ETSP_EACH_SET(set, cut)                                                                   \
    for (const int *set = (cut) + 3 + (cut)[2], *set##_end = etsp_children(cut); set < set##_end; \
         set += 1 + *set)
#define ETSP_EACH_CHILD(child, cut) \
    for (const int *child = etsp_children(cut); child < (cut) + (cut)[0]; child++)
#define ETSP_EACH_MEMBER(member, part) \
    for (const int *member = (part) + 1; member <= (part) + *(part); member++)

static inline bool etsp_is_copy(const int *set, const int *other) {
    return *set == *other && !memcmp(set, other, (size_t)(1 + *set) * sizeof *set);
}

/* Appends the record of a subtour cut, all but its points. Those must follow. */
static inline void etsp_begin_subtour(etsp_heap *heap, etsp_ints *records, int size) {
    int header[4] = {size + 4, ETSP_SUBTOUR, 0, size};
    ETSP_APPEND(heap, *records, header, 4);
}

/* A small set is written by the edges inside it, a large one by the edges that leave it. */
static inline bool etsp_written_inside(const int *set) { return *set <= 8; }

#endif
