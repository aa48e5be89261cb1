/* Parity cuts as light cycles of faces, by Letchford's (2000) method.
 *
 * A cycle steps from face to face across an edge, or along a domino. With an odd number of
 * dominoes it goes round the handle of a parity cut, whose left side is the cycle's weight. Where
 * the support is planar, this finds the most violated domino-parity inequalities. */
#include <math.h>

#include "cuts/choice.h"
#include "cuts/domino_records.h"
#include "cuts/paths.h"
#include "cuts/separate.h"

/* Of the fractional values. If a drawing in the first two axes leaves out more, it finds little. */
#define NEARLY_PLANAR 0.08
#define SHARE(value) ((int)((value) * ETSP_UNIT_VALUE))
#define HEAVIEST_CYCLE SHARE(0.98) /* a cut is violated below 1 */
#define PER_BULK SHARE(0.001)      /* so that of equal cycles the sparser row is found */
#define TOLL SHARE(0.02)           /* on a link, for each cycle that has taken it */
enum { BREADTH = 1000 };           /* the faces that one search may reach, at an effort of 1 */

/* The heaviest domino, by effort. Heavy ones are many, and matter only once the LP has stalled. */
static const double HEAVIEST_DOMINO[] = {0.4, 0.61, 0.77, 0.92};

/* A term is an edge of the faces, or the number of those plus a domino. */
typedef struct {
    etsp_context *context;
    etsp_faces faces;
    etsp_dominoes dominoes;
    etsp_graph links; /* between the faces: one for each term, lightest first */
    int *term, *length, *toll;
    bool *odd, *taken, *searched;
    etsp_paths
        paths; /* node 2f is face f after an even number of dominoes, and 2f + 1 after an odd */
    etsp_choice cycles;
} finder;

static int bulk_of(const finder *f, int term) {
    int domino = term - f->faces.graph.edges;
    return domino < 0 ? 1
                      : f->dominoes.list.at[domino].path[3] - f->dominoes.list.at[domino].path[0];
}

static int weight_of(const finder *f, int term) {
    int domino = term - f->faces.graph.edges;
    return domino < 0 ? f->faces.length[term] : f->dominoes.list.at[domino].weight;
}

static void link_faces(finder *f) {
    etsp_context *context = f->context;
    int edges = f->faces.graph.edges, terms = edges + f->dominoes.list.size;
    etsp_keyed *order = ETSP_SCRATCH(context, etsp_keyed, terms);
    for (int term = 0; term < terms; term++)
        order[term] = (etsp_keyed){
            weight_of(f, term) + (int64_t)PER_BULK * ETSP_MIN(bulk_of(f, term), 1000), term};
    etsp_sort(order, terms);
    int *ends = ETSP_SCRATCH(context, int, 2 * terms);
    f->term = ETSP_SCRATCH(context, int, terms);
    f->length = ETSP_SCRATCH(context, int, terms);
    f->toll = ETSP_SCRATCH(context, int, terms);
    f->odd = ETSP_SCRATCH(context, bool, terms);
    f->taken = ETSP_SCRATCH(context, bool, terms);
    for (int link = 0; link < terms; link++) {
        int term = f->term[link] = order[link].index;
        f->length[link] = (int)order[link].key;
        f->odd[link] = term >= edges;
        ETSP_COPY(ends + 2 * link,
                  f->odd[link] ? f->dominoes.list.at[term - edges].faces
                               : f->faces.graph.ends + 2 * term,
                  2);
    }
    etsp_graph_build(&context->scratch, &f->links, f->faces.graph.points, terms, ends);
    etsp_tick(context, 150 * (int64_t)terms);
}

static void take(finder *f, int link) {
    f->taken[link] ^= true;
    ETSP_PUSH(&f->context->scratch, f->cycles.terms, link);
}

static void take_path(finder *f, int node) {
    for (int link; (link = f->paths.edge[node]) >= 0;) {
        take(f, link);
        node ^= 2 * (f->links.ends[2 * link] ^ f->links.ends[2 * link + 1]) + f->odd[link];
    }
}

