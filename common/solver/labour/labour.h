/* Plans that count the worker's time. docs/internals/time.md explains the method.
 *
 *     labour               tries layouts, routes each, and keeps the quickest
 *       ruin_recreate      searches for a layout, by the `estimate`
 *       tour               the route of a layout's moves: `nearest_neighbour`, then `three_opt` */
#ifndef COMMON_SOLVER_LABOUR_LABOUR_H
#define COMMON_SOLVER_LABOUR_LABOUR_H

#include "common/solver/line.h"
#include "common/solver/settings.h"

/* Leaves the plan and the route as they are if it fails. */
enum reslot_status labour_plan(struct line *line, const struct reslot_options *options,
                               const struct reslot_settings *settings, struct reslot_plan *plan,
                               struct reslot_route *route);

#endif
