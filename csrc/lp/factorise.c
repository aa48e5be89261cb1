/* Gaussian elimination: singletons first, then the rule of Markowitz (1957) on what is left. */
#include <math.h>

#include "lp/factor.h"

#define PIVOT_THRESHOLD 0.1 /* of the largest entry in the pivot's column, for stability */
#define SMALLEST_PIVOT 1e-9
enum { LINES_SEARCHED = 4 }; /* for each pivot; the sparsest come first, so more find little */
enum { SPARE_ENTRIES = 4 };  /* in each line, so that its first fill does not move it */

typedef struct {
    int begin, size, capacity;
} span;

/* Lines in doubly linked lists by their number of entries. */
typedef struct {
    int *first, *next, *previous;
} buckets;

typedef struct {
    etsp_factor *factor;
    etsp_heap *heap;
    int size, pivots;
    span *column, *row;  /* the part that is not yet eliminated */
    etsp_entries values; /* of the columns */
    etsp_ints pattern;   /* of the rows */
    buckets columns_by_size, rows_by_size;
    int *where; /* one more than a row's position in the current L column, or 0 */
} elimination;

static void insert(buckets *b, int line, int size) {
    b->previous[line] = -1 - size;
    b->next[line] = b->first[size];
    if (b->first[size] >= 0) b->previous[b->first[size]] = line;
    b->first[size] = line;
}

static void withdraw(buckets *b, int line) {
    int before = b->previous[line], after = b->next[line];
    *(before < 0 ? &b->first[-1 - before] : &b->next[before]) = after;
    if (after >= 0) b->previous[after] = before;
}

static buckets new_buckets(etsp_heap *heap, int size) {
    int *memory = ETSP_NEW(heap, int, 3 * size + 1);
    for (int i = 0; i <= size; i++) memory[i] = -1;
    return (buckets){memory, memory + size + 1, memory + 2 * size + 1};
}

/* Rows of U are written as pivots are taken, and name places until `finish` renumbers them. */
static void take_pivot(elimination *e, int row, int place, double value, int lower_begin) {
    etsp_factor *f = e->factor;
    f->pivot_of_row[row] = f->pivot_of_place[place] = e->pivots;
    f->inverse[e->pivots] = 1 / value;
    if (f->lower_entries.size > lower_begin)
        ETSP_PUSH(e->heap, f->lower, (etsp_eta){e->pivots, lower_begin, f->lower_entries.size});
    f->row_start[++e->pivots] = f->rows.size;
}

static void take_singleton(elimination *e, const etsp_lines *columns, const int *basic,
                           const etsp_lines *rows, int row, int place, int *queue, int *queued) {
    etsp_factor *f = e->factor;
    double pivot = 0;
    for (int k = rows->start[row]; k < rows->start[row + 1]; k++) {
        etsp_coefficient entry = rows->entries[k];
        if (entry.index == place) {
            pivot = entry.value;
        } else if (f->pivot_of_place[entry.index] < 0) {
            f->rows.at[f->rows.size++] = (etsp_entry){entry.value, entry.index};
            if (--e->column[entry.index].size == 1) queue[(*queued)++] = entry.index;
        }
    }
    int lower_begin = f->lower_entries.size;
    for (int k = columns->start[basic[place]]; k < columns->start[basic[place] + 1]; k++) {
        etsp_coefficient entry = columns->entries[k];
        if (entry.index == row || f->pivot_of_row[entry.index] >= 0) continue;
        f->lower_entries.at[f->lower_entries.size++] =
            (etsp_entry){entry.value / pivot, entry.index};
        if (--e->row[entry.index].size == 1) queue[(*queued)++] = -1 - entry.index;
    }
    take_pivot(e, row, place, pivot, lower_begin);
}

