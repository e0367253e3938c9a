/* A line as the runs of boxes that the methods which look at the whole shelf work on. */
#ifndef COMMON_SOLVER_PROBLEM_H
#define COMMON_SOLVER_PROBLEM_H

#include "common/solver/layout.h"
#include "common/solver/line.h"

/* False if memory ran out. Release the problem either way. */
bool problem_from_line(const struct line *line, bool packed, struct problem *problem);
void problem_release(struct problem *problem);

#endif
