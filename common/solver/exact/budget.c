#include "common/solver/exact/budget.h"

#include <string.h>
#include <time.h>

#include "common/solver/array.h"
#include "common/solver/numbers.h"

enum {
    EFFORT_PER_CLOCK_READING = 20000,
    NS_PER_OBSERVATION = 10000000,
};

int64_t budget_clock_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

struct budget budget_start(int64_t time_limit_ns, int64_t effort_limit)
{
    return (struct budget){
        .effort_limit = effort_limit > 0 ? effort_limit : INT64_MAX,
        .deadline_ns = time_limit_ns > 0 ? budget_clock_ns() + time_limit_ns : INT64_MAX,
    };
}

struct budget budget_share(const struct budget *whole, int64_t effort_limit)
{
    int64_t left = whole->effort_limit - whole->effort;
    return (struct budget){
        .watch = whole->watch,
        .effort_limit = effort_limit < left ? effort_limit : left,
        .deadline_ns = whole->deadline_ns,
        .spent = whole->spent,
    };
}

void budget_settle(struct budget *whole, const struct budget *share)
{
    whole->out_of_memory |= share->out_of_memory;
    whole->spent |= share->out_of_memory;
    whole->next_clock_effort = 0;
    budget_spend(whole, share->effort);
}

static bool observer_stops(struct watch *watch, int64_t now_ns)
{
    if (watch == NULL || watch->observer == NULL) {
        return false;
    }
    if (!watch->has_stopped && now_ns >= watch->next_call_ns) {
        watch->next_call_ns = now_ns + NS_PER_OBSERVATION;
        watch->has_stopped = !watch->observer(watch->context, &watch->progress);
    }
    return watch->has_stopped;
}

bool budget_spend(struct budget *budget, int64_t effort)
{
    budget->effort += effort;
    budget->spent |= budget->effort >= budget->effort_limit;
    if (budget->effort >= budget->next_clock_effort) {
        budget->next_clock_effort = budget->effort + EFFORT_PER_CLOCK_READING;
        int64_t now_ns = budget_clock_ns();
        budget->spent |= now_ns >= budget->deadline_ns || observer_stops(budget->watch, now_ns);
    }
    return !budget->spent;
}

bool budget_run_out_of_memory(struct budget *budget)
{
    budget->out_of_memory = true;
    budget->spent = true;
    return false;
}

static void *checked(struct budget *budget, void *memory)
{
    if (memory == NULL) {
        budget_run_out_of_memory(budget);
    }
    return memory;
}

void *budget_alloc(struct budget *budget, int64_t count, size_t item_size)
{
    return checked(budget, array_new(count, item_size));
}

void *budget_alloc_zeroed(struct budget *budget, int64_t count, size_t item_size)
{
    return checked(budget, array_zeroed(count, item_size));
}

bool budget_reserve(struct budget *budget, void *items, int32_t *capacity, int32_t needed,
                    size_t item_size)
{
    if (needed <= *capacity) {
        return true;
    }
    int32_t wanted = greater(needed, *capacity < INT32_MAX / 2 ? 2 * *capacity : INT32_MAX);
    void *array = NULL;
    memcpy(&array, items, sizeof array);
    array = checked(budget, array_resize(array, wanted, item_size));
    if (array == NULL) {
        return false;
    }
    memcpy(items, &array, sizeof array);
    *capacity = wanted;
    return true;
}
