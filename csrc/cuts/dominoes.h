/* Dominoes, as in Letchford (2000) and Cook, Espinoza and Goycoolea (2007).
 *
 * Three paths between two faces, with no edge in common, part the points in three. The two smaller
 * parts A and B are a domino. The paths' length is 3 plus the surpluses of A, B and their union,
 * and those three sets make the edges between A and B odd. */
#ifndef ETSP_DOMINOES_H
#define ETSP_DOMINOES_H

#include "cuts/faces.h"

typedef struct {
    int faces[2];
    int weight;  /* the surpluses */
    int path[4]; /* path k is edges[path[k]] up to edges[path[k + 1]] */
} etsp_domino;

typedef struct {
    ETSP_ARRAY(etsp_domino) list;
    etsp_ints edges;
} etsp_dominoes;

/* The lightest domino of each pair of faces, up to the weight `heaviest`. From each face, it looks
 * at no more than the `breadth` nearest. */
void etsp_find_dominoes(etsp_dominoes *dominoes, etsp_context *context, const etsp_faces *faces,
                        int heaviest, int breadth);

#endif
