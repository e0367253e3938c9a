/* A zone's open plan. Arrivals join it until the batch window closes; then it becomes moves. */
#ifndef SERVICES_PLANNER_PLANNING_H
#define SERVICES_PLANNER_PLANNING_H

#include "services/planner/mirror.h"
#include "services/planner/planner.h"

/* Augments the solver's flow by the boxes that have come since. The zone does not change. */
void planning_join(struct change *change, struct mirror *mirror);

/* Solves, queues the moves, and tells each receipt whether it is planned or waits. */
void planning_close(struct change *change, struct mirror *mirror,
                    const struct planner_settings *settings);

#endif
