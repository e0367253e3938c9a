#include "tests/simulator/fiber.h"

#include <stdlib.h>
#include <ucontext.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/common_interface_defs.h>
#define BEGIN_SWITCH __sanitizer_start_switch_fiber
#define END_SWITCH __sanitizer_finish_switch_fiber
#else
#define BEGIN_SWITCH(saved, bottom, size) (void)(saved)
#define END_SWITCH(saved, bottom, size) (void)(saved)
#endif

enum {
    STACK_BYTES = 256 << 10,
};

struct fiber {
    void (*function)(void *context);
    void *context;
    bool is_halfway;
    ucontext_t own, caller;
    void *stack;
    const void *caller_stack;
    size_t caller_stack_bytes;
};

/* makecontext passes no pointers. */
static struct fiber *starting;

static void call_for_ever(void)
{
    struct fiber *fiber = starting;
    END_SWITCH(NULL, &fiber->caller_stack, &fiber->caller_stack_bytes);
    for (;;) {
        fiber->is_halfway = true;
        fiber->function(fiber->context);
        fiber->is_halfway = false;
        fiber_yield(fiber);
    }
}

struct fiber *fiber_create(void (*function)(void *context), void *context)
{
    struct fiber *fiber = memory_alloc(1, sizeof *fiber);
    fiber->function = function;
    fiber->context = context;
    fiber->stack = malloc(STACK_BYTES);
    if (fiber->stack == NULL || getcontext(&fiber->own) != 0) {
        memory_exhausted();
    }
    fiber->own.uc_stack = (stack_t){.ss_sp = fiber->stack, .ss_size = STACK_BYTES};
    makecontext(&fiber->own, call_for_ever, 0);
    return fiber;
}

void fiber_destroy(struct fiber *fiber)
{
    free(fiber->stack);
    free(fiber);
}

void fiber_run(struct fiber *fiber)
{
    void *saved = NULL;
    starting = fiber;
    BEGIN_SWITCH(&saved, fiber->stack, STACK_BYTES);
    swapcontext(&fiber->caller, &fiber->own);
    END_SWITCH(saved, NULL, NULL);
}

void fiber_yield(struct fiber *fiber)
{
    void *saved = NULL;
    BEGIN_SWITCH(&saved, fiber->caller_stack, fiber->caller_stack_bytes);
    swapcontext(&fiber->own, &fiber->caller);
    END_SWITCH(saved, &fiber->caller_stack, &fiber->caller_stack_bytes);
}

bool fiber_is_halfway(const struct fiber *fiber)
{
    return fiber->is_halfway;
}
