/* Star cuts from combs that are nearly tight, in the manner of Naddef and Thienel (2002).
 *
 * Along a row of points, many combs with one tooth are tight at once. Each charges the tooth's
 * surplus, and a star charges it only once. So a comb's teeth are made as long as they can be, and
 * its handle is moved along them. */
#include <math.h>

#include "cuts/separate.h"
#include "cuts/shrink.h"

#define LOOSEST_COMB 0.4    /* in the units of its row */
#define LEAST_VIOLATION 0.1 /* times the root of the number of handles */
#define NOISE 0.04          /* on the value across a border */
enum { MOST_HANDLES = 128, LONGEST_GROWTH = 400 };

/* Border b of a tooth has its first b points inside the handle. */
typedef struct {
    int begin, count; /* in `members`, `rise` and `cheapest` */
    double crossing;  /* the value of the edges that leave it */
} tooth;

typedef struct {
    etsp_context *context;
    const etsp_graph *graph;
    const double *values;
    etsp_expander expander;
    etsp_frontier frontier;
    bool *in_handle, *worn;
    int *owner; /* one more than the tooth of each point, or 0 */
    ETSP_ARRAY(tooth) teeth;
    ETSP_ARRAY(etsp_keyed) sets;
    int *members, size, read; /* the first `read` are the teeth as the comb has them */
    int *moved, *level;
    double *degree, *rise; /* of the value that leaves the handle, at each border */
    double *total;         /* of the rises of the cheapest borders */
    etsp_keyed *cheapest;
    etsp_ints *records;
} finder;

static double value_to(const finder *f, int point, int owner) {
    double total = 0;
    ETSP_EACH_ARC(arc, f->graph, point)
        total += (f->owner[arc->to] == owner) * f->values[arc->edge];
    return total;
}

static double value_across(const finder *f, int point) {
    double total = 0;
    ETSP_EACH_ARC(arc, f->graph, point)
        total += (f->in_handle[arc->to] != f->in_handle[point]) * f->values[arc->edge];
    return total;
}

/* The teeth are the largest sets that the handle divides, as far as they are disjoint. */
static void read_teeth(finder *f, const int *cut) {
    etsp_heap *heap = &f->context->scratch;
    f->sets.size = f->teeth.size = f->size = 0;
    ETSP_EACH_SET(set, cut) ETSP_PUSH(heap, f->sets, (etsp_keyed){-*set, (int)(set - cut)});
    etsp_sort(f->sets.at, f->sets.size);
    for (int k = 0; k < f->sets.size; k++) {
        const int *set = cut + f->sets.at[k].index;
        int inside = 0, taken = 0;
        ETSP_EACH_MEMBER(point, set) {
            inside += f->in_handle[*point];
            taken |= f->owner[*point];
        }
        if (taken || inside == 0 || inside == *set) continue;
        tooth made = {f->size, *set, 0};
        ETSP_EACH_MEMBER(point, set) {
            made.crossing += f->degree[*point] - 2 * value_to(f, *point, f->teeth.size + 1);
            f->owner[f->members[f->size++] = *point] = f->teeth.size + 1;
        }
        ETSP_PUSH(heap, f->teeth, made);
    }
}

static void clear_frontier(finder *f, const int *taken, int count) {
    etsp_frontier *frontier = &f->frontier;
    for (; frontier->size; frontier->size--) {
        int point = frontier->heap[frontier->size];
        frontier->attachment[point] = frontier->place[point] = 0;
    }
    for (int k = 0; k < count; k++) frontier->attachment[taken[k]] = 0;
    etsp_tick(f->context, 100 * count);
}

/* Adds points while that leaves the surplus as it is. The tooth moves to the end of `members`. */
static void lengthen(finder *f, int number) {
    tooth *t = &f->teeth.at[number];
    int *members = ETSP_COPY(f->members + f->size, f->members + t->begin, t->count);
    int first = t->count, count = first;
    double crossing = t->crossing, least = crossing, attachment;
    for (int done = 0; crossing < least + 2 && count < first + LONGEST_GROWTH; count++) {
        for (; done < count; done++)
            ETSP_EACH_ARC(arc, f->graph, members[done])
                if (!f->owner[arc->to] && f->values[arc->edge] > 0)
                    etsp_attach(&f->frontier, arc->to, f->values[arc->edge]);
        if (!f->frontier.size) break;
        members[count] = etsp_take_most_attached(&f->frontier, &attachment);
        crossing += f->degree[members[count]] - 2 * attachment;
        if (crossing > least + NOISE) continue;
        t->count = count + 1;
        t->crossing = crossing;
    }
    clear_frontier(f, members, count);
    t->begin = f->size;
    for (int k = 0; k < t->count; k++) f->owner[f->members[f->size++]] = number + 1;
}

