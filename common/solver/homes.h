/* The assignment method for a shelf with strays, or with holes that must close.
 *
 * Each brand gets at most one stretch as its home, and its boxes elsewhere count as incoming. That
 * leaves a grouped shelf, which the flow can lay out. A brand without a home counts as new. */
#ifndef COMMON_SOLVER_HOMES_H
#define COMMON_SOLVER_HOMES_H

#include "common/solver/layout.h"

/* Like assignment_layout with COVER_ALL. It may raise `lower_bound`. */
bool homes_layout(const struct problem *problem, struct layout *layout, int32_t *lower_bound);

#endif
