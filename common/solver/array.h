/* Arrays on the heap. The library cannot use common/base, which aborts when memory runs out. */
#ifndef COMMON_SOLVER_ARRAY_H
#define COMMON_SOLVER_ARRAY_H

#include <stdint.h>
#include <stdlib.h>

/* Each of these gives NULL only when memory has run out, for an empty array too. */

static inline void *array_resize(void *array, int64_t count, size_t item_size)
{
    if ((uint64_t)count >= SIZE_MAX / item_size) {
        return NULL;
    }
    return realloc(array, ((size_t)count + 1) * item_size);
}

static inline void *array_new(int64_t count, size_t item_size)
{
    return array_resize(NULL, count, item_size);
}

static inline void *array_zeroed(int64_t count, size_t item_size)
{
    return calloc((size_t)count + 1, item_size);
}

#endif
