#include "io/cells.h"

#include <math.h>
#include <string.h>

#include "io/decimals.h"

enum { LONGEST_NUMBER = 63 }; /* in bytes */
enum { GROUP = 3 };           /* digits between two separators of thousands */

typedef struct {
    const char *begin, *end;
} span;

static inline bool is_plain(unsigned char byte) { return byte > ' ' && byte < 0x80; }

/* The bytes of the space at `at`, or 0. Tables from the web have those of Unicode too. */
static inline int space_at(const char *at, int separator) {
    const unsigned char *u = (const unsigned char *)at;
    if (is_plain(u[0]) || u[0] == separator) return 0;
    if (u[0] == ' ' || u[0] == '\t' || u[0] == '\f' || u[0] == '\v') return 1;
    if (u[0] == 0xC2) return u[1] == 0xA0 ? 2 : 0;
    if (u[0] == 0xE2 && u[1] == 0x80) return u[2] <= 0x8B || u[2] == 0xAF ? 3 : 0;
    if (u[0] == 0xE3) return u[1] == 0x80 && u[2] == 0x80 ? 3 : 0;
    if (u[0] == 0xEF) return u[1] == 0xBB && u[2] == 0xBF ? 3 : 0;
    return 0;
}

static inline const char *past_spaces(const char *at, int separator) {
    for (int bytes; (bytes = space_at(at, separator));) at += bytes;
    return at;
}

/* Whether a cell ends at `at`, if only spaces lie from there to `next`. */
static inline bool ends_cell(const char *at, const char *next, int separator) {
    if (*next == '\n' || *next == '\0') return true;
    if (separator >= 0) return (unsigned char)*next == separator;
    if (separator == ETSP_SPACES || next == at) return next > at;
    return *at == '\t' || next - at > space_at(at, separator);
}

/* The closing quotation mark of the cell that opens with one at `at`, or NULL. */
static const char *closing_mark(const char *at, int separator) {
    while ((at = strchr(at + 1, '"')) && at[1] == '"') at++;
    return at && ends_cell(at + 1, past_spaces(at + 1, separator), separator) ? at : NULL;
}

static span trimmed(const char *begin, const char *end) {
    while (begin < end && (*begin == ' ' || *begin == '\t' || *begin == '\n')) begin++;
    while (begin < end && (end[-1] == ' ' || end[-1] == '\t' || end[-1] == '\n')) end--;
    return (span){begin, end};
}

/* Moves the cursor from the start of a cell to its separator, or to the end of its line. */
static inline span take_cell(const char **cursor, int separator, int32_t *line) {
    const char *begin = *cursor, *at = begin, *closing;
    if (*at == '"' && (closing = closing_mark(at, separator))) {
        for (; at < closing; at++) *line += *at == '\n';
        *cursor = past_spaces(closing + 1, separator);
        return trimmed(begin + 1, closing);
    }
    for (;;) {
        while (is_plain((unsigned char)*at) && *at != separator) at++;
        *cursor = past_spaces(at, separator);
        if (ends_cell(at, *cursor, separator)) return (span){begin, at};
        at = *cursor > at ? *cursor : at + 1;
    }
}

static inline ptrdiff_t skip_digits(const char **at) {
    const char *begin = *at;
    while (etsp_is_digit(**at)) ++*at;
    return *at - begin;
}

