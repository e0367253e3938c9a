/* Narrows a gap that is too wide for branching, as on a shuffled shelf or a large one that ends up
 * full. Subgradient optimisation of the `lagrangian` relaxation lowers the bound. A dive then makes
 * a layout: it fixes the rightmost spans of the best path, adjusts the prices to what is left, and
 * so on to the left end. The two take turns, each time with more care. */
#ifndef COMMON_SOLVER_EXACT_DIVE_H
#define COMMON_SOLVER_EXACT_DIVE_H

#include "common/solver/exact/search.h"

/* Returns once the gap is narrow or no longer shrinks, or at once if the shelf does not suit. */
void dive_while_wide(struct search *search);

#endif
