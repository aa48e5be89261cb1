#include "tables/layout.h"

#include "cuts/kept.h"
#include "support/bits.h"

typedef struct {
    int owner, value;
} pair;

typedef ETSP_ARRAY(pair) pairs;

typedef struct {
    etsp_context *context;
    const etsp_graph *graph;
    etsp_layout *layout;
    pairs incidences[ETSP_ITEM_KINDS]; /* edge, item */
    pairs parents;                     /* set, cut */
    pairs cut_parents;                 /* cut, cut */
    int *cut_item;                     /* of each cut in the list that is an item */
    etsp_ints first_incidence;         /* of each such item, and then of the next */
    const int *edge_of;                /* for each edge that the cuts are settled on, if they are */
    etsp_expander expander;
    ETSP_ARRAY(etsp_input) inputs;
    etsp_ints input_edges;
    etsp_numbering hashes;
    etsp_ints set_of_hash, leaving, leaving_start;
    ETSP_ARRAY(const int *) sets;
    ETSP_ARRAY(int64_t) set_price;
    bool *member;
    int *last_cut; /* one more than the last cut that each edge belongs to */
} builder;

/* Groups the values by owner, keeping their order. */
static int *group(etsp_context *context, const pairs *list, int owners, int **values) {
    int *start = ETSP_SCRATCH(context, int, owners + 2);
    *values = ETSP_SCRATCH(context, int, list->size);
    for (int k = 0; k < list->size; k++) start[list->at[k].owner + 2]++;
    for (int owner = 0; owner < owners; owner++) start[owner + 2] += start[owner + 1];
    for (int k = 0; k < list->size; k++)
        (*values)[start[list->at[k].owner + 1]++] = list->at[k].value;
    return start;
}

static void add_input(builder *b, int edge, etsp_input input) {
    ETSP_PUSH(&b->context->scratch, b->inputs, input);
    ETSP_PUSH(&b->context->scratch, b->input_edges, edge);
}

static void include_in_cut(builder *b, int edge, int cut) {
    if (b->last_cut[edge] == cut + 1) return;
    b->last_cut[edge] = cut + 1;
    ETSP_PUSH(&b->context->scratch, b->incidences[ETSP_CUT], (pair){edge, cut});
}

/* The item of a set, shared with an equal set that came earlier. */
static int set_item(builder *b, const int *set) {
    etsp_heap *heap = &b->context->scratch;
    uint64_t hash = 0;
    ETSP_EACH_MEMBER(point, set) {
        hash += etsp_mix((uint64_t)*point + 1);
        b->member[*point] = true;
    }
    int number = etsp_number(heap, &b->hashes, hash);
    if (number == b->set_of_hash.size) ETSP_PUSH(heap, b->set_of_hash, b->sets.size);
    int item = b->set_of_hash.at[number];
    bool known = item < b->sets.size && *b->sets.at[item] == *set;
    if (known)
        ETSP_EACH_MEMBER(point, b->sets.at[item]) known &= b->member[*point];
    if (!known) {
        item = b->sets.size;
        ETSP_PUSH(heap, b->sets, set);
        ETSP_PUSH(heap, b->set_price, 0);
        ETSP_EACH_MEMBER(point, set)
            ETSP_EACH_ARC(arc, b->graph, *point) {
                if (b->member[arc->to]) continue;
                ETSP_PUSH(heap, b->leaving, arc->edge);
                ETSP_PUSH(heap, b->incidences[ETSP_SET], (pair){arc->edge, item});
                add_input(b, arc->edge, (etsp_input){ETSP_SET, item, true});
            }
        ETSP_PUSH(heap, b->leaving_start, b->leaving.size);
    }
    ETSP_EACH_MEMBER(point, set) b->member[*point] = false;
    etsp_tick(b->context, 20 * (int64_t)*set);
    return item;
}

/* The edge that joins a set of two points, whose surplus is 1 just when it is not used; or -1. */
static int joining_edge(const builder *b, const int *set) {
    if (*set == 2)
        ETSP_EACH_ARC(arc, b->graph, set[1])
            if (arc->to == set[2]) return arc->edge;
    return -1;
}

static void add_odd_edge(builder *b, int edge, int item) {
    include_in_cut(b, edge, item);
    add_input(b, edge, (etsp_input){ETSP_CUT, item, true});
}

