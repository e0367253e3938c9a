#include "common/solver/exact/sweep.h"

#include <stdlib.h>

enum {
    MOST_STEPS = 60000000,
    UNREACHED = INT32_MIN / 2,
};

/* The step that gave a point its value. A position that took its neighbour's value keeps none. */
struct arrival {
    int32_t from;
    int32_t brand;
};

/* Positions start at 0 boxes kept; open points only count once a step reaches them. */
static int32_t *new_values(const struct stock *stock, struct budget *budget)
{
    int32_t *values = budget_alloc_zeroed(budget, point_count(stock), sizeof *values);
    for (int32_t i = open_point(stock, 0); values != NULL && i < point_count(stock); i++) {
        values[i] = UNREACHED;
    }
    return values;
}

/* Cells may stay empty, so a position is worth at least as much as the one before it. */
static void carry_forth(int32_t *values, int32_t first, int32_t last)
{
    int32_t best = values[first];
    for (int32_t position = first; position <= last; position++) {
        best = greater(best, values[position]);
        values[position] = best;
    }
}

static void carry_back(int32_t *values, int32_t first, int32_t last)
{
    int32_t best = values[last];
    for (int32_t position = last; position >= first; position--) {
        best = greater(best, values[position]);
        values[position] = best;
    }
}

static bool fill_before(struct sweep *sweep, struct arrival *arrivals, struct budget *budget)
{
    const struct problem *problem = sweep->stock->problem;
    int32_t *before = sweep->before;
    int32_t settled = 0;
    for (int32_t i = 0; i < problem->run_count; i++) {
        struct span run = problem->runs[i];
        carry_forth(before, settled, end_of(run));
        settled = run.start;
        int32_t count = steps_of_run(sweep->stock, run, sweep->most_lost, sweep->steps);
        for (const struct step *step = sweep->steps; step < sweep->steps + count; step++) {
            if (before[step->from] + step->kept > before[step->to]) {
                before[step->to] = before[step->from] + step->kept;
                arrivals[step->to] = (struct arrival){step->from, run.brand};
            }
        }
        if (!budget_spend(budget, count + run.length)) {
            return false;
        }
    }
    carry_forth(before, settled, problem->position_count);
    return true;
}

static void reverse(struct path *path)
{
    for (int32_t low = 0, high = path->count - 1; low < high; low++, high--) {
        struct span span = path->spans[low];
        path->spans[low] = path->spans[high];
        path->spans[high] = span;
    }
}

static bool trace(const struct sweep *sweep, const struct arrival *arrivals, struct path *path,
                  struct budget *budget)
{
    int32_t end = sweep->stock->position_count;
    path->count = 0;
    path->kept = sweep->before[end];
    while (sweep->before[end] > 0) {
        while (sweep->before[end - 1] == sweep->before[end]) {
            end--;
        }
        int32_t start = arrivals[end].from;
        while (is_open_point(sweep->stock, start)) {
            start = arrivals[start].from;
        }
        struct span span = {arrivals[end].brand, start, end - start};
        if (!sweep->stock->problem->packed && path->count > 0 &&
            path->spans[path->count - 1].brand == span.brand) {
            span.length = end_of(path->spans[--path->count]) - start; /* one span does as well */
        }
        if (!path_add(path, span, budget)) {
            return false;
        }
        end = start;
    }
    reverse(path);
    return true;
}

bool sweep_forth(struct sweep *sweep, const struct stock *stock, int32_t most_lost,
                 struct path *path, struct budget *budget)
{
    *sweep = (struct sweep){.stock = stock, .most_lost = most_lost};
    if (steps_total(stock) > MOST_STEPS) {
        return false;
    }
    sweep->steps = budget_alloc(budget, steps_most_per_run(stock), sizeof *sweep->steps);
    sweep->before = new_values(stock, budget);
    struct arrival *arrivals = budget_alloc(budget, point_count(stock), sizeof *arrivals);
    bool done = sweep->before != NULL && !budget->spent && fill_before(sweep, arrivals, budget) &&
                trace(sweep, arrivals, path, budget);
    free(arrivals);
    return done;
}

bool sweep_back(struct sweep *sweep, struct budget *budget)
{
    const struct problem *problem = sweep->stock->problem;
    int32_t *after = sweep->after = new_values(sweep->stock, budget);
    if (after == NULL) {
        return false;
    }
    int32_t settled = problem->position_count;
    for (int32_t i = problem->run_count - 1; i >= 0 && !budget->spent; i--) {
        struct span run = problem->runs[i];
        carry_back(after, run.start, settled);
        settled = end_of(run);
        int32_t count = steps_of_run(sweep->stock, run, sweep->most_lost, sweep->steps);
        for (int32_t j = count - 1; j >= 0; j--) {
            struct step step = sweep->steps[j];
            after[step.from] = greater(after[step.from], step.kept + after[step.to]);
        }
        budget_spend(budget, count + run.length);
    }
    if (budget->spent) {
        return false;
    }
    carry_back(after, 0, settled);
    return true;
}

void sweep_free(struct sweep *sweep)
{
    free(sweep->steps);
    free(sweep->before);
    free(sweep->after);
    *sweep = (struct sweep){0};
}
