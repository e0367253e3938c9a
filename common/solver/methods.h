/* From a line to a plan: the assignment's layout, the exact search if asked for, then the moves. */
#ifndef COMMON_SOLVER_METHODS_H
#define COMMON_SOLVER_METHODS_H

#include "common/solver/exact/budget.h"
#include "common/solver/layout.h"
#include "common/solver/line.h"

/* The line as runs of boxes. False if memory ran out. Release the problem either way. */
bool problem_from_line(const struct line *line, bool packed, struct problem *problem);
void problem_release(struct problem *problem);

/* The caller frees what each of these fills in, after a failure too. */

/* The layout of the options' method, and a zeroed plan's figures but for its relocations. The
 * layout may leave out brands that stay as they are. `watch` may be NULL. */
enum reslot_status methods_lay_out(struct line *line, const struct reslot_options *options,
                                   struct watch *watch, struct layout *layout,
                                   struct reslot_plan *plan);

/* Adds the brands that the assignment's layout has left out. False if memory ran out. */
bool methods_cover_all(struct line *line, const struct problem *problem, struct layout *layout);

/* Gives the plan the layout's moves and relocations. */
enum reslot_status methods_list_moves(const struct line *line, const struct layout *layout,
                                      struct reslot_plan *plan);

/* The first and the last of these, for a plan without a route. */
enum reslot_status plan_line(struct line *line, const struct reslot_options *options,
                             struct reslot_plan *plan);

#endif
