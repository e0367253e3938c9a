/* The parts, from the first that runs to the last. docs/internals/exact.md explains the method.
 *
 *     search   sweep      a first bound, and a path that meets it         steps
 *              repair     turns a path into a layout                      insert
 *              graph      what is left of the shelf if that falls short
 *              pricing    a tighter bound, by prices on rules             longest, master, simplex,
 * mix branch     the proof polish              local search, between those steps and after window,
 * insert carry               short carries among equal layouts */
#include "common/solver/exact/exact.h"

#include <stdlib.h>

#include "common/solver/exact/carry.h"
#include "common/solver/exact/polish.h"
#include "common/solver/exact/search.h"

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

static void improve(struct standing *standing, struct layout *best, int32_t *lower_bound)
{
    const struct stock *stock = standing->stock;
    struct draft given = {best->spans, best->span_count, stock->box_count - best->relocations};
    struct polish polish = {0};
    draft_copy(&standing->best, &given);
    standing->most_kept = stock->box_count - *lower_bound;
    standing->interlude = polish_meanwhile;
    standing->context = &polish;
    search_run(standing);
    polish_to_the_end(standing, &polish);
    if (standing->best.kept > given.kept) {
        standing->budget->out_of_memory |= !carry_shorten(&standing->best, stock);
        draft_copy(&given, &standing->best);
    }
    best->relocations = stock->box_count - given.kept;
    *lower_bound = stock->box_count - standing->most_kept;
}

enum reslot_status exact_improve(const struct problem *problem,
                                 const struct reslot_options *options, struct layout *best,
                                 int32_t *lower_bound)
{
    if (*lower_bound >= best->relocations) {
        return *lower_bound == best->relocations ? RESLOT_OK : RESLOT_INVALID;
    }
    struct budget budget = budget_start(time_for_search_ns(problem, best, options->time_limit_ms),
                                        options->effort_limit);
    struct stock stock;
    struct standing standing = {.stock = &stock, .budget = &budget};
    if (stock_init(&stock, problem, &budget)) {
        standing.best = draft_create(&stock, &budget);
    }
    if (standing.best.spans != NULL) {
        improve(&standing, best, lower_bound);
    }
    free(standing.best.spans);
    stock_free(&stock);
    return budget.out_of_memory ? RESLOT_NO_MEMORY : RESLOT_OK;
}
