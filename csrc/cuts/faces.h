/* A planar part of an LP solution's support, and its faces.
 *
 * A cycle of faces, each next to the last across an edge, goes round a set of points. So light
 * cuts are short cycles in the graph of faces. Nothing here bears on whether a cut is valid. */
#ifndef ETSP_FACES_H
#define ETSP_FACES_H

#include "cuts/cuts.h"

/* Lengths in the graph of faces are whole numbers, of which this is an edge's value 1. */
enum { ETSP_UNIT_VALUE = 1 << 16 };

typedef struct {
    int begin, end;
} etsp_span;

typedef struct {
    etsp_graph graph; /* its points are the faces; shortest edges first */
    int *length;      /* of each of its edges */
    int *order;       /* the points, depth first in a spanning forest */
    etsp_span *below; /* for each edge: the part of `order` that hangs from it; often empty */
    double undrawn;   /* the share of the fractional edges that is left out */
} etsp_faces;

/* `positions` has two numbers for each point. They suggest the order of the edges around it. */
void etsp_find_faces(etsp_faces *faces, etsp_context *context, const etsp_graph *graph,
                     const double *values, const double *positions);

#endif
