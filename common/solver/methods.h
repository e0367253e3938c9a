/* From a line to a plan: the assignment's layout, the exact search if asked for, then the moves. */
#ifndef COMMON_SOLVER_METHODS_H
#define COMMON_SOLVER_METHODS_H

#include "common/solver/layout.h"
#include "common/solver/line.h"

/* The line as runs of boxes. False if memory ran out. Release the problem either way. */
bool problem_from_line(const struct line *line, bool packed, struct problem *problem);
void problem_release(struct problem *problem);

/* Fills in a zeroed plan, which the caller frees after a failure too. */
enum reslot_status plan_line(struct line *line, const struct reslot_options *options,
                             struct reslot_plan *plan);

#endif
