#include "tours/child.h"

enum { NO_EDGE = -1 };
/* Points from each end of a segment. A patch is sought no further, so that its time does not grow
 * with the instance. Two long subtours run side by side in many places, so little is lost. */
enum { PATCH_REACH = 400 };

void etsp_child_init(etsp_child *c, etsp_population *all, etsp_candidates candidates) {
    etsp_context *context = all->context;
    *c = (etsp_child){.population = all, .candidates = candidates};
    c->place = ETSP_SCRATCH(context, int, all->n);
    c->spare = ETSP_SCRATCH(context, int, all->n);
    c->cuts = ETSP_SCRATCH(context, etsp_keyed, 2 * all->n);
    c->subtour_of = ETSP_SCRATCH(context, int, all->n);
    c->sizes = ETSP_SCRATCH(context, int, all->n);
}

void etsp_choose_parent(etsp_child *c, etsp_member *parent) {
    c->placed &= c->parent == parent;
    c->parent = parent;
}

static inline void relink(int *links, int old, int fresh) {
    int other = links[0] ^ links[1] ^ old;
    links[0] = ETSP_MIN(other, fresh);
    links[1] = ETSP_MAX(other, fresh);
}

static inline void enact(etsp_child *c, const etsp_change *change, int sign) {
    for (int side = 0; side < 2; side++)
        relink(c->parent->links + 2 * change->ends[side], sign > 0 ? NO_EDGE : change->edge,
               sign > 0 ? change->edge : NO_EDGE);
    c->population->edges.at[change->edge].uses += sign;
}

static inline void change_edge(etsp_child *c, int point, int edge, int sign) {
    etsp_population *all = c->population;
    const etsp_gene *gene = all->edges.at + edge;
    etsp_change change = {{point, gene->ends ^ point}, edge, sign};
    ETSP_PUSH(&all->context->scratch, c->changes, change);
    c->gain -= sign * gene->cost;
    c->crowding += sign * all->crowding[gene->uses - (sign < 0)];
    enact(c, &change, sign);
}

bool etsp_apply_cycle(etsp_child *c, const etsp_step *steps, int length) {
    c->population->context->work += 25 * length;
    for (int k = 0; k < length; k++)
        if (etsp_has_edge(c, steps[k].point, steps[k].edge) == (k & 1)) return false;
    for (int k = 0; k < length; k += 2) change_edge(c, steps[k].point, steps[k].edge, -1);
    for (int k = 1; k < length; k += 2) change_edge(c, steps[k].point, steps[k].edge, 1);
    return true;
}

static inline int wrapped(int place, int n) {
    return place < 0 ? place + n : place < n ? place : place - n;
}

static void cut_into_segments(etsp_child *c) {
    int n = c->population->n, count = 0;
    if (!c->placed) {
        for (int i = 0; i < n; i++) c->place[c->parent->order[i]] = i;
        c->population->context->work += n;
        c->placed = true;
    }
    for (int k = 0; k < c->changes.size; k++) {
        const etsp_change *change = c->changes.at + k;
        if (change->sign > 0) continue;
        int i = c->place[change->ends[0]], j = c->place[change->ends[1]];
        /* A patch may remove an edge that was only just added, and so is not in the order. */
        if (wrapped(i + 1, n) == j) c->cuts[count++] = (etsp_keyed){i, 0};
        else if (wrapped(j + 1, n) == i) c->cuts[count++] = (etsp_keyed){j, 0};
    }
    for (int k = 0; k < count; k++) c->cuts[k].index = k;
    etsp_sort(c->cuts, count);
    c->segments = 0;
    for (int k = 0; k < count; k++)
        if (!k || c->cuts[k].key != c->cuts[k - 1].key) c->cuts[c->segments++] = c->cuts[k];
    c->population->context->work += 60 * count;
}

static inline int segment_at(const etsp_child *c, int place) {
    int low = 0;
    for (int count = c->segments; count > 1; count -= count / 2)
        low += c->cuts[low + count / 2 - 1].key < place ? count / 2 : 0;
    return c->cuts[low].key < place ? 0 : low;
}

