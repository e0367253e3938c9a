/* Small arithmetic on counts of cells and boxes. */
#ifndef COMMON_SOLVER_NUMBERS_H
#define COMMON_SOLVER_NUMBERS_H

#include <stdint.h>

static inline int32_t lesser(int32_t first, int32_t second)
{
    return first < second ? first : second;
}

static inline int32_t greater(int32_t first, int32_t second)
{
    return first > second ? first : second;
}

#endif
