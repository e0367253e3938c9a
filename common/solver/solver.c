/* The public interface. It checks arguments and reserves memory, so that the line cannot fail. */
#include "common/solver/array.h"
#include "common/solver/keys.h"
#include "common/solver/labour/labour.h"
#include "common/solver/methods.h"
#include "common/solver/reslot.h"

struct reslot_solver {
    struct line line;
};

enum reslot_status reslot_solver_create(const int32_t *cells, int32_t cell_count,
                                        struct reslot_solver **solver)
{
    return reslot_solver_read(cells == NULL ? NULL : line_array_reader, cells, cell_count, solver);
}

enum reslot_status reslot_solver_read(reslot_cell_reader *reader, const void *context,
                                      int32_t cell_count, struct reslot_solver **solver)
{
    *solver = NULL;
    if (cell_count < 0 || cell_count > RESLOT_MAX_CELLS || (reader == NULL && cell_count > 0)) {
        return RESLOT_INVALID;
    }
    struct reslot_solver *created = malloc(sizeof *created);
    if (created == NULL) {
        return RESLOT_NO_MEMORY;
    }
    enum reslot_status status = line_read(&created->line, reader, context, cell_count);
    if (status == RESLOT_OK) {
        *solver = created;
    } else {
        reslot_solver_destroy(created);
    }
    return status;
}

void reslot_solver_destroy(struct reslot_solver *solver)
{
    if (solver != NULL) {
        line_release(&solver->line);
        free(solver);
    }
}

static bool has_cell(const struct line *line, int32_t cell)
{
    return cell >= 0 && cell < line->cells.count;
}

int32_t reslot_solver_cell(const struct reslot_solver *solver, int32_t cell)
{
    return has_cell(&solver->line, cell) ? line_content(&solver->line, cell) : RESLOT_BLOCKED;
}

/* Leaves a key, of the cell and its change, for each cell that ends up different. */
static enum reslot_status net_changes(const struct line *line, const struct reslot_change *changes,
                                      uint64_t *keys, int32_t *count)
{
    for (int32_t i = 0; i < *count; i++) {
        if (!has_cell(line, changes[i].cell) || !line_takes(changes[i].content)) {
            return RESLOT_INVALID;
        }
        keys[i] = key_make(changes[i].cell, i);
    }
    if (!keys_sort(keys, *count)) {
        return RESLOT_NO_MEMORY;
    }
    int32_t kept = 0;
    for (int32_t i = 0; i < *count; i++) {
        const struct reslot_change *change = &changes[key_item(keys[i])];
        bool is_last = i + 1 == *count || key_order(keys[i + 1]) != change->cell;
        if (is_last && change->content != line_content(line, change->cell)) {
            keys[kept++] = keys[i];
        }
    }
    *count = kept;
    return RESLOT_OK;
}

static enum reslot_status prepare_changes(struct line *line, const struct reslot_change *changes,
                                          const uint64_t *keys, int32_t count)
{
    int32_t free_count = line->cells.free_count;
    int32_t boxes = 0;
    for (int32_t i = 0; i < count; i++) {
        const struct reslot_change *change = &changes[key_item(keys[i])];
        if (change->content == RESLOT_BLOCKED ? !cells_allow_blocking(&line->cells)
                                              : !line_reserve_brand(line, change->content)) {
            return RESLOT_NO_MEMORY;
        }
        free_count += (change->content == RESLOT_FREE) -
                      (cells_kind(&line->cells, change->cell) == KIND_FREE);
        boxes += change->content >= 0;
    }
    if (free_count < line->incoming) {
        return RESLOT_NO_ROOM;
    }
    return line_reserve_groups(line, 2 * (int64_t)boxes) ? RESLOT_OK : RESLOT_NO_MEMORY;
}

/* Clearing comes first, so that no group is split on the way to a shelf that is grouped. */
static void apply_changes(struct line *line, const struct reslot_change *changes,
                          const uint64_t *keys, int32_t count)
{
    for (int32_t i = 0; i < count; i++) {
        if (cells_kind(&line->cells, key_order(keys[i])) != KIND_FREE) {
            line_clear(line, key_order(keys[i]));
        }
    }
    for (int32_t i = 0; i < count; i++) {
        const struct reslot_change *change = &changes[key_item(keys[i])];
        if (change->content != RESLOT_FREE) {
            line_fill(line, change->cell, change->content);
        }
    }
}

