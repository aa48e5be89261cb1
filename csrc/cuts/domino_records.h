/* Turning a cycle of faces into the record of a parity cut. */
#ifndef ETSP_DOMINO_RECORDS_H
#define ETSP_DOMINO_RECORDS_H

#include "cuts/dominoes.h"

typedef struct {
    etsp_expander expander;
    const double *values;
    const etsp_faces *faces;
    const etsp_dominoes *dominoes;
    etsp_ints *records, sets;
    ETSP_ARRAY(etsp_keyed) borders[2]; /* of the handle, and of a domino */
} etsp_domino_writer;

void etsp_domino_writer_init(etsp_domino_writer *writer, etsp_context *context,
                             const etsp_graph *graph, const double *values, const etsp_faces *faces,
                             const etsp_dominoes *dominoes, etsp_ints *records);

/* An etsp_cut_writer, for an etsp_domino_writer.
 * A term is an edge of the faces, or the number of those plus a domino. Writes the cut only if the
 * values violate it, those of the edges that were left out included, and returns whether it did. */
bool etsp_write_domino_cut(void *writer, const int *terms, int count);

#endif
