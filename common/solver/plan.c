#include "common/solver/plan.h"

#include <stdlib.h>

#include "common/solver/assignment.h"
#include "common/solver/carries.h"
#include "common/solver/exact/budget.h"
#include "common/solver/exact/exact.h"
#include "common/solver/homes.h"
#include "common/solver/problem.h"

/* Whether the kept flow describes the task, so that the rest of the shelf need not be looked at. */
static bool flow_suffices(const struct line *line, const struct reslot_options *options)
{
    return options->packed ? line_is_packed(line) : line_is_grouped(line);
}

/* The time limit also covers the first layout, which was begun at `started_ns`. */
static struct reslot_options with_time_left(struct reslot_options options, int64_t started_ns)
{
    if (options.time_limit_ms > 0) {
        int64_t left_ms = options.time_limit_ms - (budget_clock_ns() - started_ns) / 1000000;
        options.time_limit_ms = left_ms > 1 ? (int32_t)left_ms : 1;
    }
    return options;
}

/* Replaces the layout with one that comes from looking at every run. */
static enum reslot_status lay_out_whole(struct line *line, const struct reslot_options *options,
                                        int64_t started_ns, struct layout *layout,
                                        struct reslot_plan *plan)
{
    struct problem problem;
    enum reslot_status status = RESLOT_NO_MEMORY;
    free(layout->spans);
    layout->spans = NULL;
    if (problem_from_line(line, options->packed, &problem) &&
        (flow_suffices(line, options) ? assignment_layout(line, COVER_ALL, layout)
                                      : homes_layout(&problem, layout, &plan->lower_bound))) {
        plan->assignment_relocations = layout->relocations =
            carries_count_relocations(line, layout);
        bool searches = options->method == RESLOT_EXACT && layout->relocations > plan->lower_bound;
        struct reslot_options rest = with_time_left(*options, started_ns);
        status = searches ? exact_improve(&problem, &rest, layout, &plan->lower_bound) : RESLOT_OK;
    }
    problem_release(&problem);
    return status;
}

static enum reslot_status lay_out(struct line *line, const struct reslot_options *options,
                                  struct layout *layout, struct reslot_plan *plan)
{
    int64_t started_ns = budget_clock_ns();
    if (flow_suffices(line, options)) {
        if (!assignment_layout(line, COVER_CHANGES, layout)) {
            return RESLOT_NO_MEMORY;
        }
        plan->assignment_relocations = carries_count_relocations(line, layout);
        if (options->method != RESLOT_EXACT || plan->assignment_relocations == plan->lower_bound) {
            return RESLOT_OK;
        }
    }
    return lay_out_whole(line, options, started_ns, layout, plan);
}

enum reslot_status plan_line(struct line *line, const struct reslot_options *options,
                             struct reslot_plan *plan)
{
    struct layout layout = {0};
    struct carries carries = {0};
    plan->incoming = line->incoming;
    plan->assignment_objective = assignment_objective(line);
    plan->lower_bound = assignment_bound(line);
    enum reslot_status status = lay_out(line, options, &layout, plan);
    if (status == RESLOT_OK &&
        !(carries_pair(line, &layout, &carries) && carries_order(&carries, plan))) {
        status = RESLOT_NO_MEMORY;
    }
    plan->relocations = carries.relocations;
    free(layout.spans);
    free(carries.items);
    return status;
}
