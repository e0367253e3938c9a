/* The proof: a depth-first search that splits on a rule and its opposite, and prices each branch.
 *
 * It only asks for a layout that meets the bound, and lowers the bound by one each time there is
 * none. So high a target leaves little of the graph, and each refusal is a better bound to show. */
#ifndef COMMON_SOLVER_EXACT_BRANCH_H
#define COMMON_SOLVER_EXACT_BRANCH_H

#include "common/solver/exact/pricing.h"

/* `root` holds every layout better than the best one, and the slots for the pricing's rules. */
void branch_descend(struct pricing *pricing, const struct graph *root);

#endif