static void eliminate_singletons(elimination *e, const etsp_lines *columns, const int *basic) {
    etsp_factor *f = e->factor;
    int size = e->size, total = 0;
    etsp_lines rows = {ETSP_NEW(e->heap, int, size + 2), NULL};
    for (int place = 0; place < size; place++) {
        int begin = columns->start[basic[place]], end = columns->start[basic[place] + 1];
        total += e->column[place].size = end - begin;
        for (int k = begin; k < end; k++) e->row[columns->entries[k].index].size++;
    }
    for (int row = 0; row < size; row++)
        rows.start[row + 2] = rows.start[row + 1] + e->row[row].size;
    ETSP_RESIZE(e->heap, rows.entries, total);
    for (int place = 0; place < size; place++)
        for (int k = columns->start[basic[place]]; k < columns->start[basic[place] + 1]; k++)
            rows.entries[rows.start[columns->entries[k].index + 1]++] =
                (etsp_coefficient){place, columns->entries[k].value};
    ETSP_RESERVE(e->heap, f->rows, total);
    ETSP_RESERVE(e->heap, f->lower_entries, total);

    int *queue = ETSP_NEW(e->heap, int, 2 * size), queued = 0; /* a row is queued as -1 - row */
    for (int place = 0; place < size; place++)
        if (e->column[place].size == 1) queue[queued++] = place;
    for (int row = 0; row < size; row++)
        if (e->row[row].size == 1) queue[queued++] = -1 - row;
    for (int head = 0; head < queued; head++) {
        int place = queue[head], row = -1 - place;
        if (place >= 0) {
            if (f->pivot_of_place[place] >= 0 || e->column[place].size != 1) continue;
            const etsp_coefficient *entry = columns->entries + columns->start[basic[place]];
            while (f->pivot_of_row[entry->index] >= 0) entry++;
            row = entry->index;
        } else {
            if (f->pivot_of_row[row] >= 0 || e->row[row].size != 1) continue;
            const etsp_coefficient *entry = rows.entries + rows.start[row];
            while (f->pivot_of_place[entry->index] >= 0) entry++;
            place = entry->index;
        }
        take_singleton(e, columns, basic, &rows, row, place, queue, &queued);
    }
    e->heap->context->work += 10 * (int64_t)total + 20 * size;
}

static void load_nucleus(elimination *e, const etsp_lines *columns, const int *basic) {
    etsp_factor *f = e->factor;
    e->columns_by_size = new_buckets(e->heap, e->size);
    e->rows_by_size = new_buckets(e->heap, e->size);
    for (int row = 0; row < e->size; row++) {
        if (f->pivot_of_row[row] >= 0) continue;
        int size = e->row[row].size, capacity = 2 * size + SPARE_ENTRIES;
        insert(&e->rows_by_size, row, size);
        ETSP_RESERVE(e->heap, e->pattern, capacity);
        e->row[row] = (span){e->pattern.size, 0, capacity};
        e->pattern.size += capacity;
    }
    for (int place = 0; place < e->size; place++) {
        if (f->pivot_of_place[place] >= 0) continue;
        span *column = &e->column[place];
        insert(&e->columns_by_size, place, column->size);
        *column = (span){e->values.size, 0, 2 * column->size + SPARE_ENTRIES};
        ETSP_RESERVE(e->heap, e->values, column->capacity);
        e->values.size += column->capacity;
        for (int k = columns->start[basic[place]]; k < columns->start[basic[place] + 1]; k++) {
            etsp_coefficient entry = columns->entries[k];
            if (f->pivot_of_row[entry.index] >= 0) continue;
            e->values.at[column->begin + column->size++] = (etsp_entry){entry.value, entry.index};
            e->pattern.at[e->row[entry.index].begin + e->row[entry.index].size++] = place;
        }
    }
}

typedef struct {
    int row, place;
    int64_t fill;
} choice;

