#include "common/base/arena.h"

#include <stdalign.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    FIRST_BLOCK_BYTES = 960,
    LARGEST_BLOCK_BYTES = 65536,
    ALIGNMENT = alignof(max_align_t),
};

struct arena_block {
    struct arena_block *older;
    size_t used;
    size_t size;
    alignas(ALIGNMENT) char bytes[];
};

static void *take(struct arena *arena, size_t size)
{
    size = (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    struct arena_block *block = arena->newest;
    if (block == NULL || block->size - block->used < size) {
        size_t usual = block == NULL ? FIRST_BLOCK_BYTES : block->size * 2;
        usual = usual < LARGEST_BLOCK_BYTES ? usual : LARGEST_BLOCK_BYTES;
        size_t room = size > usual ? size : usual;
        block = malloc(sizeof *block + room);
        if (block == NULL) {
            memory_exhausted();
        }
        *block = (struct arena_block){.older = arena->newest, .size = room};
        arena->newest = block;
    }
    block->used += size;
    return block->bytes + block->used - size;
}

void *arena_alloc(struct arena *arena, size_t count, size_t item_size)
{
    size_t size = 0;
    if (__builtin_mul_overflow(count, item_size, &size) || size > SIZE_MAX / 2) {
        memory_exhausted();
    }
    return memset(take(arena, size), 0, size);
}

void *arena_extend(struct arena *arena, void *items, size_t count, size_t item_size)
{
    if (count == 0) {
        return arena_alloc(arena, 4, item_size);
    }
    if (count < 4 || (count & (count - 1)) != 0) {
        return items;
    }
    return memcpy(arena_alloc(arena, count * 2, item_size), items, count * item_size);
}

void *arena_copy(struct arena *arena, const void *data, size_t size)
{
    char *copy = take(arena, size + 1);
    if (size > 0) {
        memcpy(copy, data, size);
    }
    copy[size] = '\0';
    return copy;
}

char *arena_copy_text(struct arena *arena, const char *text)
{
    return arena_copy(arena, text, strlen(text));
}

char *arena_format(struct arena *arena, const char *format, ...)
{
    char brief[128];
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(brief, sizeof brief, format, arguments);
    va_end(arguments);
    if (length < (int)sizeof brief) {
        return arena_copy(arena, brief, length < 0 ? 0 : (size_t)length);
    }
    char *text = take(arena, (size_t)length + 1);
    va_start(arguments, format);
    vsnprintf(text, (size_t)length + 1, format, arguments);
    va_end(arguments);
    return text;
}

void arena_free(struct arena *arena)
{
    while (arena->newest != NULL) {
        struct arena_block *older = arena->newest->older;
        free(arena->newest);
        arena->newest = older;
    }
}
