/* The three paths are a least flow, by successive shortest paths. Any two of them go round a set,
 * and so have a length of at least 2. None is therefore longer than 1 plus the weight. */
#include "cuts/dominoes.h"

#include "cuts/paths.h"

/* An edge of the faces near the source, seen from one end. */
typedef struct {
    int to, edge, length;
} step;

typedef struct {
    etsp_context *context;
    const etsp_faces *faces;
    etsp_dominoes *dominoes;
    int heaviest;
    etsp_paths from_source, to_target;
    /* The faces near the source are numbered from 0, nearest first. */
    int count, *near, *number; /* `number` is one more, or 0 */
    int *start;
    ETSP_ARRAY(step) steps;
    int *potential, *distance;
    int *head; /* of the flow on each edge: one more than the near face that it enters, or 0 */
    etsp_ints used, raised;
} finder;

static int across(const finder *f, int edge, int near) {
    const int *ends = f->faces->graph.ends + 2 * edge;
    return f->number[ends[0] ^ ends[1] ^ f->near[near]] - 1;
}

static void look_around(finder *f, int source, int breadth) {
    const etsp_graph *graph = &f->faces->graph;
    const int *length = f->faces->length, radius = ETSP_UNIT_VALUE + f->heaviest;
    etsp_paths *paths = &f->from_source;
    while (f->count) f->number[f->near[--f->count]] = 0;
    etsp_start_paths(paths, source);
    for (int face; f->count < breadth && (face = etsp_take_nearest(paths)) >= 0;) {
        int distance = f->potential[f->count] = f->distance[f->count] = paths->distance[face];
        f->near[f->count++] = face;
        f->number[face] = f->count;
        ETSP_EACH_ARC(arc, graph, face) {
            if (distance + length[arc->edge] > radius) break;
            etsp_reach(paths, arc->to, distance + length[arc->edge], arc->edge);
        }
    }
    f->steps.size = 0;
    for (int k = 0; k < f->count; k++) {
        ETSP_RESERVE(&f->context->scratch, f->steps, etsp_degree(graph, f->near[k]));
        ETSP_EACH_ARC(arc, graph, f->near[k]) {
            int other = f->number[arc->to] - 1;
            f->steps.at[f->steps.size] = (step){other, arc->edge, length[arc->edge]};
            f->steps.size +=
                other >= 0 && f->distance[ETSP_MIN(k, other)] + length[arc->edge] <= radius;
        }
        f->start[k + 1] = f->steps.size;
    }
    etsp_tick(f->context, 60 * paths->count + 10 * f->steps.size);
}

static void send(finder *f, int edge, int to) {
    f->head[edge] = f->head[edge] ? 0 : to + 1;
    ETSP_PUSH(&f->context->scratch, f->used, edge);
}

/* Sends one more unit to the target, if its way is at most `most` longer than that of the last.
 * Returns how much longer, or -1. It searches backwards, so the potentials steer it. */
static int augment(finder *f, int target, int most) {
    etsp_paths *paths = &f->to_target;
    int near, work = 0;
    etsp_start_paths(paths, target);
    while ((near = etsp_take_nearest(paths)) > 0) {
        int base = paths->distance[near] - f->potential[near];
        for (const step *s = f->steps.at + f->start[near]; s < f->steps.at + f->start[near + 1];
             s++) {
            int head = f->head[s->edge];
            int distance = base + f->potential[s->to] + (head ? -s->length : s->length);
            if (head != near + 1 && distance <= most) etsp_reach(paths, s->to, distance, s->edge);
        }
        most = ETSP_MIN(most, paths->distance[0]);
        work += 30 + 4 * (f->start[near + 1] - f->start[near]);
    }
    etsp_tick(f->context, work);
    if (near < 0) return -1;
    int extra = paths->distance[0];
    for (int k = 0; k < paths->count; k++) {
        int reached = paths->reached[k];
        f->potential[reached] += ETSP_MAX(extra - paths->distance[reached], 0);
    }
    ETSP_APPEND(&f->context->scratch, f->raised, paths->reached, paths->count);
    while (near != target) {
        int edge = paths->edge[near];
        send(f, edge, near = across(f, edge, near));
    }
    return extra;
}

static void keep(finder *f, int target, int weight) {
    etsp_heap *heap = &f->context->scratch;
    etsp_ints *edges = &f->dominoes->edges;
    etsp_domino domino = {{f->near[0], f->near[target]}, ETSP_MAX(weight, 0), {edges->size}};
    for (int k = 0; k < 3; k++) {
        for (int near = target; near;) {
            const step *s = f->steps.at + f->start[near];
            while (f->head[s->edge] != near + 1) s++;
            f->head[s->edge] = 0;
            ETSP_PUSH(heap, *edges, s->edge);
            near = s->to;
        }
        domino.path[k + 1] = edges->size;
    }
    ETSP_PUSH(heap, f->dominoes->list, domino);
}

static void try_pair(finder *f, int target) {
    int first = f->distance[target], spare = 3 * (ETSP_UNIT_VALUE - first) + f->heaviest;
    for (int near = target; near;) {
        int edge = f->from_source.edge[f->near[near]];
        send(f, edge, near);
        near = across(f, edge, near);
    }
    int second = augment(f, target, spare / 2);
    int third = second < 0 ? -1 : augment(f, target, spare - 2 * second);
    if (third >= 0) keep(f, target, f->heaviest - spare + 2 * second + third);
    while (f->used.size) f->head[f->used.at[--f->used.size]] = 0;
    while (f->raised.size) {
        int near = f->raised.at[--f->raised.size];
        f->potential[near] = f->distance[near];
    }
}

void etsp_find_dominoes(etsp_dominoes *dominoes, etsp_context *context, const etsp_faces *faces,
                        int heaviest, int breadth) {
    const etsp_graph *graph = &faces->graph;
    finder f = {.context = context, .faces = faces, .dominoes = dominoes, .heaviest = heaviest};
    *dominoes = (etsp_dominoes){0};
    breadth = ETSP_MIN(breadth, graph->points);
    etsp_paths_init(&f.from_source, context, graph->points);
    etsp_paths_init(&f.to_target, context, breadth);
    f.near = ETSP_SCRATCH(context, int, breadth);
    f.start = ETSP_SCRATCH(context, int, breadth + 1);
    f.potential = ETSP_SCRATCH(context, int, breadth);
    f.distance = ETSP_SCRATCH(context, int, breadth);
    f.number = ETSP_SCRATCH(context, int, graph->points);
    f.head = ETSP_SCRATCH(context, int, graph->edges);
    for (int source = 0; source < graph->points; source++) {
        if (etsp_degree(graph, source) < 3) continue;
        look_around(&f, source, breadth);
        for (int target = 1; target < f.count; target++) {
            if (f.distance[target] > ETSP_UNIT_VALUE + heaviest / 3) break;
            /* A pair is tried from the face of fewer edges, which has fewer faces near it. */
            int face = f.near[target], more = etsp_degree(graph, face) - etsp_degree(graph, source);
            if (f.distance[target] >= ETSP_UNIT_VALUE - heaviest &&
                (more ? more > 0 : face > source))
                try_pair(&f, target);
        }
    }
}