/* Moves a tooth's points on one side across, most attached first, and lists them from `border`. */
static void slide(finder *f, const tooth *t, bool inside, int border) {
    double rise = 0, attachment;
    int *moved = f->moved + (inside ? border - 1 : border), step = inside ? -1 : 1;
    for (int *point = f->members + t->begin; point < f->members + t->begin + t->count; point++)
        if (f->in_handle[*point] == inside)
            etsp_attach(&f->frontier, *point, value_across(f, *point));
    for (; f->frontier.size; moved += step) {
        int point = *moved = etsp_take_most_attached(&f->frontier, &attachment);
        f->rise[t->begin + (border += step)] = rise += f->degree[point] - 2 * attachment;
        ETSP_EACH_ARC(arc, f->graph, point)
            if (f->frontier.place[arc->to])
                etsp_attach(&f->frontier, arc->to, f->values[arc->edge]);
    }
}

static void order_borders(finder *f, const tooth *t) {
    int *members = f->members + t->begin, inside = 0;
    for (int k = 0; k < t->count; k++) inside += f->in_handle[members[k]];
    slide(f, t, true, inside);
    slide(f, t, false, inside);
    clear_frontier(f, ETSP_COPY(members, f->moved, t->count), t->count);
    const double *rise = f->rise + t->begin;
    f->rise[t->begin + inside] = 0;
    etsp_keyed *cheapest = f->cheapest + t->begin;
    /* The noise spreads the handles evenly over borders that are alike. */
    for (int border = 1; border < t->count; border++)
        cheapest[border - 1] =
            (etsp_keyed){etsp_key(rise[border] + NOISE * etsp_random_unit(f->context)), border};
    etsp_sort(cheapest, t->count - 1);
    double *total = f->total + t->begin;
    total[0] = 0;
    for (int k = 1; k < t->count; k++) total[k] = total[k - 1] + rise[cheapest[k - 1].index];
}

/* What a tooth adds to the left side at its best weight, which is the most handles at one border.
 */
static double tooth_cost(const finder *f, const tooth *t, int handles, int *weight) {
    const double *total = f->total + t->begin;
    double least = HUGE_VAL;
    for (int w = (handles - 1) / (t->count - 1) + 1; w <= handles; w += 1 + w / 4) {
        int full = handles / w, rest = handles % w;
        double cost = w * (total[full] + ETSP_MAX(t->crossing - 2, 0) + NOISE / 2);
        if (rest) cost += rest * (total[full + 1] - total[full]);
        if (cost >= least) continue;
        least = cost;
        *weight = w;
    }
    f->context->work += 100;
    return least;
}

/* A point's level is the first handle that has it. */
static void write_star(finder *f, const int *handle, int handles) {
    etsp_heap *heap = &f->context->scratch;
    etsp_ints *out = f->records;
    int begin = out->size, header[3] = {0, etsp_cut_code(ETSP_STAR, handles), 0}, weight = 1;
    for (tooth *t = f->teeth.at; t < f->teeth.at + f->teeth.size; t++) {
        tooth_cost(f, t, handles, &weight);
        ETSP_CLEAR(f->moved, t->count);
        for (int k = 0; k < handles; k++) f->moved[f->cheapest[t->begin + k / weight].index]++;
        for (int k = 0, level = 0; k < t->count; k++) f->level[t->begin + k] = level += f->moved[k];
    }
    ETSP_APPEND(heap, *out, header, 3);
    for (int level = 0; level < handles; level++) {
        int part = out->size;
        ETSP_PUSH(heap, *out, 0);
        ETSP_EACH_MEMBER(point, handle)
            if (!f->owner[*point]) ETSP_PUSH(heap, *out, *point);
        for (tooth *t = f->teeth.at; t < f->teeth.at + f->teeth.size; t++)
            for (int k = t->begin; f->level[k] <= level; k++) ETSP_PUSH(heap, *out, f->members[k]);
        out->at[part] = out->size - part - 1;
    }
    for (tooth *t = f->teeth.at; t < f->teeth.at + f->teeth.size; t++)
        for (tooth_cost(f, t, handles, &weight); weight > 0; weight--) {
            ETSP_PUSH(heap, *out, t->count);
            ETSP_APPEND(heap, *out, f->members + t->begin, t->count);
        }
    out->at[begin] = out->size - begin;
    if (etsp_violation(&f->expander, out->at + begin, f->values) < LEAST_VIOLATION * sqrt(handles))
        out->size = begin;
    for (tooth *t = f->teeth.at; out->size > begin && t < f->teeth.at + f->teeth.size; t++)
        for (int k = t->begin; k < t->begin + t->count; k++) f->worn[f->members[k]] = true;
}