/* Links that were taken twice cancel. The others get a toll, which turns later cycles elsewhere. */
static void keep_cycle(finder *f, int begin) {
    int size = begin, weight = 0, bulk = 0;
    for (int k = begin; k < f->cycles.terms.size; k++) {
        int link = f->cycles.terms.at[k];
        if (!f->taken[link]) continue;
        f->taken[link] = false;
        f->toll[link] = ETSP_MIN(f->toll[link] + TOLL, ETSP_UNIT_VALUE);
        weight += weight_of(f, f->term[link]);
        bulk += bulk_of(f, f->term[link]);
        f->cycles.terms.at[size++] = f->term[link];
    }
    f->cycles.terms.size = size;
    etsp_offer_cut(f->context, &f->cycles, begin, (weight - ETSP_UNIT_VALUE) / sqrt(bulk));
}

/* The lightest odd cycle through a face is two paths to one face, of different parities. */
static void search_from(finder *f, int face, int breadth) {
    etsp_paths *paths = &f->paths;
    int best = HEAVIEST_CYCLE, meeting[3] = {-1, -1, -1}, work = 0;
    etsp_start_paths(paths, 2 * face);
    for (int node; breadth-- > 0 && (node = etsp_take_nearest(paths)) >= 0;) {
        int here = paths->distance[node];
        if (2 * here >= best) break;
        ETSP_EACH_ARC(arc, &f->links, node / 2) {
            int link = arc->edge, distance = here + f->length[link];
            if (distance + here >= best) break;
            if (f->searched[arc->to]) continue;
            int next = 2 * arc->to + ((node & 1) ^ f->odd[link]);
            distance += f->toll[link];
            work += 8;
            if (distance + paths->distance[next ^ 1] < best) {
                best = distance + paths->distance[next ^ 1];
                meeting[0] = node;
                meeting[1] = link;
                meeting[2] = next ^ 1;
            }
            etsp_reach(paths, next, distance, link);
        }
    }
    etsp_tick(f->context, work + 50 * paths->count);
    f->searched[face] = meeting[0] < 0;
    if (meeting[0] < 0) return;
    int begin = f->cycles.terms.size;
    take_path(f, meeting[0]);
    take(f, meeting[1]);
    take_path(f, meeting[2]);
    keep_cycle(f, begin);
}

static void separate(finder *f, const etsp_graph *graph, const double *values,
                     const double *positions, int effort, int most, etsp_ints *records) {
    etsp_context *context = f->context;
    etsp_find_faces(&f->faces, context, graph, values, positions);
    int faces = f->faces.graph.points;
    if (faces < 3) return;
    etsp_find_dominoes(&f->dominoes, context, &f->faces,
                       SHARE(HEAVIEST_DOMINO[ETSP_MIN(effort, 4) - 1]), BREADTH * effort);
    link_faces(f);
    etsp_paths_init(&f->paths, context, 2 * faces);
    f->searched = ETSP_SCRATCH(context, bool, faces);
    int *starts = etsp_identity(context, faces);
    for (int k = 0; k < faces; k++) {
        int other = k + etsp_random_below(context, faces - k);
        ETSP_SWAP(int, starts[k], starts[other]);
        search_from(f, starts[k], BREADTH * effort);
    }
    etsp_domino_writer writer;
    etsp_domino_writer_init(&writer, context, graph, values, &f->faces, &f->dominoes, records);
    etsp_write_best_cuts(context, &f->cycles, f->links.edges, most, etsp_write_domino_cut, &writer);
}

void etsp_separate_dominoes(etsp_context *context, const etsp_cut_search *search,
                            etsp_found_cuts *found) {
    finder f = {.context = context};
    double *plane = ETSP_SCRATCH(context, double, 2 * search->graph->points);
    for (ptrdiff_t p = 0; p < search->graph->points; p++)
        for (int k = 0; k < ETSP_MIN(search->dimension, 2); k++)
            plane[2 * p + k] = search->positions[p * search->dimension + k];
    separate(&f, search->graph, search->values, plane, ETSP_MAX(search->effort, 1), search->most,
             &found->records);
    found->suited = f.faces.undrawn < NEARLY_PLANAR;
}
