#include "tours/greedy.h"

#include "support/arrays.h"
#include "tours/tours.h"

/* On each side. Looking at all loose ends would take quadratic time. */
enum { NEAREST_ALONG_AXIS = 400 };
enum { PLACES_PER_BUCKET = 4 }; /* of noisy ranks. Within one, the edges keep their order */

/* The ends of the pieces in a ring by their first coordinate, which passes through the number n. */
typedef struct {
    int *link[2]; /* back and forth */
} loose_ends;

static loose_ends list_loose_ends(etsp_context *context, const etsp_costs *costs,
                                  const int *degree) {
    int n = costs->points, count = 0;
    etsp_keyed *order = ETSP_SCRATCH(context, etsp_keyed, n);
    for (int p = 0; p < n; p++)
        if (degree[p] < 2) {
            double first =
                costs->coordinates ? costs->coordinates[(ptrdiff_t)p * costs->dimension] : 0;
            order[count++] = (etsp_keyed){etsp_key(first), p};
        }
    etsp_sort(order, count);
    loose_ends loose = {{ETSP_SCRATCH(context, int, n + 1), ETSP_SCRATCH(context, int, n + 1)}};
    for (int k = 0, before = n; k <= count; k++) {
        int p = k < count ? order[k].index : n;
        loose.link[0][p] = before;
        loose.link[1][before] = p;
        before = p;
    }
    etsp_free(&context->scratch, order);
    return loose;
}

/* The end keeps its own links, from which its neighbours can still be reached. */
static void unlink_end(loose_ends loose, int p) {
    for (int side = 0; side < 2; side++)
        loose.link[side][loose.link[!side][p]] = loose.link[side][p];
}

/* Appends the path that starts at `point`; returns its other end. */
static int walk(const int *links, int point, int *tour, int *size) {
    for (int previous = -1;;) {
        tour[(*size)++] = point;
        int next = links[2 * point] == previous ? links[2 * point + 1] : links[2 * point];
        if (next < 0) return point;
        previous = point;
        point = next;
    }
}

void etsp_build_greedily(etsp_context *context, const etsp_costs *costs, int edges, const int *ends,
                         bool carefully, int *tour) {
    int n = costs->points;
    int *links = ETSP_SCRATCH(context, int, 2 * n), *degree = ETSP_SCRATCH(context, int, n);
    int *piece = etsp_identity(context, n);
    for (int i = 0; i < 2 * n; i++) links[i] = -1;
    for (int e = 0; e < edges; e++) {
        int p = ends[2 * e], q = ends[2 * e + 1];
        if (degree[p] == 2 || degree[q] == 2) continue;
        int a = etsp_find(piece, p), b = etsp_find(piece, q);
        if (a == b) continue;
        piece[a] = b;
        links[2 * p + degree[p]++] = q;
        links[2 * q + degree[q]++] = p;
    }
    loose_ends loose = list_loose_ends(context, costs, degree);
    int window = costs->coordinates ? NEAREST_ALONG_AXIS : n;
    for (int size = 0, from = loose.link[1][n]; from != n;) {
        int last = walk(links, from, tour, &size);
        if (last != from) unlink_end(loose, from);
        unlink_end(loose, last);
        from = loose.link[1][n];
        int64_t best = INT64_MAX, work = 0;
        for (int side = 0; side < 2 && carefully; side++)
            for (int p = loose.link[side][last], k = 0; p != n && k < window;
                 p = loose.link[side][p], k++) {
                int64_t cost = etsp_cost(costs, last, p);
                if (cost < best) {
                    best = cost;
                    from = p;
                }
                work += etsp_cost_work(costs);
            }
        if (etsp_should_stop(context, work)) window = 1;
    }
    ETSP_ASSERT(etsp_is_permutation(tour, n));
    int *blocks[] = {links, degree, piece, loose.link[0], loose.link[1]};
    for (int k = 0; k < 5; k++) etsp_free(&context->scratch, blocks[k]);
}

void etsp_build_noisily(etsp_context *context, const etsp_costs *costs, int edges, const int *ends,
                        int fixed, int noise, int *tour) {
    int buckets = (edges + noise) / PLACES_PER_BUCKET + 1;
    int *bucket = ETSP_SCRATCH(context, int, edges),
        *start = ETSP_SCRATCH(context, int, buckets + 1);
    int *sorted = ETSP_SCRATCH(context, int, 2 * edges);
    for (int k = 0; k < edges; k++) {
        bucket[k] = (k < fixed ? k : k + etsp_random_below(context, noise)) / PLACES_PER_BUCKET;
        start[bucket[k] + 1]++;
    }
    for (int k = 0; k < buckets; k++) start[k + 1] += start[k];
    for (int k = 0; k < edges; k++) ETSP_COPY(sorted + 2 * start[bucket[k]]++, ends + 2 * k, 2);
    etsp_build_greedily(context, costs, edges, sorted, true, tour);
    etsp_free_from(&context->scratch, bucket);
    context->work += 15 * (int64_t)edges;
}

etsp_status etsp_greedy_tour(etsp_context *context, const etsp_costs *costs,
                             const etsp_graph *graph, bool carefully, int *tour) {
    ETSP_GUARD(context,
               etsp_build_greedily(context, costs, graph->edges, graph->ends, carefully, tour));
}