/* With no surplus on a tooth, a star is no better than its combs. */
static bool is_promising(const finder *f, double shortfall) {
    double slack = -shortfall, fresh = 0;
    for (const tooth *t = f->teeth.at; t < f->teeth.at + f->teeth.size; t++) {
        slack += t->crossing - 2;
        if (!f->worn[f->members[t->begin]]) fresh = ETSP_MAX(fresh, t->crossing - 2);
    }
    return f->teeth.size % 2 && f->teeth.size >= 3 && slack < LOOSEST_COMB && fresh > 2 * NOISE;
}

static void try_comb(finder *f, const int *cut) {
    double shortfall = f->teeth.size + 1, best = LEAST_VIOLATION;
    ETSP_EACH_MEMBER(point, etsp_handle(cut)) shortfall -= value_across(f, *point);
    if (!is_promising(f, shortfall)) return;
    int longest = 0, chosen = 0, weight;
    for (int thick = 1; thick >= 0; thick--)
        for (int k = 0; k < f->teeth.size; k++) {
            tooth *t = &f->teeth.at[k];
            if (t->begin >= f->read || (thick && t->crossing < 2 + 2 * NOISE)) continue;
            lengthen(f, k);
            order_borders(f, t);
            longest = ETSP_MAX(longest, t->count - 1);
        }
    for (int handles = ETSP_MIN(longest, MOST_HANDLES); handles > 1; handles -= 1 + handles / 16) {
        double violation = handles * shortfall;
        for (int k = 0; k < f->teeth.size; k++)
            violation -= tooth_cost(f, &f->teeth.at[k], handles, &weight);
        if (violation <= best * sqrt(handles)) continue;
        best = violation / sqrt(handles);
        chosen = handles;
    }
    if (chosen) write_star(f, etsp_handle(cut), chosen);
}

static void separate(finder *f, const etsp_cuts *known, int outside) {
    etsp_context *context = f->context;
    int n = f->graph->points, room = 2 * n + 1;
    etsp_expander_init(&f->expander, context, f->graph);
    etsp_frontier_init(&f->frontier, context, n);
    f->in_handle = ETSP_SCRATCH(context, bool, n);
    f->worn = ETSP_SCRATCH(context, bool, n);
    f->owner = ETSP_SCRATCH(context, int, n);
    f->moved = ETSP_SCRATCH(context, int, n);
    f->degree = ETSP_SCRATCH(context, double, n);
    f->members = ETSP_SCRATCH(context, int, room);
    f->level = ETSP_SCRATCH(context, int, room);
    f->rise = ETSP_SCRATCH(context, double, room);
    f->total = ETSP_SCRATCH(context, double, room);
    f->cheapest = ETSP_SCRATCH(context, etsp_keyed, room);
    for (int point = 0; point < n; point++) f->degree[point] = value_to(f, point, 0);
    if (outside >= 0) f->owner[outside] = -1; /* so that no tooth grows into it */
    for (int c = known->start.size - 1; c >= 0; c--) {
        const int *cut = etsp_cut(known, c);
        if (!etsp_is_parity(cut)) continue;
        ETSP_EACH_MEMBER(point, etsp_handle(cut)) f->in_handle[*point] = true;
        read_teeth(f, cut);
        f->read = f->size;
        try_comb(f, cut);
        ETSP_EACH_MEMBER(point, etsp_handle(cut)) f->in_handle[*point] = false;
        while (f->size) f->owner[f->members[--f->size]] = 0;
        etsp_tick(context, 12 * (int64_t)etsp_cut_length(cut));
    }
}

void etsp_separate_stars(etsp_context *context, const etsp_cut_search *search,
                         etsp_found_cuts *found) {
    finder f = {.context = context,
                .graph = search->graph,
                .values = search->values,
                .records = &found->records};
    separate(&f, search->known, etsp_outside_of(search));
}
