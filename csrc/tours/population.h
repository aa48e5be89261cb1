/* Tours that share one table of edges, which counts how many of them use each. */
#ifndef ETSP_POPULATION_H
#define ETSP_POPULATION_H

#include "instance/costs.h"
#include "support/arrays.h"

typedef struct {
    int64_t cost;
    int ends; /* the exclusive or of the two */
    int uses;
} etsp_gene;

typedef struct {
    int *order;
    int *links; /* the two edges at each point, the lower number first */
    int64_t length;
} etsp_member;

typedef struct {
    etsp_context *context;
    const etsp_costs *costs;
    int n, size;
    etsp_member *members;
    ETSP_ARRAY(etsp_gene) edges;
    int *first;     /* for each point, a list of the edges of which it is the lower end */
    etsp_ints next; /* for each edge; a list ends at -1 */
    /* With u the uses of an edge, the population's entropy is a constant less the sum of u log u,
     * over its size. Here is how that term grows from each u to the next. */
    double *crowding;
} etsp_population;

/* With room for so many members, in scratch memory. */
void etsp_population_init(etsp_population *population, etsp_context *context,
                          const etsp_costs *costs, int room);
void etsp_add_member(etsp_population *population, const int *tour);
void etsp_replace_member(etsp_population *population, etsp_member *member, const int *tour);

/* The number of an edge, which is added to the table if it is new. */
int etsp_edge_number(etsp_population *population, int p, int q);

/* Summed over the edges, for each member. It is 0 when all are the same tour. */
double etsp_entropy(const etsp_population *population);

static inline int etsp_across(const etsp_population *population, int edge, int point) {
    return population->edges.at[edge].ends ^ point;
}

#endif
