#include "common/solver/problem.h"

#include "common/solver/array.h"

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
