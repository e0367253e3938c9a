/* Solves a stretch of a layout as a problem of its own: the brands that the layout has there, in
 * the cells between their outer neighbours. Their boxes elsewhere count as incoming. */
#ifndef COMMON_SOLVER_EXACT_WINDOW_H
#define COMMON_SOLVER_EXACT_WINDOW_H

#include "common/solver/exact/draft.h"

/* Rearranges `count` spans from `first` on, if that keeps more boxes. True if they are then proved
 * to be at their best. */
bool window_improve(struct draft *draft, const struct stock *stock, int32_t first, int32_t count,
                    struct budget *budget);

#endif
