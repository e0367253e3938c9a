#include "services/cli/offline/result.h"

#include <stdlib.h>

#include "common/base/clock.h"
#include "common/report/plural.h"
#include "common/shelf/census.h"
#include "services/cli/offline/live_search.h"

const char *const result_method_names[] = {
    [RESLOT_EXACT] = "exact", [RESLOT_ASSIGNMENT] = "assignment", NULL};

static const char *const action_names[] = {[RESLOT_PUTAWAY] = "PUTAWAY",
                                           [RESLOT_RELOCATE] = "RELOCATE",
                                           [RESLOT_LIFT] = "LIFT",
                                           [RESLOT_DROP] = "DROP"};

static const char *const action_verbs[] = {[RESLOT_PUTAWAY] = "Put away",
                                           [RESLOT_RELOCATE] = "Relocate",
                                           [RESLOT_LIFT] = "Lift",
                                           [RESLOT_DROP] = "Drop"};

static enum reslot_status solve(struct result *result, struct shelf *shelf,
                                const struct incoming *receipt,
                                const struct reslot_options *options,
                                const struct reslot_settings *settings)
{
    int64_t start_ns = clock_steady_ns();
    struct reslot_solver *solver = NULL;
    enum reslot_status status =
        reslot_solver_read(shelf_read_contents, shelf, shelf_cell_count(shelf), &solver);
    if (status != RESLOT_OK) {
        return status;
    }
    for (size_t i = 0; i < receipt->line_count && status == RESLOT_OK; i++) {
        const struct incoming_line *line = &receipt->lines[i];
        status = reslot_solver_add(solver, brands_add(&shelf->brands, line->brand), line->boxes);
    }
    if (status == RESLOT_OK) {
        /* The time limit also covers reading the shelf into the solver. */
        struct reslot_options rest = *options;
        int32_t spent_ms = (int32_t)((clock_steady_ns() - start_ns) / 1000000);
        if (rest.time_limit_ms > 0) {
            rest.time_limit_ms = rest.time_limit_ms > spent_ms ? rest.time_limit_ms - spent_ms : 1;
        }
        status = reslot_solver_route(solver, &rest, settings, &result->plan, &result->route);
    }
    result->solve_us = (double)(clock_steady_ns() - start_ns) / 1000 - result->route.routing_us;
    reslot_solver_destroy(solver);
    return status;
}

/* The ids of a brand's boxes that are still on the dock. */
struct pile {
    char *const *box_ids;
    int32_t count;
};

/* No box moves twice, so a move's cell still holds the box that the file put there. */
static const char **follow_boxes(const struct result *result, const struct incoming *receipt)
{
    const struct shelf *shelf = result->shelf;
    struct pile *dock = memory_alloc((size_t)shelf->brands.keys.count, sizeof *dock);
    for (size_t i = 0; i < receipt->line_count; i++) {
        const struct incoming_line *line = &receipt->lines[i];
        if (line->box_ids != NULL) {
            dock[brands_find(&shelf->brands, line->brand)] =
                (struct pile){line->box_ids, line->boxes};
        }
    }
    const char **box_ids = memory_alloc(result->plan.move_count, sizeof *box_ids);
    const char *on_cart = NULL;
    for (size_t i = 0; i < result->plan.move_count; i++) {
        const struct reslot_move *move = &result->plan.moves[i];
        struct pile *pile = &dock[move->brand];
        if (move->from != RESLOT_NO_CELL) {
            box_ids[i] = shelf->cells[move->from].box_id;
            on_cart = move->action == RESLOT_LIFT ? box_ids[i] : on_cart;
        } else if (move->action == RESLOT_DROP) {
            box_ids[i] = on_cart;
        } else if (pile->count > 0) {
            box_ids[i] = *pile->box_ids++;
            pile->count--;
        }
    }
    free(dock);
    return box_ids;
}

bool result_solve(struct result *result, struct shelf *shelf, const struct incoming *receipt,
                  const struct reslot_options *options, const struct work *work,
                  struct error *error)
{
    *result = (struct result){.shelf = shelf,
                              .first_new_brand = shelf->brands.keys.count,
                              .method = options->method,
                              .work = *work};
    struct reslot_settings *settings = work_settings(work, shelf);
    struct live_search search;
    live_search_begin(&search, settings);
    enum reslot_status status = solve(result, shelf, receipt, options, settings);
    live_search_end(&search);
    reslot_settings_destroy(settings);
    if (status == RESLOT_NO_ROOM) {
        struct census census = census_take(shelf);
        return error_set(
            error, "the receipt does not fit: it brings %d %s, and the shelf has %d %s%s",
            COUNTED(receipt->boxes, "box", "boxes"),
            COUNTED(census.free, "free cell", "free cells"),
            census.free > 0 ? ""
                            : "; if the file has only the occupied cells, list all with --cells");
    }
    if (status != RESLOT_OK) {
        return error_set(error, "cannot plan: %s", reslot_status_text(status));
    }
    result->box_ids = follow_boxes(result, receipt);
    return true;
}

void result_free(struct result *result)
{
    reslot_plan_free(&result->plan);
    reslot_route_free(&result->route);
    free(result->box_ids);
}

struct shelf result_shelf_after(const struct result *result)
{
    struct shelf after = *result->shelf;
    after.cells = memory_copy(after.cells, (size_t)shelf_cell_count(&after) * sizeof *after.cells);
    for (size_t i = 0; i < result->plan.move_count; i++) {
        const struct reslot_move *move = &result->plan.moves[i];
        if (move->from != RESLOT_NO_CELL) {
            after.cells[move->from] = (struct cell){.brand = RESLOT_FREE};
        }
        if (move->to != RESLOT_NO_CELL) {
            after.cells[move->to] =
                (struct cell){.brand = move->brand, .box_id = (char *)result->box_ids[i]};
        }
    }
    return after;
}

struct result_move result_move(const struct result *result, size_t index)
{
    const struct reslot_move *move = &result->plan.moves[index];
    return (struct result_move){
        .action = action_names[move->action],
        .verb = action_verbs[move->action],
        .brand = shelf_brand_name(result->shelf, move->brand),
        .from = move->from == RESLOT_NO_CELL ? NULL : shelf_label(result->shelf, move->from),
        .to = move->to == RESLOT_NO_CELL ? NULL : shelf_label(result->shelf, move->to),
        .box_id = result->box_ids[index],
    };
}

json_t *result_move_json(const struct result *result, size_t index)
{
    struct result_move move = result_move(result, index);
    json_t *object = json_pack("{ss ss ss* ss* ss*}", "action", move.action, "brand", move.brand,
                               "from", move.from, "to", move.to, "box_id", move.box_id);
    if (object == NULL) {
        memory_exhausted();
    }
    return object;
}
