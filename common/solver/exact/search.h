/* Closes the distance between the best layout and the bound: a sweep, then prices, then branches.
 * Each stage runs only if the one before it leaves a distance. */
#ifndef COMMON_SOLVER_EXACT_SEARCH_H
#define COMMON_SOLVER_EXACT_SEARCH_H

#include "common/solver/exact/standing.h"

/* Returns with a proof, with the budget spent, or when the shelf is too large to go on. */
void search_run(struct standing *standing);

#endif
