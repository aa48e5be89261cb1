/* Sets of small numbers as arrays of 64-bit words. */
#ifndef ETSP_BITS_H
#define ETSP_BITS_H

#include <stdbool.h>
#include <stdint.h>

static inline int etsp_count_bits(uint64_t word) {
    word -= (word >> 1) & 0x5555555555555555u;
    word = (word & 0x3333333333333333u) + ((word >> 2) & 0x3333333333333333u);
    return (int)((((word + (word >> 4)) & 0x0f0f0f0f0f0f0f0fu) * 0x0101010101010101u) >> 56);
}

/* The word must not be zero. */
static inline int etsp_lowest_bit(uint64_t word) {
#if defined(__GNUC__) && !defined(ETSP_PORTABLE)
    return __builtin_ctzll(word);
#else
    return etsp_count_bits(~word & (word - 1));
#endif
}

static inline int etsp_words_for(int bits) { return (bits + 63) / 64; }

static inline bool etsp_has_bit(const uint64_t *words, int bit) {
    return (words[bit >> 6] >> (bit & 63)) & 1;
}

static inline void etsp_set_bit(uint64_t *words, int bit) {
    words[bit >> 6] |= (uint64_t)1 << (bit & 63);
}

static inline void etsp_flip_bit(uint64_t *words, int bit) {
    words[bit >> 6] ^= (uint64_t)1 << (bit & 63);
}

/* The lowest set bit, or -1. */
static inline int etsp_first_bit(const uint64_t *words, int count) {
    for (int w = 0; w < count; w++)
        if (words[w]) return 64 * w + etsp_lowest_bit(words[w]);
    return -1;
}

/* Runs the statement that follows for each set bit of `word`, an expression in the word number
 * `w`, for w below `count`. `break` ends only the current word. */
#define ETSP_EACH_BIT(bit, w, count, word)                                     \
    for (int w = 0, bit; w < (count); w++)                                     \
        for (uint64_t bit##_rest = (word);                                     \
             bit##_rest && (bit = 64 * w + etsp_lowest_bit(bit##_rest), true); \
             bit##_rest &= bit##_rest - 1)

/* A hint that the first of these numbers will soon be read. */
static inline void etsp_prefetch(const double *numbers, int count) {
#if defined(__GNUC__) && !defined(ETSP_PORTABLE)
    for (int k = 0; k < count && k < 64; k += 8) __builtin_prefetch(numbers + k);
    __builtin_prefetch(numbers + count - 1);
#else
    (void)numbers;
    (void)count;
#endif
}

#endif
