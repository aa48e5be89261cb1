#include "bound/refunds.h"

/* The borders of a cut's parts divide the order into stretches, whose points are all alike. */
typedef struct {
    int begin;
    bool in_handle;
    bool odd; /* it shares an odd number of a parity cut's sets with the present point */
} stretch;

typedef struct {
    int64_t price;
    stretch *stretches;
    int count, handle;
    bool parity;
} priced_cut;

typedef struct {
    int cut, first, count; /* in `borders`, where each span is two stretches: its first and next */
    int copies;            /* a star has each tooth several times */
    bool holds;            /* the present point */
} part;

typedef struct etsp_walk {
    etsp_context *context;
    ETSP_ARRAY(priced_cut) cuts;
    ETSP_ARRAY(part) parts;
    etsp_ints borders;
    int *start, *crossed; /* for each place: the parts that begin there, or end just before */
    int *mark;            /* for each place, from -1 on: one more than the last part that has it */
    /* Many parts have a border in the same place, so the changes of a step are added up first. */
    int64_t *pending;
    etsp_ints pending_places;
} walk;

/* The borders are places at first. Changes to the potentials go from place to place too. */
static void add_part(etsp_refunds *r, const int *members, int copies, int64_t potential,
                     int64_t *changes) {
    walk *w = r->walk;
    etsp_heap *heap = &w->context->scratch;
    int first = w->borders.size, mark = w->parts.size + 1;
    ETSP_EACH_MEMBER(point, members) w->mark[r->place[*point]] = mark;
    ETSP_EACH_MEMBER(point, members)
        for (int place = r->place[*point], after = 0; after < 2; after++) {
            if (w->mark[place + 2 * after - 1] == mark) continue;
            ETSP_PUSH(heap, w->borders, place + after);
            changes[place + after] += after ? -potential : potential;
            w->start[place + after + 2]++;
        }
    ETSP_PUSH(heap, w->parts, (part){w->cuts.size, first, w->borders.size - first, copies, false});
    etsp_tick(w->context, 3 * *members + 40 * (w->borders.size - first));
}

/* Of a set that is not in a parity cut: how many in a row are the same. */
static int count_copies(const int *cut, const int *set) {
    const int *end = etsp_children(cut), *next = set + 1 + *set;
    int copies = 1;
    for (; next < end && !etsp_is_parity(cut) && etsp_is_copy(next, set); next += 1 + *next)
        copies++;
    return copies;
}

static void add_cuts(etsp_refunds *r, const etsp_duals *d) {
    walk *w = r->walk;
    int64_t *changes = ETSP_SCRATCH(w->context, int64_t, r->points + 1), total = 0;
    for (int c = 0; c < d->cuts->start.size; c++) {
        const int *cut = etsp_cut(d->cuts, c);
        priced_cut made = {etsp_cut_sign(cut) * d->duals[r->points + c], NULL, 0, w->parts.size,
                           etsp_is_parity(cut)};
        ETSP_ASSERT(d->duals[r->points + c] >= 0);
        if (!made.price) continue;
        add_part(r, etsp_handle(cut), 1, 2 * made.price, changes);
        ETSP_EACH_SET(set, cut) {
            int copies = count_copies(cut, set);
            add_part(r, set, copies, etsp_written_inside(set) ? 0 : copies * made.price, changes);
            set += (copies - 1) * (1 + *set);
        }
        ETSP_PUSH(&w->context->scratch, w->cuts, made);
    }
    for (int place = 0; place < r->points; place++)
        r->potential[r->order[place]] = d->duals[r->order[place]] + (total += changes[place]);
}

static void divide_into_stretches(walk *w, int points) {
    stretch *room = ETSP_SCRATCH(w->context, stretch, w->borders.size);
    w->crossed = ETSP_SCRATCH(w->context, int, w->borders.size);
    for (int place = 0; place <= points; place++) w->start[place + 2] += w->start[place + 1];
    for (int k = 0; k < w->parts.size; k++) {
        part *this = &w->parts.at[k];
        if (w->cuts.at[this->cut].handle == k) w->cuts.at[this->cut].stretches = room + this->first;
        while (this->count)
            w->crossed[w->start[w->borders.at[this->first + --this->count] + 1]++] = k;
    }
    for (int place = 0; place <= points; place++)
        for (int at = w->start[place]; at < w->start[place + 1]; at++) {
            part *this = &w->parts.at[w->crossed[at]];
            priced_cut *cut = &w->cuts.at[this->cut];
            stretch last =
                cut->count ? cut->stretches[cut->count - 1] : (stretch){-1, false, false};
            if (last.begin != place)
                cut->stretches[cut->count++] = (stretch){place, last.in_handle, false};
            cut->stretches[cut->count - 1].in_handle ^= w->crossed[at] == cut->handle;
            w->borders.at[this->first + this->count++] = cut->count - 1;
        }
}