enum reslot_status reslot_solver_change(struct reslot_solver *solver,
                                        const struct reslot_change *changes, size_t count)
{
    if (count > 4 * (size_t)RESLOT_MAX_CELLS || (changes == NULL && count > 0)) {
        return RESLOT_INVALID;
    }
    int32_t key_count = (int32_t)count;
    uint64_t *keys = array_new(key_count, sizeof *keys);
    if (keys == NULL) {
        return RESLOT_NO_MEMORY;
    }
    enum reslot_status status = net_changes(&solver->line, changes, keys, &key_count);
    if (status == RESLOT_OK) {
        status = prepare_changes(&solver->line, changes, keys, key_count);
    }
    if (status == RESLOT_OK) {
        apply_changes(&solver->line, changes, keys, key_count);
    }
    free(keys);
    return status;
}

enum reslot_status reslot_solver_add(struct reslot_solver *solver, int32_t brand, int32_t boxes)
{
    struct line *line = &solver->line;
    if (brand < 0 || brand >= RESLOT_MAX_BRANDS || boxes < 0) {
        return RESLOT_INVALID;
    }
    if (boxes > line->cells.free_count - line->incoming) {
        return RESLOT_NO_ROOM;
    }
    if (!line_reserve_brand(line, brand)) {
        return RESLOT_NO_MEMORY;
    }
    line_receive(line, brand, boxes);
    return RESLOT_OK;
}

enum reslot_status reslot_solver_withdraw(struct reslot_solver *solver, int32_t brand,
                                          int32_t boxes)
{
    struct line *line = &solver->line;
    if (brand < 0 || boxes < 0 ||
        boxes > (brand < line->brand_count ? line->brands[brand].incoming : 0)) {
        return RESLOT_INVALID;
    }
    if (boxes > 0) {
        line_receive(line, brand, -boxes);
    }
    return RESLOT_OK;
}

static bool are_valid(const struct reslot_options *options)
{
    return (options->method == RESLOT_EXACT || options->method == RESLOT_ASSIGNMENT) &&
           options->time_limit_ms >= 0 && options->effort_limit >= 0;
}

enum reslot_status reslot_solver_plan(struct reslot_solver *solver,
                                      const struct reslot_options *options,
                                      struct reslot_plan *plan)
{
    *plan = (struct reslot_plan){0};
    if (!are_valid(options)) {
        return RESLOT_INVALID;
    }
    enum reslot_status status = plan_line(&solver->line, options, plan);
    if (status != RESLOT_OK) {
        reslot_plan_free(plan);
    }
    return status;
}

void reslot_plan_free(struct reslot_plan *plan)
{
    free(plan->moves);
    *plan = (struct reslot_plan){0};
}

enum reslot_status reslot_solver_route(struct reslot_solver *solver,
                                       const struct reslot_options *options,
                                       const struct reslot_settings *settings,
                                       struct reslot_plan *plan, struct reslot_route *route)
{
    *plan = (struct reslot_plan){0};
    *route = (struct reslot_route){0};
    if (!are_valid(options) ||
        (settings->points != NULL && settings->point_count != solver->line.cells.count)) {
        return RESLOT_INVALID;
    }
    return labour_plan(&solver->line, options, settings, plan, route);
}

void reslot_route_free(struct reslot_route *route)
{
    free(route->stops);
    *route = (struct reslot_route){0};
}

const char *reslot_status_text(enum reslot_status status)
{
    switch (status) {
    case RESLOT_OK:
        return "done";
    case RESLOT_NO_ROOM:
        return "there are more incoming boxes than free cells";
    case RESLOT_INVALID:
        return "an argument is out of range";
    case RESLOT_NO_MEMORY:
        return "out of memory";
    case RESLOT_INTERNAL_ERROR:
        return "the solver failed a check of its own work";
    }
    return "unknown status";
}