static inline int size_of(const etsp_child *c, int segment) {
    int64_t before =
        segment ? c->cuts[segment - 1].key : c->cuts[c->segments - 1].key - c->population->n;
    return (int)(c->cuts[segment].key - before);
}

static inline int first_place(const etsp_child *c, int segment) {
    return wrapped((int)c->cuts[segment ? segment - 1 : c->segments - 1].key + 1, c->population->n);
}

/* A walk along the child, a segment at a time. */
typedef struct {
    int segment, direction;
    int edge; /* by which it came in */
} cursor;

static cursor enter_forwards(const etsp_child *c, int segment) {
    const etsp_population *all = c->population;
    int place = first_place(c, segment), point = c->parent->order[place];
    const int *links = c->parent->links + 2 * point;
    int inner = c->parent->order[wrapped(place + 1, all->n)];
    return (cursor){segment, 1, links[etsp_across(all, links[0], point) == inner]};
}

static cursor advance(const etsp_child *c, cursor at) {
    const etsp_population *all = c->population;
    const int *order = c->parent->order;
    int place = at.direction > 0 ? (int)c->cuts[at.segment].key : first_place(c, at.segment);
    int point = order[place];
    const int *links = c->parent->links + 2 * point;
    int edge = links[0] ^ links[1] ^ at.edge;
    if (size_of(c, at.segment) > 1) {
        int inner = order[wrapped(place - at.direction, all->n)];
        edge = links[etsp_across(all, links[0], point) == inner];
    }
    place = c->place[etsp_across(all, edge, point)];
    int segment = segment_at(c, place);
    return (cursor){segment, place == first_place(c, segment) ? 1 : -1, edge};
}

void etsp_find_subtours(etsp_child *c) {
    cut_into_segments(c);
    for (int s = 0; s < c->segments; s++) c->subtour_of[s] = -1;
    c->subtours = 0;
    for (int s = 0; s < c->segments; s++) {
        if (c->subtour_of[s] >= 0) continue;
        int size = 0;
        for (cursor at = enter_forwards(c, s); c->subtour_of[at.segment] < 0; at = advance(c, at)) {
            c->subtour_of[at.segment] = c->subtours;
            size += size_of(c, at.segment);
        }
        c->sizes[c->subtours++] = size;
    }
}

int etsp_subtour_at(const etsp_child *c, int point) {
    return c->subtour_of[segment_at(c, c->place[point])];
}

int etsp_smallest_subtour(const etsp_child *c) {
    int smallest = 0;
    for (int t = 1; t < c->subtours; t++)
        if (c->sizes[t] < c->sizes[smallest]) smallest = t;
    return smallest;
}

/* The place after `k` in a segment, of those that are within `reach` of an end. */
static inline int next_near_an_end(int k, int size, int reach) {
    return k + 1 == reach ? ETSP_MAX(reach, size - reach) : k + 1;
}

int etsp_list_subtour(const etsp_child *c, int subtour, int reach, int *points) {
    int n = c->population->n, count = 0;
    for (int s = 0; s < c->segments; s++) {
        if (c->subtour_of[s] != subtour) continue;
        int first = first_place(c, s), size = size_of(c, s);
        for (int k = 0; k < size; k = next_near_an_end(k, size, reach))
            points[count++] = c->parent->order[wrapped(first + k, n)];
    }
    c->population->context->work += c->segments + count;
    return count;
}

typedef struct {
    int64_t cost;
    int inside, outside; /* the ends of one new edge */
    int edges[2];        /* the old ones at those */
} patch;

static inline void try_patch(const etsp_child *c, int p, const etsp_candidate *near, patch *best) {
    const etsp_population *all = c->population;
    const int *here = c->parent->links + 2 * p, *there = c->parent->links + 2 * near->point;
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++) {
            const etsp_gene *a = all->edges.at + here[i], *b = all->edges.at + there[j];
            int64_t cost = near->cost - a->cost - b->cost;
            /* A patch is also met from its other new edge, so only the cheaper of the two counts.
             */
            if (cost + near->cost >= best->cost) continue;
            cost += etsp_cost(all->costs, a->ends ^ p, b->ends ^ near->point);
            all->context->work += etsp_cost_work(all->costs);
            if (cost < best->cost) *best = (patch){cost, p, near->point, {here[i], there[j]}};
        }
    all->context->work += 30;
}

