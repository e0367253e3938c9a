/* Closes the gap between the incumbent and the bound: the relaxation, then column generation, then
 * a depth-first search that branches on a constraint and its opposite, and prices each branch.
 *
 * It only asks for a layout that meets the bound, and lowers the bound by one each time there is
 * none. So high a target leaves little of the graph, and each refusal is a better bound to show. */
#ifndef COMMON_SOLVER_EXACT_BRANCH_AND_PRICE_H
#define COMMON_SOLVER_EXACT_BRANCH_AND_PRICE_H

#include "common/solver/exact/search.h"

/* Returns with a proof, with the budget spent, or when the shelf is too large to go on. */
void branch_and_price(struct search *search);

#endif
