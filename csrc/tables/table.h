/* The states of one node, and what a whole run shares. Private to this folder. */
#ifndef ETSP_TABLE_H
#define ETSP_TABLE_H

#include "support/bits.h"
#include "tables/hierarchy.h"
#include "tables/layout.h"
#include "tables/matchings.h"

enum { ETSP_MOST_POINT_WORDS = ETSP_MOST_ENDS / 64 };
/* An end arc is a path's last edge, as its place among the arcs of that end. For doubled points, a
 * path that ends with a stop's own edge has the edge before that, as ETSP_TWIN_ARC plus its place
 * at the stop's other point. If there is none, it has ETSP_NO_ARC. */
enum { ETSP_UNKNOWN_ARC = 126, ETSP_TWIN_ARC = 128, ETSP_NO_ARC = 255 };

/* Budgets are cut down to this, so that a sum over a whole boundary cannot overflow. */
#define ETSP_LARGEST_BUDGET ((int64_t)1 << 52)

/* The floor of a table that lacks nothing. */
#define ETSP_WHOLE (2 * ETSP_LARGEST_BUDGET)

/* The states in the two children that a state came from. In a leaf, from[0] is 1 if the edge is
 * used. */
typedef struct {
    int from[2];
} etsp_origin;

/* A state is this header and then words:
 *   the counts of the sets that are 1, of those that are 2, and of the parity cuts that are 1;
 *   the marks of tables/moves.h;
 *   the key: the points of degree 1, those of degree 2, and the packed matching;
 *   the end arcs: for each path end, which of its arcs the path leaves by. */
typedef struct {
    int64_t cost; /* with ties broken as in the exchanges */
    int64_t slack;
    int64_t rank; /* in a regional pass its slack; else a bound on that of every tour with it */
    etsp_origin origin;
    uint64_t words[];
} etsp_state;

/* What tables/lookahead.h needs of a table. It outlasts the states. */
typedef struct {
    uint64_t *rows; /* for each state: its degrees, and its slack above the least */
    int size;
    int64_t floor;
} etsp_outline;

/* A state's hash for each node that a join looks ahead to. */
enum { ETSP_MOST_NEIGHBOURS = 4 };
typedef struct {
    uint32_t of[ETSP_MOST_NEIGHBOURS];
} etsp_hashes;

typedef struct {
    char *states;     /* NULL while the table is still to be filled, and once it is not needed */
    int first_origin; /* in the run's list */
    int size, capacity;
    size_t stride;
    int end_words, most_ends;
    int covered;         /* points that are no longer on the boundary */
    int64_t floor;       /* every state with less slack is here, if an optimal tour has it */
    int64_t least_slack; /* of the states, or the floor if that is less */
    etsp_outline outline;
} etsp_table;

/* What a join's scan reads of a state of the smaller table. */
typedef struct {
    int64_t slack, least; /* the second with its share of the completion bound */
    uint64_t degrees;     /* as tables/sieve.h has them */
    int index, end;       /* of the state, and of its group among the partners */
    etsp_hashes hashes;
} etsp_partner;

/* The edges into which tables/moves.h may move a stretch with two given ends. */
typedef struct {
    etsp_keyed *by_detour; /* the last has a detour that no stretch can pay */
    int64_t complete_to;   /* no other edge takes it in for less */
} etsp_targets;

typedef struct {
    etsp_context *context;
    const etsp_table_task *task;
    const etsp_graph *graph;
    etsp_table_result *result;
    bool *used;
    etsp_layout layout;
    int point_words, set_words, cut_words;
    int edge_words; /* of the marks; 0 without them */
    int key_start;  /* among a state's words */
    etsp_table *tables;
    etsp_tree tree;
    bool *above;     /* the current node and its ancestors */
    int64_t outside; /* the least slack of their siblings, summed */
    int room;        /* for the states of one table, in this pass */
    bool regional;   /* whether a table that outgrows it lowers only its own floor */
    int joins;       /* made so far, to mark with */
    int64_t budget, last_work;
    int point_at[ETSP_MOST_ENDS], *set_at, *cut_at; /* the item in each slot at the current node */
    etsp_prover *prover;
    int64_t *pair_start;     /* for each point, into `verdicts` */
    unsigned char *verdicts; /* on each pair of arcs: 0 unknown, 1 possible, 2 refuted */
    etsp_targets *targets;   /* for each pair of points */
    uint64_t *inside;        /* the edges of each node */
    etsp_basis basis;
    ETSP_ARRAY(etsp_origin) origins; /* of every finished state */
    /* Working memory of one join. */
    ETSP_ARRAY(etsp_keyed) keyed, detours;
    etsp_ints cells, groups, links, marks;
    ETSP_ARRAY(etsp_partner) partners;
    etsp_words masks;
    uint64_t *tight; /* the slots of the tight sets */
    ETSP_ARRAY(const uint8_t *) matchings;
    ETSP_ARRAY(bool) keep;
    ETSP_ARRAY(uint8_t) excesses;
} etsp_run;

static inline etsp_state *etsp_state_at(const etsp_table *table, int index) {
    ETSP_ASSERT(table->states && index >= 0 && index <= table->capacity);
    return (etsp_state *)(table->states + (size_t)index * table->stride);
}

/* The points of degree 1; those of degree 2 and the matching follow. */
static inline uint64_t *etsp_key_of(const etsp_run *run, const etsp_state *state) {
    return (uint64_t *)state->words + run->key_start;
}

static inline uint8_t *etsp_mates_of(const etsp_run *run, const etsp_state *state) {
    return (uint8_t *)(etsp_key_of(run, state) + 2 * run->point_words);
}

/* The degrees settle whether a count is 1, so only a count of 2 can differ. */
static inline bool etsp_alike_on_tight_sets(const etsp_run *run, const etsp_state *a,
                                            const etsp_state *b) {
    for (int w = 0; run->layout.tight.size && w < run->set_words; w++)
        if ((a->words[run->set_words + w] ^ b->words[run->set_words + w]) & run->tight[w])
            return false;
    return true;
}

static inline uint64_t etsp_hash_words(const uint64_t *words, int count) {
    uint64_t hash = 0;
    for (int w = 0; w < count; w++) hash = (hash ^ words[w] ^ (hash >> 29)) * 0x9e3779b97f4a7c15u;
    return hash ^ (hash >> 32);
}

static inline const int *etsp_children_of(const etsp_run *run, int node) {
    return run->task->children + 2 * (node - run->graph->edges);
}

static inline int etsp_sibling_of(const etsp_run *run, int node) {
    const int *children = etsp_children_of(run, run->tree.parent[node]);
    return children[children[0] == node];
}

/* Empties a working array and gives it room for `count` elements. */
#define ETSP_WORKSPACE(run, array, count)                                                \
    ((run)->array.size = 0, ETSP_RESERVE(&(run)->context->scratch, (run)->array, count), \
     (run)->array.at)

void etsp_table_init(etsp_run *run, etsp_table *table, int most_ends, int capacity);

/* A hash table over run->cells, for numbering states by part of their key. Cells hold -1 or a
 * state's index. Returns the mask of a cell number. */
uint64_t etsp_clear_cells(etsp_run *run, int entries);

/* Removes the states that are not marked, keeping the order. */
void etsp_table_keep(etsp_table *table, const bool *keep);

/* Keeps the `count` states of least rank. Returns the least among those dropped. */
int64_t etsp_table_truncate(etsp_run *run, etsp_table *table, int count);

/* Runs Reduce on each group of states with the same degrees. */
void etsp_table_reduce(etsp_run *run, etsp_table *table);

#endif
