/* The end of a thread's wait. */
#ifndef COMMON_BASE_DEADLINE_H
#define COMMON_BASE_DEADLINE_H

#include <time.h>

#include "common/base/clock.h"

/* On CLOCK_MONOTONIC. */
static inline struct timespec deadline_in(int64_t wait_ms)
{
    int64_t end_ms = clock_steady_ms() + wait_ms;
    return (struct timespec){.tv_sec = end_ms / 1000, .tv_nsec = end_ms % 1000 * 1000000};
}

#endif
