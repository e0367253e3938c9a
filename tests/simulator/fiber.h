/* A coroutine: a function on a stack of its own, which can stop halfway and go on later. */
#ifndef TESTS_SIMULATOR_FIBER_H
#define TESTS_SIMULATOR_FIBER_H

#include "common/base/memory.h"

struct fiber;

NEVER_NULL struct fiber *fiber_create(void (*function)(void *context), void *context);

/* It must not be halfway. */
void fiber_destroy(struct fiber *fiber);

/* Calls the function, or goes on with it, until it yields or returns. Not from another fiber. */
void fiber_run(struct fiber *fiber);
void fiber_yield(struct fiber *fiber);
bool fiber_is_halfway(const struct fiber *fiber);

#endif
