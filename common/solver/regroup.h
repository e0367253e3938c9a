/* The assignment method for a shelf with strays, or with holes that must close.
 *
 * Each brand gets at most one main stretch, and its boxes elsewhere count as incoming. That leaves
 * a grouped shelf, which the flow can lay out. A brand without a main stretch counts as new. */
#ifndef COMMON_SOLVER_REGROUP_H
#define COMMON_SOLVER_REGROUP_H

#include "common/solver/layout.h"

/* Like assignment_layout with COVER_ALL. It may raise `lower_bound`. */
bool regroup_layout(const struct problem *problem, struct layout *layout, int32_t *lower_bound);

#endif