/* Considers the entries of a column: all of them, or only the one in `only_row`. */
static void consider(const elimination *e, int place, int only_row, choice *best) {
    const etsp_entry *entries = e->values.at + e->column[place].begin;
    int size = e->column[place].size;
    double least = SMALLEST_PIVOT;
    for (int k = 0; k < size; k++)
        least = ETSP_MAX(least, PIVOT_THRESHOLD * fabs(entries[k].value));
    for (int k = 0; k < size; k++) {
        int row = entries[k].index;
        int64_t fill = (int64_t)(size - 1) * (e->row[row].size - 1);
        if ((only_row < 0 || row == only_row) && fill < best->fill &&
            fabs(entries[k].value) >= least)
            *best = (choice){row, place, fill};
    }
}

static choice choose_pivot(const elimination *e) {
    choice best = {-1, -1, INT64_MAX};
    int searched = 0;
    for (int size = 1; size <= e->size - e->pivots; size++) {
        int64_t ideal = (int64_t)(size - 1) * (size - 1);
        for (int place = e->columns_by_size.first[size]; place >= 0;
             place = e->columns_by_size.next[place]) {
            consider(e, place, -1, &best);
            if (best.row >= 0 && (++searched >= LINES_SEARCHED || best.fill <= ideal)) return best;
        }
        for (int row = e->rows_by_size.first[size]; row >= 0; row = e->rows_by_size.next[row]) {
            for (int k = 0; k < size; k++) {
                int place = e->pattern.at[e->row[row].begin + k];
                if ((int64_t)(size - 1) * (e->column[place].size - 1) < best.fill)
                    consider(e, place, row, &best);
            }
            if (best.row >= 0 && (++searched >= LINES_SEARCHED || best.fill <= ideal)) return best;
        }
    }
    return best;
}

static void remove_from_row(elimination *e, int row, int place) {
    int *places = e->pattern.at + e->row[row].begin, k = 0;
    while (places[k] != place) k++;
    places[k] = places[--e->row[row].size];
}

#define MAKE_ROOM(heap, pool, line, extra)                                           \
    if ((line)->size + (extra) > (line)->capacity) {                                 \
        (line)->capacity = 2 * ((line)->size + (extra));                             \
        ETSP_RESERVE(heap, pool, (line)->capacity);                                  \
        ETSP_COPY((pool).at + (pool).size, (pool).at + (line)->begin, (line)->size); \
        (line)->begin = (pool).size;                                                 \
        (pool).size += (line)->capacity;                                             \
    }

/* Takes the pivot row's entry out of a column, and subtracts that multiple of the L column. */
static void update_column(elimination *e, int place, int pivot_row, const etsp_entry *lower,
                          int count) {
    span *column = &e->column[place];
    MAKE_ROOM(e->heap, e->values, column, count)
    etsp_entry *entries = e->values.at + column->begin;
    int k = 0;
    while (entries[k].index != pivot_row) k++;
    double multiple = entries[k].value;
    entries[k] = entries[--column->size];
    ETSP_PUSH(e->heap, e->factor->rows, (etsp_entry){multiple, place});
    for (k = 0; k < column->size; k++) {
        int row = entries[k].index, at = e->where[row];
        if (!at) continue;
        e->where[row] = 0;
        entries[k].value -= multiple * lower[at - 1].value;
        if (fabs(entries[k].value) > ETSP_NEGLIGIBLE) continue;
        entries[k--] = entries[--column->size];
        remove_from_row(e, row, place);
    }
    for (k = 0; k < count; k++) {
        int row = lower[k].index;
        if (e->where[row]) {
            entries[column->size++] = (etsp_entry){-multiple * lower[k].value, row};
            MAKE_ROOM(e->heap, e->pattern, &e->row[row], 1)
            e->pattern.at[e->row[row].begin + e->row[row].size++] = place;
        }
        e->where[row] = k + 1;
    }
    e->heap->context->work += 30 + 4 * (column->size + count);
}

