/* Searches for the layout that is quickest by an estimate. */
#ifndef COMMON_SOLVER_LABOUR_RUIN_RECREATE_H
#define COMMON_SOLVER_LABOUR_RUIN_RECREATE_H

#include "common/base/random.h"
#include "common/solver/labour/estimate.h"

/* Improves the layout's spans, with so much effort for each brand that costs anything, or until the
 * budget is spent. */
void ruin_recreate(struct estimate *estimate, struct layout *layout, int64_t effort_per_brand,
                   struct random *random, struct budget *budget);

#endif
