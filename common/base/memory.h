/* Allocation that cannot fail. Every process may be killed at any instant without loss, so running
 * out of memory simply ends it. The solver, being a library, does not use this. */
#ifndef COMMON_BASE_MEMORY_H
#define COMMON_BASE_MEMORY_H

#include <stddef.h>
#include <stdio.h>

#include "common/base/error.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define NEVER_NULL __attribute__((returns_nonnull))

_Noreturn void memory_exhausted(void);

/* `count` zeroed items. Release everything from this header with free(). */
NEVER_NULL void *memory_alloc(size_t count, size_t item_size);

/* Makes `items` hold at least `needed`, doubling `*capacity`. New items are not zeroed. */
NEVER_NULL void *memory_grow(void *items, size_t *capacity, size_t needed, size_t item_size);

/* Gives freed memory back to the system, which glibc otherwise keeps at its highest mark. */
void memory_trim(void);

/* For a thread that is one of hundreds, whose caches in jemalloc would outweigh all else. */
void memory_drop_thread_cache(void);

/* The copy is followed by a NUL. */
NEVER_NULL void *memory_copy(const void *data, size_t size);
NEVER_NULL char *memory_copy_text(const char *text);
NEVER_NULL char *memory_format(const char *format, ...) PRINTF_LIKE(1, 2);

/* A stream into memory. `*text` and `*size` hold what was written once it is closed. */
NEVER_NULL FILE *memory_stream(char **text, size_t *size);

#endif
