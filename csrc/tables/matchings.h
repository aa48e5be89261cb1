/* Perfect matchings of path ends, and Reduce.
 *
 * A matching is packed one byte to an end: the name of that end's mate. Ends are listed in
 * ascending order of their names, so equal matchings are equal arrays.
 */
#ifndef ETSP_MATCHINGS_H
#define ETSP_MATCHINGS_H

#include "tables/basis.h"

enum { ETSP_MOST_ENDS = 256 }; /* the name of an end is a byte */
enum {
    ETSP_MOST_REDUCED_ENDS = 32
}; /* the rows then take 128 MiB, and two more ends quadruple that */

/* The share of the rank from which a set of matchings is worth reducing. Fewer are seldom
 * dependent. */
#define ETSP_REDUCE_FILL 0.25

/* Whether the union of two matchings of the ends 0 to ends - 1 is one cycle. */
bool etsp_fits(int ends, const uint8_t *a, const uint8_t *b);

/* For use inside a guard. Given `count` matchings of the ends with the given names, cheapest first,
 * sets keep[] so that every completion's first fit is kept. Keeps at most 2^(k/2 - 1), where k is
 * the number of ends whose mate varies. Keeps all if k is above `most_ends`, or if count is below
 * `fill` times that rank, where Reduce would find little. */
void etsp_reduce(etsp_basis *basis, int ends, const uint8_t *names, int count,
                 const uint8_t *const *matchings, int most_ends, double fill, bool *keep);

/* The same for `count` matchings of the ends 0 to ends - 1, which follow each other in memory. */
etsp_status etsp_reduce_matchings(etsp_context *context, int ends, int count,
                                  const uint8_t *matchings, double fill, bool *keep);

#endif
