/* Decimal numbers in a text that is followed by a NUL. */
#ifndef ETSP_DECIMALS_H
#define ETSP_DECIMALS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { ETSP_MOST_DIGITS = 15 };   /* a double holds every whole number of so many */
enum { ETSP_LARGEST_POWER = 22 }; /* of ten that a double holds */

static inline bool etsp_is_digit(char c) { return c >= '0' && c <= '9'; }

/* Appends the digits at the cursor to `value`, and returns how many they are. */
static inline ptrdiff_t etsp_take_digits(const char **at, uint64_t *value) {
    const char *begin = *at;
    for (; etsp_is_digit(**at); ++*at) *value = 10 * *value + (uint64_t)(**at - '0');
    return *at - begin;
}

static inline bool etsp_take_sign(const char **at) {
    bool negative = **at == '-';
    *at += negative || **at == '+';
    return negative;
}

/* `mark` begins the decimals. False unless the number is below 2^53 in size, and its digits and its
 * power of ten are both exact. Their product or quotient is then rounded only once, and rightly
 * (Clinger, 1990). */
static inline bool etsp_take_number(const char **at, char mark, double *number) {
    static const double POWERS[ETSP_LARGEST_POWER + 1] = {
        1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
        1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    bool negative = etsp_take_sign(at);
    uint64_t digits = 0, exponent = 0;
    ptrdiff_t count = etsp_take_digits(at, &digits), power = 0;
    if (**at == mark) {
        ++*at;
        power = -etsp_take_digits(at, &digits);
        count -= power;
    }
    if (count < 1 || count > ETSP_MOST_DIGITS) return false;
    if (**at == 'e' || **at == 'E') {
        ++*at;
        bool down = etsp_take_sign(at);
        count = etsp_take_digits(at, &exponent);
        if (count < 1 || count > 3) return false;
        power += down ? -(ptrdiff_t)exponent : (ptrdiff_t)exponent;
    }
    if (power < -ETSP_LARGEST_POWER || power > ETSP_LARGEST_POWER) return false;
    double size = power < 0 ? (double)digits / POWERS[-power] : (double)digits * POWERS[power];
    *number = negative ? -size : size;
    return size < 0x1p53;
}

#endif
