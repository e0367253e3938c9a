/* Sorting. A key is a number to sort by and an item to remember, both at least 0, in one word. */
#ifndef COMMON_SOLVER_KEYS_H
#define COMMON_SOLVER_KEYS_H

#include <stdbool.h>
#include <stdint.h>

static inline uint64_t key_make(int32_t order, int32_t item)
{
    return (uint64_t)order << 32 | (uint32_t)item;
}

static inline int32_t key_order(uint64_t key)
{
    return (int32_t)(key >> 32);
}

static inline int32_t key_item(uint64_t key)
{
    return (int32_t)(key & UINT32_MAX);
}

/* Ascending by order, then by item. False if memory ran out. */
bool keys_sort(uint64_t *keys, int32_t count);

#endif
