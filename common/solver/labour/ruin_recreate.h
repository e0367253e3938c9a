/* Searches for the layout that is quickest by an estimate. */
#ifndef COMMON_SOLVER_LABOUR_RUIN_RECREATE_H
#define COMMON_SOLVER_LABOUR_RUIN_RECREATE_H

#include "common/solver/labour/estimate.h"

/* Both layouts have every brand, and are where the search starts. The first gets the spans of the
 * best one found. The search ends by itself, or when the budget is spent. */
void ruin_recreate(struct estimate *estimate, struct layout *layout, const struct layout *other,
                   struct budget *budget);

#endif
