#include "io/rows.h"

#include <stdbool.h>

enum { MOST_DIGITS = 15 };   /* a double holds every whole number of so many */
enum { LARGEST_POWER = 22 }; /* of ten that a double holds */

static const double POWERS[LARGEST_POWER + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                 1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static inline bool is_space(char c) { return c == ' ' || c == '\t'; }

/* Appends the digits at the cursor to `value`, and returns how many they are. */
static inline ptrdiff_t take_digits(const char **at, uint64_t *value) {
    const char *begin = *at;
    for (; **at >= '0' && **at <= '9'; ++*at) *value = 10 * *value + (uint64_t)(**at - '0');
    return *at - begin;
}

static inline bool take_sign(const char **at) {
    bool negative = **at == '-';
    *at += negative || **at == '+';
    return negative;
}

/* The digits and the power of ten are both exact, so their product or quotient is rounded only
 * once, and rightly (Clinger, 1990). */
static bool take_number(const char **at, double *number) {
    bool negative = take_sign(at);
    uint64_t digits = 0, exponent = 0;
    ptrdiff_t count = take_digits(at, &digits), power = 0;
    if (**at == '.') {
        ++*at;
        power = -take_digits(at, &digits);
        count -= power;
    }
    if (count < 1 || count > MOST_DIGITS) return false;
    if (**at == 'e' || **at == 'E') {
        ++*at;
        bool down = take_sign(at);
        count = take_digits(at, &exponent);
        if (count < 1 || count > 3) return false;
        power += down ? -(ptrdiff_t)exponent : (ptrdiff_t)exponent;
    }
    if (power < -LARGEST_POWER || power > LARGEST_POWER) return false;
    double size = power < 0 ? (double)digits / POWERS[-power] : (double)digits * POWERS[power];
    *number = negative ? -size : size;
    return size < 0x1p53;
}

ptrdiff_t etsp_parse_rows(const char *text, size_t length, int dimension, ptrdiff_t most,
                          int64_t *ids, double *coordinates) {
    const char *at = text, *end = text + length;
    for (ptrdiff_t rows = 0;; rows++) {
        while (is_space(*at) || *at == '\n') at++;
        if (at == end) return rows;
        uint64_t id = 0;
        ptrdiff_t count = take_digits(&at, &id);
        if (rows == most || count < 1 || count > MOST_DIGITS) return -1;
        if (rows && (int64_t)id <= ids[rows - 1]) return -1;
        ids[rows] = (int64_t)id;
        for (int k = 0; k < dimension; k++) {
            if (!is_space(*at)) return -1;
            while (is_space(*at)) at++;
            if (!take_number(&at, coordinates++)) return -1;
        }
        while (is_space(*at)) at++;
        if (*at != '\n' && at != end) return -1;
    }
}
