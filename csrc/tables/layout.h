/* Where things live in a state.
 *
 * Three kinds of item are open at a node if some but not all of their edges are inside it: points,
 * the sets of priced cuts, and priced parity cuts. Each item keeps one slot in all the nodes where
 * it is open, so a join works on whole words and never renumbers.
 *
 * A set counts its leaving edges, and a parity cut counts its odd edges and its sets' surpluses.
 * Every tour brings a set to 2 + 2k and a parity cut to 1 + 2k, and pays k times the item's price
 * as slack. So as soon as a count passes 2, or 1, it is lowered by 2 and the price is paid. A
 * nested cut is a parity cut here, which also counts the k of its children.
 */
#ifndef ETSP_LAYOUT_H
#define ETSP_LAYOUT_H

#include "tables/tables.h"

enum { ETSP_POINT, ETSP_SET, ETSP_CUT, ETSP_ITEM_KINDS };

typedef struct {
    int item;
    int missing; /* its edges outside the node; at 0 the item closes here */
} etsp_presence;

typedef struct {
    int count, words;
    int *slot;
    int *start; /* node k has presences[start[k]] up to presences[start[k + 1]] */
    ETSP_ARRAY(etsp_presence) presences; /* the items that are open in a child, by number */
} etsp_items;

/* An edge adds 1 to an item's count when it is used, or when it is not. */
typedef struct {
    int kind, item;
    bool when_used;
} etsp_input;

typedef struct {
    etsp_items items[ETSP_ITEM_KINDS];
    int64_t *set_price, *cut_price;
    etsp_ints tight;                     /* the sets that a decision allows no surplus */
    int *parent_start, *parents;         /* the parity cuts that each set is in */
    int *cut_parent_start, *cut_parents; /* the nested cuts that each cut is a child of */
    int *input_start;                    /* for each edge */
    etsp_input *inputs;
} etsp_layout;

#define ETSP_EACH_PRESENCE(presence, items, node)                                                  \
    for (const etsp_presence *presence = (items)->presences.at + (items)->start[node],             \
                             *presence##_end = (items)->presences.at + (items)->start[(node) + 1]; \
         presence < presence##_end; presence++)

/* Adds 1 to a cut's count, which is a bit in `counts`. Returns the slack that this pays. */
int64_t etsp_raise_count(const etsp_layout *layout, uint64_t *counts, int cut);

/* The count of this cut has passed 1, and has been lowered by 2. Returns the slack that this pays.
 */
static inline int64_t etsp_carry(const etsp_layout *layout, uint64_t *counts, int cut) {
    int64_t slack = layout->cut_price[cut];
    for (int k = layout->cut_parent_start[cut]; k < layout->cut_parent_start[cut + 1]; k++)
        slack += etsp_raise_count(layout, counts, layout->cut_parents[k]);
    return slack;
}

void etsp_lay_out(etsp_layout *layout, etsp_context *context, const etsp_table_task *task);

#endif
