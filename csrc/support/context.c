#if defined(_WIN32)
#include <windows.h>
#else
#define _POSIX_C_SOURCE 200809L
#include <time.h>
#endif

#include "support/context.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/vector.h"

enum { WORK_BETWEEN_CHECKS = 200000 }; /* of the clock, which then costs next to nothing */
#define SECONDS_BETWEEN_POLLS 0.05     /* a poll takes the lock of the interpreter */

struct etsp_block {
    etsp_block *previous, *next;
    size_t bytes, padding; /* the padding keeps what follows aligned as malloc's result is */
};

double etsp_clock(void) {
#if defined(_WIN32)
    LARGE_INTEGER now, frequency;
    QueryPerformanceCounter(&now);
    QueryPerformanceFrequency(&frequency);
    return (double)now.QuadPart / (double)frequency.QuadPart;
#else
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
#endif
}

void etsp_context_init(etsp_context *context, uint64_t seed) {
    memset(context, 0, sizeof *context);
    context->byte_limit = SIZE_MAX / 2;
    context->failing_allocation = -1;
    context->deadline = HUGE_VAL;
    context->next_poll = etsp_clock() + SECONDS_BETWEEN_POLLS;
    context->vector = etsp_has_vector_instructions();
    context->random = etsp_mix(seed);
    context->scratch.context = context;
}

_Noreturn void etsp_fail(etsp_context *context, etsp_status status) {
    longjmp(context->escape, (int)status);
}

bool etsp_check_stop(etsp_context *context) {
    if (context->stop != ETSP_OK) return true;
    double now = etsp_clock();
    if (now >= context->deadline) {
        context->stop = ETSP_TIME_LIMIT;
    } else if (context->poll && now >= context->next_poll) {
        context->next_poll = now + SECONDS_BETWEEN_POLLS;
        if (context->poll(context->poll_argument)) context->stop = ETSP_INTERRUPTED;
    }
    context->next_check = context->stop == ETSP_OK ? context->work + WORK_BETWEEN_CHECKS : 0;
    return context->stop != ETSP_OK;
}

static void relink(etsp_heap *heap, etsp_block *block) {
    *(block->previous ? &block->previous->next : &heap->first) = block;
    if (block->next) block->next->previous = block;
}

void *etsp_resize(etsp_heap *heap, void *memory, size_t count, size_t size) {
    etsp_context *context = heap->context;
    etsp_block *old = memory ? (etsp_block *)memory - 1 : NULL;
    size_t others = context->bytes - (old ? old->bytes : 0);
    if (context->allocations++ == context->failing_allocation || count > SIZE_MAX / 4 / size)
        etsp_fail(context, ETSP_NO_MEMORY);
    size_t bytes = count * size + sizeof(etsp_block);
    if (others + bytes > context->byte_limit) etsp_fail(context, ETSP_NO_MEMORY);
    etsp_block *block = realloc(old, bytes);
    if (!block) etsp_fail(context, ETSP_NO_MEMORY);
    if (!memory) {
        block->previous = NULL;
        block->next = heap->first;
    }
    relink(heap, block);
    block->bytes = bytes;
    context->bytes = others + bytes;
    context->peak_bytes = ETSP_MAX(context->peak_bytes, context->bytes);
    return block + 1;
}

void *etsp_allocate(etsp_heap *heap, size_t count, size_t size) {
    void *memory = etsp_resize(heap, NULL, count, size);
    return memset(memory, 0, count * size);
}

void etsp_free(etsp_heap *heap, void *memory) {
    if (!memory) return;
    etsp_block *block = (etsp_block *)memory - 1;
    ETSP_ASSERT(block->previous ? block->previous->next == block : heap->first == block);
    ETSP_ASSERT(heap->context->bytes >= block->bytes);
    *(block->previous ? &block->previous->next : &heap->first) = block->next;
    if (block->next) block->next->previous = block->previous;
    heap->context->bytes -= block->bytes;
    free(block);
}

void etsp_release(etsp_heap *heap) {
    while (heap->first) etsp_free(heap, heap->first + 1);
}

void etsp_free_from(etsp_heap *heap, void *memory) {
    while (heap->first + 1 != memory) etsp_free(heap, heap->first + 1);
    etsp_free(heap, memory);
}
