/* Branch and price: closes the distance between the best layout and the bound. */
#ifndef COMMON_SOLVER_EXACT_SEARCH_H
#define COMMON_SOLVER_EXACT_SEARCH_H

#include "common/solver/exact/draft.h"

/* What is known of the optimum: it keeps from best.kept to most_kept boxes. */
struct standing {
    const struct stock *stock;
    struct budget *budget;
    struct draft best;
    int32_t most_kept;
    /* Called between the steps of the search, if set. It may improve `best`. */
    void (*interlude)(struct standing *standing, void *context);
    void *context;
};

static inline bool standing_is_open(const struct standing *standing)
{
    return standing->best.kept < standing->most_kept && !standing->budget->spent;
}

static inline void standing_pause(struct standing *standing)
{
    if (standing->interlude != NULL) {
        standing->interlude(standing, standing->context);
    }
}

/* Returns with a proof, with the budget spent, or when the shelf is too large to go on. */
void search_run(struct standing *standing);

#endif
