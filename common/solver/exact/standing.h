/* Where a search stands: the optimum keeps from best.kept to most_kept boxes. */
#ifndef COMMON_SOLVER_EXACT_STANDING_H
#define COMMON_SOLVER_EXACT_STANDING_H

#include "common/solver/exact/draft.h"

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

/* Records that no layout better than the best one keeps more than `most_kept` boxes. */
static inline void standing_bound(struct standing *standing, int64_t most_kept)
{
    if (most_kept < standing->best.kept) {
        standing->most_kept = standing->best.kept;
    } else if (most_kept < standing->most_kept) {
        standing->most_kept = (int32_t)most_kept;
    }
}

#endif
