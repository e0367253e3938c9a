/* The exact method is branch and price on a Lagrangian relaxation; docs/internals/exact.md explains
 * it. Each stage runs only while the incumbent, the best layout so far, falls short of the bound.
 *
 *     branch_and_price         runs the stages, and branches if they leave a gap
 *       relaxation             the first bound: weighted interval scheduling
 *       packed                 the same bound, found sooner on a packed shelf
 *       path_repair            makes a layout of a relaxed solution, with `insert`
 *       graph                  the spans that could still beat the incumbent
 *       column_generation      the prices that give the tightest bound
 *         pricing              the pricing subproblem: a longest path in the graph
 *         master               the restricted master program, which proposes prices
 *         separation           the `constraints` that its solution violates, and where to branch
 *     dive                     narrows a wide gap first, by subgradient optimisation and diving
 *       lagrangian             its relaxation, which prices every brand and size at once
 *     local_search             improves the incumbent, between those steps and after them
 *     tie_break                chooses among equal layouts
 *
 * All of them share the `instance`, the `budget`, the `search` state and `draft` layouts. */
#include "common/solver/exact/exact.h"

#include <stdlib.h>

#include "common/solver/exact/branch_and_price.h"
#include "common/solver/exact/dive.h"
#include "common/solver/exact/local_search.h"
#include "common/solver/exact/tie_break.h"

enum {
    NS_PER_POSITION = 30,
    NS_PER_RELOCATION = 400,
};

/* The search stops a little early, to leave time for listing the moves. */
static int64_t time_for_search_ns(const struct problem *problem, const struct layout *ceiling,
                                  int32_t time_limit_ms)
{
    int64_t limit_ns = (int64_t)time_limit_ms * 1000000;
    int64_t reserve_ns = limit_ns / 100 + (int64_t)NS_PER_POSITION * problem->position_count +
                         (int64_t)NS_PER_RELOCATION * ceiling->relocations;
    return limit_ns - (reserve_ns < limit_ns / 2 ? reserve_ns : limit_ns / 2);
}

struct heuristics {
    bool has_dived;
    struct local_search local;
};

/* The first interlude follows the first bound, which shows whether the gap is wide. */
static void run_heuristics(struct search *search, void *context)
{
    struct heuristics *heuristics = context;
    if (!heuristics->has_dived) {
        heuristics->has_dived = true;
        dive_while_wide(search);
    }
    local_search_meanwhile(search, &heuristics->local);
}

static void improve(struct search *search, struct layout *best, int32_t *lower_bound)
{
    const struct instance *instance = search->instance;
    struct draft given = {best->spans, best->span_count, instance->box_count - best->relocations};
    struct heuristics heuristics = {0};
    draft_copy(&search->incumbent, &given);
    search->upper_bound = instance->box_count - *lower_bound;
    search->interlude = run_heuristics;
    search->context = &heuristics;
    search_report(search);
    branch_and_price(search);
    local_search_to_the_end(search, &heuristics.local);
    if (search->incumbent.kept > given.kept) {
        search->budget->out_of_memory |= !tie_break_by_distance(&search->incumbent, instance);
        draft_copy(&given, &search->incumbent);
    }
    best->relocations = instance->box_count - given.kept;
    *lower_bound = instance->box_count - search->upper_bound;
}

enum reslot_status exact_improve(const struct problem *problem,
                                 const struct reslot_options *options, struct watch *watch,
                                 struct layout *best, int32_t *lower_bound)
{
    if (*lower_bound >= best->relocations) {
        return *lower_bound == best->relocations ? RESLOT_OK : RESLOT_INTERNAL_ERROR;
    }
    struct budget budget = budget_start(time_for_search_ns(problem, best, options->time_limit_ms),
                                        options->effort_limit);
    budget.watch = watch;
    struct instance instance;
    struct search search = {.instance = &instance, .budget = &budget};
    if (instance_init(&instance, problem, &budget)) {
        search.incumbent = draft_create(&instance, &budget);
    }
    if (search.incumbent.spans != NULL) {
        improve(&search, best, lower_bound);
    }
    free(search.incumbent.spans);
    instance_free(&instance);
    return budget.out_of_memory ? RESLOT_NO_MEMORY : RESLOT_OK;
}
