/* The planner: receipts and picks change a zone, and its incoming boxes get moves. No I/O. */
#ifndef SERVICES_PLANNER_PLANNER_H
#define SERVICES_PLANNER_PLANNER_H

#include "common/runtime/service.h"
#include "common/shelf/work.h"

struct planner_settings {
    struct reslot_options options;
    const struct work *work;    /* or NULL for the usual */
    int64_t batch_window_ms;    /* how long later arrivals may join a plan */
    int64_t (*steady_ns)(void); /* times the solver, for the plan's record; or NULL */
};

/* The settings must outlive the service. */
struct service planner_service(const struct planner_settings *settings);

#endif