void etsp_refunds_init(etsp_refunds *r, etsp_context *context, const etsp_duals *duals) {
    int n = r->points = duals->cuts->points;
    const int *order = r->order = duals->order;
    r->peaks = NULL;
    r->place = ETSP_SCRATCH(context, int, n);
    r->potential = ETSP_SCRATCH(context, int64_t, n);
    r->sums = ETSP_SCRATCH(context, int64_t, n + 1);
    for (int place = 0; place < n; place++) {
        int point = order[place];
        if (point < 0 || point >= n || r->place[point] || (place && point == order[0]))
            etsp_fail(context, ETSP_INVALID);
        r->place[point] = place;
    }
    walk *w = r->walk = ETSP_SCRATCH(context, walk, 1);
    w->context = context;
    w->start = ETSP_SCRATCH(context, int, n + 3);
    w->mark = ETSP_SCRATCH(context, int, n + 2) + 1;
    w->pending = ETSP_SCRATCH(context, int64_t, n + 1);
    add_cuts(r, duals);
    divide_into_stretches(w, n);
}

static inline void change_from(etsp_refunds *r, int place, int64_t change) {
    walk *w = r->walk;
    if (!w->pending[place]) ETSP_PUSH(&w->context->scratch, w->pending_places, place);
    w->pending[place] += change;
    w->context->work += 3;
}

static void apply_changes(etsp_refunds *r) {
    walk *w = r->walk;
    w->context->work += 12 * (int64_t)w->pending_places.size;
    while (w->pending_places.size) {
        int place = w->pending_places.at[--w->pending_places.size];
        int64_t change = w->pending[place];
        w->pending[place] = 0;
        if (!change) continue;
        if (r->peaks) etsp_change_refunds(r->peaks, place, change);
        else
            for (int at = place + 1; at <= r->points; at += at & -at) r->sums[at] += change;
    }
    if (r->peaks) etsp_settle_peaks(r->peaks);
}

/* Of a set whose cut has no odd edges. */
static void cross_plain_border(etsp_refunds *r, const part *set, const priced_cut *cut) {
    int64_t change = (set->holds ? 2 : -2) * set->copies * cut->price;
    for (int k = 0; k < set->count; k++, change = -change)
        change_from(r, cut->stretches[r->walk->borders.at[set->first + k]].begin, change);
}

/* The potentials count every edge that leaves the handle as odd, and no other. That is the wrong
 * way round for a pair that lies inside an odd number of the sets. */
static void cross_border(etsp_refunds *r, int number) {
    walk *w = r->walk;
    part *this = &w->parts.at[number];
    const priced_cut *cut = &w->cuts.at[this->cut];
    this->holds = !this->holds;
    if (!cut->parity) {
        cross_plain_border(r, this, cut);
        return;
    }
    bool in_handle = w->parts.at[cut->handle].holds, handle = number == cut->handle;
    const int whole[2] = {0, cut->count - 1}, *span = handle ? whole : w->borders.at + this->first;
    for (int spans = handle ? 1 : this->count / 2; spans > 0; spans--, span += 2) {
        int before = 0, sign = this->holds ? 1 : -1;
        for (stretch *s = cut->stretches + span[0]; s < cut->stretches + span[1]; s++) {
            int flip = s->in_handle != in_handle ? 2 : -2;
            int change = handle ? 4 * sign * s->in_handle + 2 * flip * s->odd
                                : 2 * sign + (s->odd ? -flip : flip);
            s->odd ^= !handle;
            if (change != before) change_from(r, s->begin, (change - before) * cut->price);
            before = change;
        }
        if (before) change_from(r, cut->stretches[span[1]].begin, -before * cut->price);
        w->context->work += 10 + 4 * (span[1] - span[0]);
    }
}

int etsp_visit(etsp_refunds *r, int place) {
    const walk *w = r->walk;
    for (int at = w->start[place]; at < w->start[place + 1]; at++) cross_border(r, w->crossed[at]);
    apply_changes(r);
    etsp_tick(w->context, 10);
    return r->order[place];
}