static void add_odd_edges(builder *b, const etsp_cuts *cuts, int place, int item) {
    if (cuts->kept) {
        ETSP_EACH_MEMBER(edge, etsp_kept_cut_at(cuts, place)->odd_edges)
            if (b->edge_of[*edge] >= 0) add_odd_edge(b, b->edge_of[*edge], item);
        return;
    }
    etsp_expander *x = &b->expander;
    etsp_expand(x, etsp_cut(cuts, place));
    for (int k = 0; k < x->count; k++)
        if (etsp_is_odd_edge(x, x->edges[k])) add_odd_edge(b, x->edges[k], item);
}

static void add_parity_cut(builder *b, const etsp_cuts *cuts, int place, int item) {
    const int *cut = etsp_cut(cuts, place);
    b->cut_item[place] = item;
    add_odd_edges(b, cuts, place, item);
    /* The cut stays open as long as any of its children or sets is. */
    ETSP_EACH_CHILD(child, cut) {
        int other = b->cut_item[*child];
        ETSP_PUSH(&b->context->scratch, b->cut_parents, (pair){other, item});
        for (int k = b->first_incidence.at[other]; k < b->first_incidence.at[other + 1]; k++)
            include_in_cut(b, b->incidences[ETSP_CUT].at[k].owner, item);
        etsp_tick(b->context,
                  2 * (int64_t)(b->first_incidence.at[other + 1] - b->first_incidence.at[other]));
    }
    ETSP_EACH_SET(set, cut) {
        int edge = joining_edge(b, set);
        if (edge >= 0) {
            include_in_cut(b, edge, item);
            add_input(b, edge, (etsp_input){ETSP_CUT, item, false});
            continue;
        }
        int child = set_item(b, set);
        ETSP_PUSH(&b->context->scratch, b->parents, (pair){child, item});
        for (int k = b->leaving_start.at[child]; k < b->leaving_start.at[child + 1]; k++)
            include_in_cut(b, b->leaving.at[k], item);
    }
    ETSP_PUSH(&b->context->scratch, b->first_incidence, b->incidences[ETSP_CUT].size);
}

static void add_cuts(builder *b, const etsp_duals *duals) {
    etsp_layout *layout = b->layout;
    etsp_expander_init(&b->expander, b->context, b->graph);
    if (duals->cuts->kept) b->edge_of = etsp_find_kept_edges(b->context, duals->cuts, b->graph);
    const bool *counts = etsp_cuts_that_count(b->context, duals);
    b->cut_item = ETSP_SCRATCH(b->context, int, duals->cuts->start.size);
    ETSP_PUSH(&b->context->scratch, b->first_incidence, 0);
    layout->cut_price = ETSP_SCRATCH(b->context, int64_t, duals->cuts->start.size);
    ETSP_PUSH(&b->context->scratch, b->leaving_start, 0);
    for (int c = 0; c < duals->cuts->start.size; c++) {
        const int *cut = etsp_cut(duals->cuts, c);
        int64_t price = duals->duals[b->graph->points + c];
        if (cut[1] == ETSP_TIGHT)
            ETSP_EACH_SET(set, cut) {
                int item = set_item(b, set);
                ETSP_PUSH(&b->context->scratch, layout->tight, item);
            }
        /* Leaving out a term only lowers the slack. */
        if (!counts[c] || !(cut[1] == ETSP_SUBTOUR || etsp_has_excess(cut))) continue;
        /* A row holds twice the count of a parity cut, once that of a nested one, and twice the
         * surplus of a set. */
        if (etsp_has_excess(cut)) {
            int item = layout->items[ETSP_CUT].count++;
            layout->cut_price[item] = (etsp_is_nested(cut) ? 2 : 4) * price;
            add_parity_cut(b, duals->cuts, c, item);
        } else {
            ETSP_EACH_SET(set, cut) {
                int item = set_item(b, set);
                b->set_price.at[item] += 2 * price;
            }
        }
    }
    layout->items[ETSP_SET].count = b->sets.size;
    layout->set_price = b->set_price.at;
}

