#include "common/base/memory.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

_Noreturn void memory_exhausted(void)
{
    fputs("reslot: out of memory\n", stderr);
    _Exit(EXIT_FAILURE);
}

static void *checked(void *memory)
{
    if (memory == NULL) {
        memory_exhausted();
    }
    return memory;
}

void *memory_alloc(size_t count, size_t item_size)
{
    return checked(calloc(count > 0 ? count : 1, item_size));
}

void *memory_grow(void *items, size_t *capacity, size_t needed, size_t item_size)
{
    if (items != NULL && needed <= *capacity) {
        return items;
    }
    size_t doubled = *capacity < 4 ? 8 : *capacity * 2;
    *capacity = doubled > needed ? doubled : needed;
    return checked(reallocarray(items, *capacity, item_size));
}

void *memory_copy(const void *data, size_t size)
{
    char *copy = checked(malloc(size + 1));
    if (size > 0) {
        memcpy(copy, data, size);
    }
    copy[size] = '\0';
    return copy;
}

char *memory_copy_text(const char *text)
{
    return memory_copy(text, strlen(text));
}

char *memory_format(const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return checked(length < 0 ? NULL : text);
}

FILE *memory_stream(char **text, size_t *size)
{
    return checked(open_memstream(text, size));
}

/* jemalloc reads this if the program has it, and then gives memory back by itself. */
const char *malloc_conf = "background_thread:true,narenas:2";

/* NULL in a program without jemalloc. */
__attribute__((weak)) int mallctl(const char *name, void *old_value, size_t *old_size, void *value,
                                  size_t size);

void memory_drop_thread_cache(void)
{
    bool is_enabled = false;
    if (mallctl != NULL) {
        mallctl("thread.tcache.enabled", NULL, NULL, &is_enabled, sizeof is_enabled);
    }
}

void memory_trim(void)
{
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}
