/* What a search may use: effort, time and memory.
 *
 * Effort counts the arcs and table entries visited, a few nanoseconds each. Every decision of the
 * search follows effort alone; the clock and the observer can only stop it. So a search that ends
 * by itself, or at an effort limit, is repeatable. */
#ifndef COMMON_SOLVER_EXACT_BUDGET_H
#define COMMON_SOLVER_EXACT_BUDGET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/solver/reslot.h"

/* The caller's observer, shared by all the searches for one plan, which keep `progress` current. */
struct watch {
    reslot_observer *observer; /* or NULL */
    void *context;
    struct reslot_progress progress;
    int64_t next_call_ns;
    bool has_stopped;
};

struct budget {
    struct watch *watch; /* or NULL */
    int64_t effort;
    int64_t effort_limit;
    int64_t deadline_ns;
    int64_t next_clock_effort; /* when to read the clock again */
    bool spent;                /* stop: a limit is reached, or memory ran out */
    bool out_of_memory;
};

/* A clock that never goes back. */
int64_t budget_clock_ns(void);

/* A limit of 0 means none. */
struct budget budget_start(int64_t time_limit_ns, int64_t effort_limit);

/* A share of `whole` for one task, at most `effort_limit`. Settle it when the task ends. */
struct budget budget_share(const struct budget *whole, int64_t effort_limit);
void budget_settle(struct budget *whole, const struct budget *share);

/* Records work. False once the budget is spent. */
bool budget_spend(struct budget *budget, int64_t effort);

/* Records that an allocation made elsewhere has failed. Returns false. */
bool budget_run_out_of_memory(struct budget *budget);

/* Like malloc, calloc and a doubling realloc; a failure also spends the budget. `items` is the
 * address of the array's pointer, which a failure leaves as it was. */
void *budget_alloc(struct budget *budget, int64_t count, size_t item_size);
void *budget_alloc_zeroed(struct budget *budget, int64_t count, size_t item_size);
bool budget_reserve(struct budget *budget, void *items, int32_t *capacity, int32_t needed,
                    size_t item_size);

#endif