/* Lists the items at each node, from the leaves up. */
static void list_presences(builder *b, etsp_items *items, const pairs *incidences,
                           const int *children) {
    etsp_context *context = b->context;
    int edges = b->graph->edges, *of_edge;
    const int *start = group(context, incidences, edges, &of_edge);
    int *total = ETSP_SCRATCH(context, int, items->count);
    for (int k = 0; k < incidences->size; k++) total[of_edge[k]]++;
    items->start = ETSP_SCRATCH(context, int, 2 * edges);
    ETSP_RESERVE(&context->scratch, items->presences, incidences->size);
    for (int k = 0; k < incidences->size; k++)
        items->presences.at[items->presences.size++] =
            (etsp_presence){of_edge[k], total[of_edge[k]] - 1};
    ETSP_COPY(items->start, start, edges + 1);
    for (int node = edges; node < 2 * edges - 1; node++) {
        const int *child = children + 2 * (node - edges);
        int i = items->start[child[0]], i_end = items->start[child[0] + 1];
        int j = items->start[child[1]], j_end = items->start[child[1] + 1];
        etsp_tick(context, 5 * (i_end - i + j_end - j));
        ETSP_RESERVE(&context->scratch, items->presences, i_end - i + j_end - j);
        etsp_presence *at = items->presences.at;
        while (i < i_end || j < j_end) {
            int left = i < i_end ? at[i].item : INT_MAX, right = j < j_end ? at[j].item : INT_MAX;
            etsp_presence next = left <= right ? at[i++] : at[j++];
            if (left == right) next.missing += at[j++].missing - total[left];
            else if (!next.missing) continue;
            at[items->presences.size++] = next;
        }
        items->start[node + 1] = items->presences.size;
    }
}

/* From the root down, an item takes the lowest free slot at the node where it closes. Every other
 * item that it will ever share a node with is either there too or is placed later. */
static void assign_slots(etsp_context *context, etsp_items *items, int nodes) {
    int *taken_at = ETSP_SCRATCH(context, int, items->count + 1), slots = 0;
    items->slot = ETSP_SCRATCH(context, int, items->count);
    for (int node = nodes - 1; node >= 0; node--) {
        int slot = 0;
        ETSP_EACH_PRESENCE(p, items, node)
            if (p->missing) taken_at[items->slot[p->item]] = node + 1;
        ETSP_EACH_PRESENCE(p, items, node) {
            if (p->missing) continue;
            while (taken_at[slot] == node + 1) slot++;
            items->slot[p->item] = slot++;
        }
        slots = ETSP_MAX(slots, slot);
    }
    items->words = etsp_words_for(slots);
}

int64_t etsp_raise_count(const etsp_layout *layout, uint64_t *counts, int cut) {
    int slot = layout->items[ETSP_CUT].slot[cut];
    etsp_flip_bit(counts, slot);
    return etsp_has_bit(counts, slot) ? 0 : etsp_carry(layout, counts, cut);
}

void etsp_lay_out(etsp_layout *layout, etsp_context *context, const etsp_table_task *task) {
    const etsp_graph *graph = task->thinned.graph;
    builder b = {.context = context, .graph = graph, .layout = layout};
    memset(layout, 0, sizeof *layout);
    b.member = ETSP_SCRATCH(context, bool, graph->points);
    b.last_cut = ETSP_SCRATCH(context, int, graph->edges);
    layout->items[ETSP_POINT].count = graph->points;
    for (int p = 0; p < graph->points; p++)
        ETSP_EACH_ARC(arc, graph, p)
            ETSP_PUSH(&context->scratch, b.incidences[ETSP_POINT], (pair){arc->edge, p});
    add_cuts(&b, task->duals);
    for (int kind = 0; kind < ETSP_ITEM_KINDS; kind++) {
        list_presences(&b, &layout->items[kind], &b.incidences[kind], task->children);
        assign_slots(context, &layout->items[kind], 2 * graph->edges - 1);
    }
    layout->parent_start = group(context, &b.parents, b.sets.size, &layout->parents);
    layout->cut_parent_start =
        group(context, &b.cut_parents, layout->items[ETSP_CUT].count, &layout->cut_parents);
    pairs by_edge = {0};
    int *order;
    for (int k = 0; k < b.inputs.size; k++)
        ETSP_PUSH(&context->scratch, by_edge, (pair){b.input_edges.at[k], k});
    layout->input_start = group(context, &by_edge, graph->edges, &order);
    layout->inputs = ETSP_SCRATCH(context, etsp_input, b.inputs.size);
    for (int k = 0; k < b.inputs.size; k++) layout->inputs[k] = b.inputs.at[order[k]];
}
