#include "cuts/shrink.h"

/* Link 0 ends every list. */
static void add_link(etsp_shrinker *s, int link, int from, int to, double value) {
    s->links[link] = (etsp_link){to, s->first_link[from], value};
    if (!s->first_link[from]) s->last_link[from] = link;
    s->first_link[from] = link;
    s->crossing[from] += value;
}

void etsp_shrinker_init(etsp_shrinker *s, etsp_context *context, const etsp_graph *graph,
                        const double *values) {
    int n = graph->points;
    *s = (etsp_shrinker){.context = context, .points = n, .nodes = n};
    s->parent = etsp_identity(context, n);
    s->next_member = etsp_identity(context, n);
    s->size = ETSP_SCRATCH(context, int, n);
    s->crossing = ETSP_SCRATCH(context, double, n);
    s->first_link = ETSP_SCRATCH(context, int, n);
    s->last_link = ETSP_SCRATCH(context, int, n);
    s->link_to = ETSP_SCRATCH(context, int, n);
    ETSP_RESIZE(&context->scratch, s->links, 2 * graph->edges + 1);
    for (int p = 0; p < n; p++) s->size[p] = 1;
    for (int e = 0, link = 1; e < graph->edges; e++) {
        if (!(values[e] > ETSP_VALUE_TOLERANCE)) continue;
        double value = ETSP_MIN(values[e], 1.0);
        add_link(s, link++, graph->ends[2 * e], graph->ends[2 * e + 1], value);
        add_link(s, link++, graph->ends[2 * e + 1], graph->ends[2 * e], value);
    }
    context->work += 5 * (int64_t)graph->edges + 20 * n;
}

void etsp_gather(etsp_shrinker *s, int node) {
    int *entry = &s->first_link[node], last = 0, links = 0;
    double total = 0;
    for (int at = *entry; at; at = s->links[at].next) {
        etsp_link *link = &s->links[at];
        int to = link->to = etsp_find(s->parent, link->to);
        links++;
        if (to == node) continue;
        total += link->value;
        if (s->link_to[to]) {
            s->links[s->link_to[to]].value += link->value;
        } else {
            *entry = last = s->link_to[to] = at;
            entry = &link->next;
        }
    }
    s->context->work += 8 * (int64_t)links;
    *entry = 0;
    s->last_link[node] = last;
    s->crossing[node] = total;
    ETSP_EACH_LINK(link, s, node) s->link_to[link->to] = 0;
}

void etsp_merge(etsp_shrinker *s, int node, int other) {
    s->parent[other] = node;
    s->size[node] += s->size[other];
    s->nodes--;
    ETSP_SWAP(int, s->next_member[node], s->next_member[other]);
    *(s->first_link[node] ? &s->links[s->last_link[node]].next : &s->first_link[node]) =
        s->first_link[other];
    etsp_gather(s, node);
}

void etsp_append_members(const etsp_shrinker *s, int node, etsp_ints *list) {
    ETSP_RESERVE(&s->context->scratch, *list, s->size[node]);
    for (int k = s->size[node]; k > 0; k--) list->at[list->size++] = node = s->next_member[node];
}

void etsp_frontier_init(etsp_frontier *f, etsp_context *context, int nodes) {
    f->attachment = ETSP_SCRATCH(context, double, nodes);
    f->heap = ETSP_SCRATCH(context, int, nodes + 1);
    f->place = ETSP_SCRATCH(context, int, nodes);
    f->size = 0;
}

void etsp_attach(etsp_frontier *f, int node, double value) {
    if (f->attachment[node] < 0) return;
    value = f->attachment[node] += value;
    int at = f->place[node] ? f->place[node] : ++f->size;
    for (; at > 1 && f->attachment[f->heap[at / 2]] <= value; at /= 2)
        f->place[f->heap[at] = f->heap[at / 2]] = at;
    f->place[f->heap[at] = node] = at;
}

int etsp_take_most_attached(etsp_frontier *f, double *attachment) {
    int top = f->heap[1], moved = f->heap[f->size--], at = 1;
    for (int child; (child = 2 * at) <= f->size; at = child) {
        child +=
            child < f->size && f->attachment[f->heap[child + 1]] > f->attachment[f->heap[child]];
        if (f->attachment[f->heap[child]] <= f->attachment[moved]) break;
        f->place[f->heap[at] = f->heap[child]] = at;
    }
    f->place[f->heap[at] = moved] = at;
    f->place[top] = 0;
    *attachment = f->attachment[top];
    f->attachment[top] = -1;
    return top;
}
