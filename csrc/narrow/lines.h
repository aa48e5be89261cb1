/* Rows and spokes, found in the weights alone: the pairs that leap over a point of a line.
 *
 * Take some but not all points, in an order. Let a tour go from p to q, and let c lie between them.
 * If it comes to c from a, it can instead join p to a and c to q. The line is *clean* if that
 * always gains, unless a is on the line, on q's side of c. In a shortest tour, a point that is
 * leapt over then has a neighbour on the line on either side. Now take a longest stretch of the
 * line that is covered by overlapping leaps. Its first point has its leap, and an edge from the
 * next point, which has nowhere else to go on that side. So has its last, and the stretch is a
 * cycle of its own.
 *
 * So no shortest tour has a leap in a clean line. Nothing needs to be exactly straight for that.
 *
 * The exchange may also *tie* where a is not on the line, as rounding makes it do for a distant
 * point. It still shortens the leap, and adds no other edge of the line. So if the lines with ties
 * share no point, take a shortest tour whose edges within them pass the fewest of their points. It
 * allows no such exchange, and so has no leap in any of them.
 *
 * That covers constraints too. A point with a fixed or a forbidden edge is left out of its line,
 * and is then just a point off the line at which the exchange ties. Only its own edges may still
 * leap. */
#ifndef ETSP_LINES_H
#define ETSP_LINES_H

#include "narrow/weights.h"

/* Lists the ends of those leaps, in scratch memory. A pair may come twice. The search begins at
 * points that lie between two of their first neighbours in `near`, and ends after about so much
 * work. */
etsp_status etsp_find_leaps(etsp_context *context, const etsp_weighing *weights,
                            const etsp_graph *near, int64_t most_work, etsp_ints *ends);

#endif
