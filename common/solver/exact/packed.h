/* The relaxation (see relaxation.h) of a packed shelf that takes a small receipt: the daily case.
 *
 * There a brand only leaves its boxes as far as its neighbours' incoming boxes push it, and most
 * brands are not pushed at all. So a label-setting pass over the brands finds the best path, with
 * no table of the cells. */
#ifndef COMMON_SOLVER_EXACT_PACKED_H
#define COMMON_SOLVER_EXACT_PACKED_H

#include "common/solver/exact/draft.h"

/* False if the shelf is of another kind, or the budget ran out. */
bool packed_best_path(const struct instance *instance, struct path *path, struct budget *budget);

#endif
