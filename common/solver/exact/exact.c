#include "common/solver/exact/exact.h"

#include <stdlib.h>

#include "common/solver/exact/search.h"

static void improve(const struct stock *stock, struct budget *budget, struct layout *best,
                    int32_t *lower_bound)
{
    struct standing standing = {
        .stock = stock,
        .budget = budget,
        .best = {best->spans, best->span_count, stock->box_count - best->relocations},
        .most_kept = stock->box_count - *lower_bound,
    };
    search_run(&standing);
    best->relocations = stock->box_count - standing.best.kept;
    *lower_bound = stock->box_count - standing.most_kept;
}

enum reslot_status exact_improve(const struct problem *problem,
                                 const struct reslot_options *options, struct layout *best,
                                 int32_t *lower_bound)
{
    if (*lower_bound >= best->relocations) {
        return *lower_bound == best->relocations ? RESLOT_OK : RESLOT_INVALID;
    }
    struct budget budget =
        budget_start((int64_t)options->time_limit_ms * 1000000, options->effort_limit);
    struct stock stock;
    if (stock_init(&stock, problem, &budget)) {
        improve(&stock, &budget, best, lower_bound);
    }
    stock_free(&stock);
    return budget.out_of_memory ? RESLOT_NO_MEMORY : RESLOT_OK;
}