static void search_segment(const etsp_child *c, int segment, patch *best) {
    int n = c->population->n, first = first_place(c, segment), size = size_of(c, segment);
    for (int k = 0; k < size; k = next_near_an_end(k, size, PATCH_REACH)) {
        int p = c->parent->order[wrapped(first + k, n)];
        for (const etsp_candidate *near = etsp_candidates_of(c->candidates, p); near->point >= 0;
             near++) {
            int place = c->place[near->point], along = place - first;
            if (along + (along < 0 ? n : 0) < size) continue;
            if (c->subtour_of[segment_at(c, place)] != c->subtour_of[segment])
                try_patch(c, p, near, best);
        }
    }
    c->population->context->work +=
        ETSP_MIN(size, 2 * PATCH_REACH) * (8 + 3 * c->candidates.breadth);
}

bool etsp_patch(etsp_child *c, int64_t least_gain, int largest) {
    etsp_population *all = c->population;
    for (; c->subtours > 1; c->subtours--) {
        int smallest = etsp_smallest_subtour(c), last = c->subtours - 1;
        if (c->sizes[smallest] > largest || etsp_should_stop(all->context, 3 * c->segments))
            return false;
        patch best = {c->gain - least_gain, -1, -1, {0, 0}};
        for (int s = 0; s < c->segments; s++)
            if (c->subtour_of[s] == smallest) search_segment(c, s, &best);
        if (best.inside < 0) return false;
        int p = etsp_across(all, best.edges[0], best.inside);
        int q = etsp_across(all, best.edges[1], best.outside);
        change_edge(c, p, best.edges[0], -1);
        change_edge(c, q, best.edges[1], -1);
        change_edge(c, p, etsp_edge_number(all, p, q), 1);
        change_edge(c, best.inside, etsp_edge_number(all, best.inside, best.outside), 1);
        int joined = etsp_subtour_at(c, q);
        c->sizes[joined] += c->sizes[smallest];
        c->sizes[smallest] = c->sizes[last];
        for (int s = 0; s < c->segments; s++) {
            if (c->subtour_of[s] == smallest) c->subtour_of[s] = joined;
            if (c->subtour_of[s] == last) c->subtour_of[s] = smallest;
        }
    }
    return true;
}

static void end_trial(etsp_child *c) {
    c->changes.size = 0;
    c->gain = 0;
    c->crowding = 0;
}

/* The longest segment stays where it is. */
void etsp_keep_child(etsp_child *c) {
    int n = c->population->n, *order = c->parent->order, longest = 0, moved = 0;
    cut_into_segments(c);
    for (int s = 1; s < c->segments; s++)
        if (size_of(c, s) > size_of(c, longest)) longest = s;
    for (cursor at = advance(c, enter_forwards(c, longest)); at.segment != longest;
         at = advance(c, at)) {
        int size = size_of(c, at.segment), first = first_place(c, at.segment);
        int run = ETSP_MIN(size, n - first), *copy = c->spare + moved;
        ETSP_COPY(copy, order + first, run);
        ETSP_COPY(copy + run, order, size - run);
        for (int k = 0; at.direction < 0 && k < size / 2; k++)
            ETSP_SWAP(int, copy[k], copy[size - 1 - k]);
        moved += size;
    }
    int start = wrapped((int)c->cuts[longest].key + 1, n), run = ETSP_MIN(moved, n - start);
    ETSP_COPY(order + start, c->spare, run);
    ETSP_COPY(order, c->spare + run, moved - run);
    for (int i = start; i < start + run; i++) c->place[order[i]] = i;
    for (int i = 0; i < moved - run; i++) c->place[order[i]] = i;
    c->parent->length -= c->gain;
    c->population->context->work += moved;
    end_trial(c);
}

void etsp_drop_child(etsp_child *c) {
    for (int k = c->changes.size - 1; k >= 0; k--)
        enact(c, c->changes.at + k, -c->changes.at[k].sign);
    end_trial(c);
}
