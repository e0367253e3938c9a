#include "common/solver/methods.h"

#include "common/solver/array.h"
#include "common/solver/assignment.h"
#include "common/solver/exact/exact.h"
#include "common/solver/regroup.h"
#include "common/solver/transfers.h"

static int32_t list_runs(const struct line *line, struct span *runs)
{
    const struct cells *cells = &line->cells;
    int32_t count = 0;
    for (int32_t at = line_next(line, NO_GROUP); at != NO_GROUP; at = line_next(line, at)) {
        const struct group *group = &line->groups[at];
        bool has_holes = line->flow.nodes[group_node(at)].room > 0;
        int32_t group_end = group->last + 1;
        for (int32_t cell = group->first; cell < group_end;) {
            int32_t end = has_holes ? cells_first(cells, KIND_FREE, cell, group_end) : group_end;
            int32_t start = cells_position(cells, cell);
            runs[count++] = (struct span){group->brand, start, cells_position(cells, end) - start};
            cell = cells_first(cells, KIND_BOX, end, group_end);
        }
    }
    return count;
}

bool problem_from_line(const struct line *line, bool packed, struct problem *problem)
{
    struct span *runs = array_new(line->group_count + line->holes, sizeof *runs);
    int32_t *incoming = array_new(line->brand_count, sizeof *incoming);
    *problem = (struct problem){
        .position_count = line->cells.count - line->cells.blocked_count,
        .runs = runs,
        .incoming = incoming,
        .brand_count = line->brand_count,
        .packed = packed || line_is_packed(line),
    };
    if (runs == NULL || incoming == NULL) {
        return false;
    }
    problem->run_count = list_runs(line, runs);
    for (int32_t brand = 0; brand < line->brand_count; brand++) {
        incoming[brand] = line->brands[brand].incoming;
    }
    return true;
}

void problem_release(struct problem *problem)
{
    free((void *)problem->runs);
    free((void *)problem->incoming);
}

/* Whether the kept flow describes the task, so that the rest of the shelf need not be looked at. */
static bool flow_suffices(const struct line *line, bool packed)
{
    return packed ? line_is_packed(line) : line_is_grouped(line);
}

bool methods_cover_all(struct line *line, const struct problem *problem, struct layout *layout)
{
    if (flow_suffices(line, problem->packed)) {
        free(layout->spans);
        if (!assignment_layout(line, COVER_ALL, layout)) {
            return false;
        }
    }
    layout->relocations = transfers_count_relocations(line, layout);
    return true;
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
                                        struct watch *watch, int64_t started_ns,
                                        struct layout *layout, struct reslot_plan *plan)
{
    struct problem problem;
    enum reslot_status status = RESLOT_NO_MEMORY;
    if (problem_from_line(line, options->packed, &problem) &&
        (flow_suffices(line, options->packed) ||
         regroup_layout(&problem, layout, &plan->lower_bound)) &&
        methods_cover_all(line, &problem, layout)) {
        plan->assignment_relocations = layout->relocations;
        bool searches = options->method == RESLOT_EXACT && layout->relocations > plan->lower_bound;
        struct reslot_options rest = with_time_left(*options, started_ns);
        status = searches ? exact_improve(&problem, &rest, watch, layout, &plan->lower_bound)
                          : RESLOT_OK;
    }
    problem_release(&problem);
    return status;
}

static enum reslot_status lay_out(struct line *line, const struct reslot_options *options,
                                  struct watch *watch, struct layout *layout,
                                  struct reslot_plan *plan)
{
    int64_t started_ns = budget_clock_ns();
    if (flow_suffices(line, options->packed)) {
        if (!assignment_layout(line, COVER_CHANGES, layout)) {
            return RESLOT_NO_MEMORY;
        }
        plan->assignment_relocations = transfers_count_relocations(line, layout);
        if (options->method != RESLOT_EXACT || plan->assignment_relocations == plan->lower_bound) {
            return RESLOT_OK;
        }
    }
    return lay_out_whole(line, options, watch, started_ns, layout, plan);
}

enum reslot_status methods_lay_out(struct line *line, const struct reslot_options *options,
                                   struct watch *watch, struct layout *layout,
                                   struct reslot_plan *plan)
{
    plan->incoming = line->incoming;
    plan->assignment_objective = assignment_objective(line);
    plan->lower_bound = assignment_bound(line);
    enum reslot_status status = lay_out(line, options, watch, layout, plan);
    return line->flow.is_broken ? RESLOT_INTERNAL_ERROR : status;
}

/* Whether the spans are disjoint, on the shelf, and long enough: what making moves relies on. */
static bool is_valid(const struct line *line, const struct layout *layout)
{
    int32_t end = 0;
    for (const struct span *span = layout->spans; span < layout->spans + layout->span_count;
         span++) {
        const struct brand *brand = &line->brands[span->brand];
        if (span->start < end || span->length < brand->boxes + brand->incoming) {
            return false;
        }
        end = span->start + span->length;
    }
    return end <= line->cells.count - line->cells.blocked_count;
}

enum reslot_status methods_list_moves(const struct line *line, const struct layout *layout,
                                      struct reslot_plan *plan)
{
    if (!is_valid(line, layout)) {
        return RESLOT_INTERNAL_ERROR;
    }
    struct transfers transfers;
    bool listed = transfers_pair(line, layout, &transfers) && transfers_order(&transfers, plan);
    free(transfers.items);
    plan->relocations = transfers.relocations;
    if (!listed) {
        return RESLOT_NO_MEMORY;
    }
    bool adds_up = transfers.count == plan->relocations + plan->incoming &&
                   plan->lower_bound <= plan->relocations;
    return adds_up ? RESLOT_OK : RESLOT_INTERNAL_ERROR;
}

enum reslot_status plan_line(struct line *line, const struct reslot_options *options,
                             struct reslot_plan *plan)
{
    struct layout layout = {0};
    enum reslot_status status = methods_lay_out(line, options, NULL, &layout, plan);
    if (status == RESLOT_OK) {
        status = methods_list_moves(line, &layout, plan);
    }
    free(layout.spans);
    return status;
}
