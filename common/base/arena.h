/* Many small allocations that are released together. A zeroed arena is empty and ready. */
#ifndef COMMON_BASE_ARENA_H
#define COMMON_BASE_ARENA_H

#include "common/base/memory.h"

struct arena {
    struct arena_block *newest;
};

/* `count` zeroed items. */
NEVER_NULL void *arena_alloc(struct arena *arena, size_t count, size_t item_size);

/* Makes room for one more item in an array that this function alone has grown to `count`. */
NEVER_NULL void *arena_extend(struct arena *arena, void *items, size_t count, size_t item_size);

/* The copy is followed by a NUL. */
NEVER_NULL void *arena_copy(struct arena *arena, const void *data, size_t size);
NEVER_NULL char *arena_copy_text(struct arena *arena, const char *text);
NEVER_NULL char *arena_format(struct arena *arena, const char *format, ...) PRINTF_LIKE(2, 3);

/* Releases everything; the arena can be used again. */
void arena_free(struct arena *arena);

#endif
