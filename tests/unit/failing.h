/* Allocations that fail on cue. Include it in one file of a program that is linked with
 * --wrap=malloc,--wrap=calloc,--wrap=realloc. */
#ifndef TESTS_UNIT_FAILING_H
#define TESTS_UNIT_FAILING_H

#include <stddef.h>
#include <stdint.h>

void *real_malloc(size_t size) __asm__("__real_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *real_realloc(void *memory, size_t size) __asm__("__real_realloc");
void *failing_malloc(size_t size) __asm__("__wrap_malloc");
void *failing_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *failing_realloc(void *memory, size_t size) __asm__("__wrap_realloc");

/* The allocation that brings this to 0 fails. */
static int64_t countdown;

void *failing_malloc(size_t size)
{
    return --countdown == 0 ? NULL : real_malloc(size);
}

void *failing_calloc(size_t count, size_t size)
{
    return --countdown == 0 ? NULL : real_calloc(count, size);
}

void *failing_realloc(void *memory, size_t size)
{
    return --countdown == 0 ? NULL : real_realloc(memory, size);
}

#endif