static inline etsp_cell_sort sort_of(span cell) {
    if (cell.begin == cell.end) return ETSP_EMPTY;
    const char *at = cell.begin;
    etsp_take_sign(&at);
    bool nonzero = *at != '0';
    ptrdiff_t whole = skip_digits(&at), decimals = 0;
    if (whole > ETSP_MOST_DIGITS || cell.end - cell.begin > LONGEST_NUMBER) return ETSP_TEXT;
    if (at == cell.end) return whole ? ETSP_WHOLE : ETSP_TEXT;
    etsp_cell_sort sort = *at == '.' ? ETSP_POINT : *at == ',' ? ETSP_COMMA : ETSP_SCALED;
    if (sort != ETSP_SCALED) {
        at++;
        decimals = skip_digits(&at);
    }
    if (sort == ETSP_COMMA ? !whole || !decimals : !whole && !decimals) return ETSP_TEXT;
    if (at == cell.end) {
        if (decimals != GROUP || whole < 1 || whole > GROUP || !nonzero) return sort;
        return sort == ETSP_POINT ? ETSP_POINT_OR_GROUP : ETSP_COMMA_OR_GROUP;
    }
    if (*at != 'e' && *at != 'E') return ETSP_TEXT;
    at++;
    etsp_take_sign(&at);
    return skip_digits(&at) && at == cell.end ? sort : ETSP_TEXT;
}

void etsp_bound_cells(const char *text, size_t length, int separator, etsp_cells *cells) {
    ptrdiff_t breaks = 0, separators = 0;
    const unsigned char *u = (const unsigned char *)text;
    for (size_t k = 0; k < length; k++) breaks += (u[k] == '\n') | (u[k] == '\0');
    if (separator >= 0) {
        for (size_t k = 0; k < length; k++) separators += u[k] == separator;
    } else {
        /* Every space that Unicode adds begins with such a byte. */
        for (size_t k = 0; k < length; k++)
            separators += ((u[k] <= ' ') & (u[k + 1] != ' ')) | (u[k] >= 0xC2);
    }
    cells->rows = breaks + 1;
    cells->cells = separators + breaks + 1;
}

static inline void store(etsp_cells *cells, ptrdiff_t k, const char *text, span cell) {
    cells->begins[k] = (int32_t)(cell.begin - text);
    cells->ends[k] = (int32_t)(cell.end - text);
    cells->sorts[k] = (uint8_t)sort_of(cell);
}

void etsp_split_cells(const char *text, size_t length, int separator, etsp_cells *cells) {
    const bool filling = cells->lines != NULL;
    ptrdiff_t rows = 0, count = 0;
    int32_t line = 1;
    for (const char *at = text; at < text + length; at++, line++) {
        const int32_t first_line = line;
        const ptrdiff_t start = count;
        ptrdiff_t written = 0;
        for (;;) {
            at = past_spaces(at, separator);
            span cell = take_cell(&at, separator, &line);
            if (cell.begin < cell.end) {
                for (; filling && count < start + written; count++)
                    store(cells, count, text, (span){cell.begin, cell.begin});
                count = start + written;
                if (filling) store(cells, count, text, cell);
                count++;
            }
            written++;
            if (*at == '\n' || *at == '\0') break;
            at += separator >= 0;
        }
        if (count == start) continue;
        if (filling) {
            cells->lines[rows] = first_line;
            cells->starts[rows] = (int32_t)start;
            cells->written[rows] = (int32_t)written;
        }
        rows++;
    }
    if (filling) cells->starts[rows] = (int32_t)count;
    cells->rows = rows;
    cells->cells = count;
}

void etsp_parse_cells(const char *text, const etsp_cells *cells, const int32_t *chosen,
                      ptrdiff_t count, double (*convert)(const char *), double *values) {
    for (ptrdiff_t k = 0; k < count; k++) {
        const int32_t cell = chosen[k];
        const etsp_cell_sort sort = cells->sorts[cell];
        values[k] = NAN;
        if (sort == ETSP_EMPTY || sort == ETSP_TEXT) continue;
        const char *begin = text + cells->begins[cell], *at = begin;
        const size_t length = (size_t)(cells->ends[cell] - cells->begins[cell]);
        const bool comma = sort == ETSP_COMMA || sort == ETSP_COMMA_OR_GROUP;
        if (etsp_take_number(&at, comma ? ',' : '.', &values[k])) continue;
        char number[LONGEST_NUMBER + 1];
        memcpy(number, begin, length);
        number[length] = '\0';
        if (comma) *strchr(number, ',') = '.';
        values[k] = convert(number);
    }
}
