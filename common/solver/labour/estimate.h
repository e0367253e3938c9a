/* What a span costs its brand, in seconds, before there is a route.
 *
 * The boxes left of the span go to its first cells that the brand does not hold already, and those
 * right of it to its last ones. Each of these two streams costs its handling, and a walk there and
 * back for each cartload. So a span's cost is the sum of what its two ends cost. */
#ifndef COMMON_SOLVER_LABOUR_ESTIMATE_H
#define COMMON_SOLVER_LABOUR_ESTIMATE_H

#include "common/solver/cells.h"
#include "common/solver/exact/instance.h"
#include "common/solver/settings.h"

struct known_end {
    uint64_t key;
    double seconds;
};

struct estimate {
    const struct instance *instance;
    const struct cells *cells;
    const struct reslot_settings *settings;
    double reach_m;          /* how far from the first cell the worker must go in any case */
    struct known_end *known; /* a cache; release with free() */
    int32_t known_bits;
    int64_t effort;
};

/* False if memory ran out. */
bool estimate_init(struct estimate *estimate, const struct instance *instance,
                   const struct cells *cells, const struct reslot_settings *settings,
                   struct budget *budget);

/* Ranges of positions are [start, end). */
double estimate_span(struct estimate *estimate, int32_t brand, int32_t start, int32_t end);

#endif
