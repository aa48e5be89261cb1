#include "io/rows.h"

#include "io/decimals.h"

static inline bool is_space(char c) { return c == ' ' || c == '\t'; }

ptrdiff_t etsp_parse_rows(const char *text, size_t length, int dimension, ptrdiff_t most,
                          int64_t *ids, double *coordinates) {
    const char *at = text, *end = text + length;
    for (ptrdiff_t rows = 0;; rows++) {
        while (is_space(*at) || *at == '\n') at++;
        if (at == end) return rows;
        uint64_t id = 0;
        ptrdiff_t count = etsp_take_digits(&at, &id);
        if (rows == most || count < 1 || count > ETSP_MOST_DIGITS) return -1;
        if (rows && (int64_t)id <= ids[rows - 1]) return -1;
        ids[rows] = (int64_t)id;
        for (int k = 0; k < dimension; k++) {
            if (!is_space(*at)) return -1;
            while (is_space(*at)) at++;
            if (!etsp_take_number(&at, '.', coordinates++)) return -1;
        }
        while (is_space(*at)) at++;
        if (*at != '\n' && at != end) return -1;
    }
}