static void eliminate(elimination *e, int row, int place) {
    etsp_factor *f = e->factor;
    span column = e->column[place];
    const etsp_entry *entries = e->values.at + column.begin;
    int lower_begin = f->lower_entries.size, count = 0;
    ETSP_RESERVE(e->heap, f->lower_entries, column.size);
    etsp_entry *lower = f->lower_entries.at + lower_begin;
    double pivot = 0;
    withdraw(&e->columns_by_size, place);
    for (int k = 0; k < column.size; k++) {
        withdraw(&e->rows_by_size, entries[k].index);
        remove_from_row(e, entries[k].index, place);
        if (entries[k].index == row) pivot = entries[k].value;
        else lower[count++] = entries[k];
    }
    for (int k = 0; k < count; k++) {
        lower[k].value /= pivot;
        e->where[lower[k].index] = k + 1;
    }
    f->lower_entries.size += count;
    for (int k = 0; k < e->row[row].size; k++) {
        int other = e->pattern.at[e->row[row].begin + k];
        withdraw(&e->columns_by_size, other);
        update_column(e, other, row, lower, count);
        insert(&e->columns_by_size, other, e->column[other].size);
    }
    for (int k = 0; k < count; k++) {
        e->where[lower[k].index] = 0;
        insert(&e->rows_by_size, lower[k].index, e->row[lower[k].index].size);
    }
    take_pivot(e, row, place, pivot, lower_begin);
}

/* Renumbers everything by pivot, and writes U by columns too. */
static void finish(etsp_factor *f) {
    for (int k = 0; k < f->lower_entries.size; k++)
        f->lower_entries.at[k].index = f->pivot_of_row[f->lower_entries.at[k].index];
    int *start = f->column_start;
    for (int k = 0; k < f->rows.size; k++)
        start[(f->rows.at[k].index = f->pivot_of_place[f->rows.at[k].index]) + 2]++;
    for (int pivot = 0; pivot < f->size; pivot++) start[pivot + 2] += start[pivot + 1];
    ETSP_RESERVE(&f->heap, f->columns, f->rows.size);
    f->columns.size = f->rows.size;
    for (int pivot = 0; pivot < f->size; pivot++)
        for (int k = f->row_start[pivot]; k < f->row_start[pivot + 1]; k++)
            f->columns.at[start[f->rows.at[k].index + 1]++] =
                (etsp_entry){f->rows.at[k].value, pivot};
}

bool etsp_factorise(etsp_factor *factor, int size, const etsp_lines *columns, const int *basic) {
    etsp_heap *heap = &factor->heap;
    etsp_release(heap);
    *factor = (etsp_factor){.heap = *heap, .size = size};
    int most = size + ETSP_MOST_UPDATES;
    factor->pivot_of_row = ETSP_NEW(heap, int, size);
    factor->pivot_of_place = ETSP_NEW(heap, int, size);
    factor->row_start = ETSP_NEW(heap, int, size + 1);
    factor->column_start = ETSP_NEW(heap, int, most + 2);
    factor->inverse = ETSP_NEW(heap, double, most);
    factor->work = ETSP_NEW(heap, double, 2 * most);
    factor->spike = ETSP_NEW(heap, double, most);
    factor->pivot_row = ETSP_NEW(heap, double, most);
    for (int i = 0; i < size; i++) factor->pivot_of_row[i] = factor->pivot_of_place[i] = -1;

    elimination e = {.factor = factor, .heap = heap, .size = size};
    e.column = ETSP_NEW(heap, span, size);
    e.row = ETSP_NEW(heap, span, size);
    e.where = ETSP_NEW(heap, int, size);
    eliminate_singletons(&e, columns, basic);
    load_nucleus(&e, columns, basic);
    while (e.pivots < size) {
        choice pivot = choose_pivot(&e);
        if (pivot.row < 0) return false;
        eliminate(&e, pivot.row, pivot.place);
        etsp_tick(heap->context, 100);
    }
    finish(factor);
    return true;
}
