/* From a line to a plan: the assignment's layout, the exact search if asked for, then the moves. */
#ifndef COMMON_SOLVER_PLAN_H
#define COMMON_SOLVER_PLAN_H

#include "common/solver/line.h"

/* Fills in a zeroed plan, which the caller frees after a failure too. */
enum reslot_status plan_line(struct line *line, const struct reslot_options *options,
                             struct reslot_plan *plan);

#endif
