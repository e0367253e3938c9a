/* The exact method: Song and Ahn's integer program (1)-(4), and its form for shelves in use. */
#ifndef COMMON_SOLVER_EXACT_EXACT_H
#define COMMON_SOLVER_EXACT_EXACT_H

#include "common/solver/exact/budget.h"
#include "common/solver/layout.h"

/* `best` comes in as a valid layout and goes out as the best one found within the options' limits.
 * `lower_bound` comes in as a true bound on the relocations and goes out as one, no lower.
 * `watch` may be NULL. */
enum reslot_status exact_improve(const struct problem *problem,
                                 const struct reslot_options *options, struct watch *watch,
                                 struct layout *best, int32_t *lower_bound);

#endif
