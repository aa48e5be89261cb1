/* What every call into the core shares: counted memory, counted work, a deadline, randomness.
 *
 * A public function wraps its body in ETSP_GUARD. A failed allocation or a stop request then
 * leaves the body by a long jump and becomes the function's status. Nothing leaks, because every
 * block belongs to a heap that its owner releases as a whole. After a status other than ETSP_OK,
 * an object that the call was changing may only be destroyed.
 *
 * One context serves one thread at a time.
 */
#ifndef ETSP_CONTEXT_H
#define ETSP_CONTEXT_H

#include <setjmp.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* An invariant of the core itself, which no input can break. It is checked only with
 * -DETSP_ASSERTIONS, as in the sanitizer build, since a failure ends the process. */
#ifdef ETSP_ASSERTIONS
#undef NDEBUG
#include <assert.h>
#define ETSP_ASSERT(condition) assert(condition)
#else
#define ETSP_ASSERT(condition) ((void)(false && (condition)))
#endif

typedef enum {
    ETSP_OK,
    ETSP_NO_MEMORY,
    ETSP_TIME_LIMIT,
    ETSP_INTERRUPTED,
    ETSP_INVALID /* an argument breaks the function's contract */
} etsp_status;

typedef struct etsp_context etsp_context;
typedef struct etsp_block etsp_block;

typedef struct {
    etsp_context *context;
    etsp_block *first;
} etsp_heap;

struct etsp_context {
    size_t bytes, peak_bytes, byte_limit;
    int64_t allocations;        /* made so far */
    int64_t failing_allocation; /* the one that is made to fail, for tests; -1 for none */
    int64_t work;               /* about a nanosecond each; budgets use it, so runs repeat */
    int64_t next_check;
    double deadline, next_poll; /* on the scale of etsp_clock */
    int (*poll)(void *);        /* asked some 20 times a second; non-zero interrupts */
    void *poll_argument;
    etsp_status stop; /* once set, every later check stops too */
    bool vector;      /* use the vector kernels */
    uint64_t random;
    jmp_buf escape;
    etsp_heap scratch; /* working memory and results; lives until the next guarded call */
};

void etsp_context_init(etsp_context *context, uint64_t seed);
double etsp_clock(void);

/* Zeroed memory. Never returns NULL: it leaves through the guard instead. */
void *etsp_allocate(etsp_heap *heap, size_t count, size_t size);
/* Keeps the contents; added bytes are not zeroed. `memory` may be NULL. */
void *etsp_resize(etsp_heap *heap, void *memory, size_t count, size_t size);
void etsp_free(etsp_heap *heap, void *memory);
void etsp_release(etsp_heap *heap);
/* Frees this block, and all that were first allocated after it. */
void etsp_free_from(etsp_heap *heap, void *memory);

_Noreturn void etsp_fail(etsp_context *context, etsp_status status);
bool etsp_check_stop(etsp_context *context);

#define ETSP_NEW(heap, type, count) ((type *)etsp_allocate((heap), (size_t)(count), sizeof(type)))
#define ETSP_SCRATCH(context, type, count) ETSP_NEW(&(context)->scratch, type, count)
#define ETSP_RESIZE(heap, array, count) \
    ((array) = etsp_resize((heap), (array), (size_t)(count), sizeof *(array)))

#define ETSP_GUARD(context, call)              \
    do {                                       \
        etsp_release(&(context)->scratch);     \
        switch (setjmp((context)->escape)) {   \
        case ETSP_OK:                          \
            call;                              \
            return ETSP_OK;                    \
        case ETSP_NO_MEMORY:                   \
            etsp_release(&(context)->scratch); \
            return ETSP_NO_MEMORY;             \
        case ETSP_INVALID:                     \
            return ETSP_INVALID;               \
        default:                               \
            return (context)->stop;            \
        }                                      \
    } while (0)

/* Calls a guarded function from inside a guard, and leaves through that if the function fails.
 * Like every guarded call, it ends the life of the scratch memory. */
#define ETSP_NESTED(context, call)                           \
    do {                                                     \
        jmp_buf outer;                                       \
        memcpy(outer, (context)->escape, sizeof outer);      \
        etsp_status nested = (call);                         \
        memcpy((context)->escape, outer, sizeof outer);      \
        if (nested != ETSP_OK) etsp_fail((context), nested); \
    } while (0)

/* Counts work and says whether to stop, for loops that must end in a consistent state. */
static inline bool etsp_should_stop(etsp_context *context, int64_t work) {
    context->work += work;
    return context->work >= context->next_check && etsp_check_stop(context);
}

/* Counts work and leaves through the guard when it is time to stop. */
static inline void etsp_tick(etsp_context *context, int64_t work) {
    if (etsp_should_stop(context, work)) etsp_fail(context, context->stop);
}

/* The SplitMix64 finaliser. */
static inline uint64_t etsp_mix(uint64_t word) {
    word = (word ^ (word >> 30)) * 0xbf58476d1ce4e5b9u;
    word = (word ^ (word >> 27)) * 0x94d049bb133111ebu;
    return word ^ (word >> 31);
}

static inline uint64_t etsp_random(etsp_context *context) {
    return etsp_mix(context->random += 0x9e3779b97f4a7c15u);
}

static inline int etsp_random_below(etsp_context *context, int bound) {
    return (int)(((etsp_random(context) >> 32) * (uint64_t)bound) >> 32);
}

static inline double etsp_random_unit(etsp_context *context) {
    return (double)(int64_t)(etsp_random(context) >> 11) * 0x1p-53;
}

#define ETSP_MIN(a, b) ((a) < (b) ? (a) : (b))
#define ETSP_MAX(a, b) ((a) > (b) ? (a) : (b))
#define ETSP_SWAP(type, a, b) \
    do {                      \
        type swapped = (a);   \
        (a) = (b);            \
        (b) = swapped;        \
    } while (0)

#endif
