#include "services/cli/offline/writers.h"

#include <inttypes.h>
#include <stdlib.h>

#include "common/files/field.h"
#include "common/report/plural.h"
#include "common/report/table.h"
#include "services/cli/offline/checklist.h"
#include "services/cli/offline/duration.h"

enum {
    ROUTE_COLUMNS = 4,
    NUMBER_SIZE = 32,
};

static void print_moves(FILE *out, const struct result *result)
{
    struct table table = {0};
    table_add_columns(&table, TABLE_RIGHT, "Step", NULL);
    table_add_columns(&table, TABLE_LEFT, "Action", "Brand", "From", "To", NULL);
    table_add_columns(&table, TABLE_IF_ANY, "Box", NULL);
    for (struct checklist_line line = {0}; checklist_next(result, &line);) {
        struct result_move move = line.words;
        table_add_texts(&table, line.steps, move.action, NULL);
        if (line.run != NULL) {
            table_end_row(&table, line.run);
            continue;
        }
        table_add_texts(&table, move.brand, move.from, move.to,
                        move.box_id == NULL ? "" : move.box_id, NULL);
    }
    table_print(&table, out);
    table_free(&table);
}

/* A misspelt brand shows here. */
static void print_new_brands(FILE *out, const struct result *result)
{
    int32_t end = result->shelf->brands.keys.count;
    for (int32_t brand = result->first_new_brand; brand < end; brand++) {
        fprintf(out, "%s%s%s", brand == result->first_new_brand ? "New on this shelf: " : "",
                shelf_brand_name(result->shelf, brand), brand + 1 < end ? ", " : "\n");
    }
}

static void print_work(FILE *out, const struct result *result)
{
    const struct work *work = &result->work;
    char text[DURATION_SIZE];
    fprintf(out, "%s of work, with %.0f m of walking (%g s a box, %g m/s",
            duration_text(result->route.seconds, text), result->route.walk_m, work->handling_s,
            work->walk_m_per_s);
    if (result->shelf->points == NULL) {
        fprintf(out, ", %g m a cell", work->cell_width_m);
    }
    if (work->cart > 1) {
        fprintf(out, ", a cart of %d", work->cart);
    }
    fputs(").\n", out);
}

/* The bound is in relocations, so it proves nothing about the time. */
static void print_time_saved(FILE *out, const struct result *result)
{
    const struct reslot_route *route = &result->route;
    char saved[DURATION_SIZE];
    char assignment[DURATION_SIZE];
    fprintf(out, "Saved %s against the assignment's %s.\n",
            duration_text(route->assignment_seconds - route->seconds, saved),
            duration_text(route->assignment_seconds, assignment));
    fprintf(out, "The quickest plan found, not proved quickest. No plan has fewer than %d %s.\n",
            COUNTED(result->plan.lower_bound, "relocation", "relocations"));
}

static void print_relocations_saved(FILE *out, const struct result *result)
{
    const struct reslot_plan *plan = &result->plan;
    if (result->method == RESLOT_EXACT && plan->move_count > 0) {
        fprintf(out, "Saved %d %s against the assignment's %d.\n",
                COUNTED(result_saved(result), "relocation", "relocations"),
                plan->assignment_relocations);
    }
    if (result_is_optimal(result)) {
        fputs("Proved optimal: no plan has fewer relocations.\n", out);
    } else {
        fprintf(out, "Not proved: the fewest possible is from %d to %d. %s may settle it.\n",
                plan->lower_bound, plan->relocations,
                result->method == RESLOT_EXACT ? "A longer --time-limit" : "--method exact");
    }
}

void result_write_notes(FILE *out, const struct result *result)
{
    const struct reslot_plan *plan = &result->plan;
    print_new_brands(out, result);
    if (plan->move_count > 0) {
        print_work(out, result);
    }
    fprintf(out, "%d %s, %d %s: cost %d.\n",
            COUNTED(plan->incoming, "incoming box", "incoming boxes"),
            COUNTED(plan->relocations, "relocation", "relocations"),
            plan->incoming + plan->relocations);
    if (result->work.objective == RESLOT_LEAST_TIME && plan->move_count > 0) {
        print_time_saved(out, result);
    } else {
        print_relocations_saved(out, result);
    }
}

void result_write_table(FILE *out, const struct result *result)
{
    if (result->plan.move_count == 0) {
        fputs("Nothing has to move.\n", out);
    } else {
        print_moves(out, result);
    }
    putc('\n', out);
    result_write_notes(out, result);
}

static void write_route(FILE *out, const struct result *result)
{
    const struct reslot_route *route = &result->route;
    fputs(" \"route\": [", out);
    for (size_t i = 0; i < route->stop_count; i++) {
        fprintf(out, "%s{\"move\": %d, \"act\": \"%s\"}", i == 0 ? "\n  " : ",\n  ",
                route->stops[i].move, route->stops[i].act == RESLOT_TAKE ? "TAKE" : "PUT");
    }
    fputs("]", out);
}

static void write_work(FILE *out, const struct result *result)
{
    const struct reslot_route *route = &result->route;
    fprintf(out, " \"objective\": \"%s\", \"cart\": %d, \"walk_m\": %.3f, \"seconds\": %.3f, ",
            work_objective_names[result->work.objective], result->work.cart, route->walk_m,
            route->seconds);
    if (route->assignment_seconds >= 0) {
        fprintf(out, "\"assignment_seconds\": %.3f, ", route->assignment_seconds);
    }
    fprintf(out, "\"route_us\": %.3f,\n", route->routing_us);
}

/* Moves are written one by one, so that a large plan is never held as a JSON tree. */
void result_write_json(FILE *out, const struct result *result)
{
    const struct reslot_plan *plan = &result->plan;
    char objective[sizeof "9223372036854775807"] = "null";
    if (plan->assignment_objective >= 0) {
        snprintf(objective, sizeof objective, "%" PRId64, plan->assignment_objective);
    }
    fprintf(out,
            "{\"method\": \"%s\", \"incoming\": %d, \"relocations\": %d, \"cost\": %d, "
            "\"lower_bound\": %d, \"optimal\": %s,\n \"assignment_objective\": %s, "
            "\"assignment_relocations\": %d, \"saved\": %d, \"solve_us\": %.3f,\n",
            result_method_names[result->method], plan->incoming, plan->relocations,
            plan->incoming + plan->relocations, plan->lower_bound,
            result_is_optimal(result) ? "true" : "false", objective, plan->assignment_relocations,
            result_saved(result), result->solve_us);
    write_work(out, result);
    fputs(" \"moves\": [", out);
    for (size_t i = 0; i < plan->move_count; i++) {
        fputs(i == 0 ? "\n  " : ",\n  ", out);
        json_t *move = result_move_json(result, i);
        json_dumpf(move, out, 0);
        json_decref(move);
    }
    fputs("],\n", out);
    write_route(out, result);
    fputs("}\n", out);
}

/* A move's part in the route. A stop that it lacks is 0. */
struct share {
    size_t take_stop;
    size_t put_stop;
    double walk_m; /* to its stops */
};

static struct share *share_route(const struct result *result)
{
    const struct shelf *shelf = result->shelf;
    struct share *shares = memory_alloc(result->plan.move_count, sizeof *shares);
    int32_t here = 0;
    for (size_t i = 0; i < result->route.stop_count; i++) {
        struct reslot_stop stop = result->route.stops[i];
        const struct reslot_move *move = &result->plan.moves[stop.move];
        int32_t cell = stop.act == RESLOT_TAKE ? move->from : move->to;
        struct share *share = &shares[stop.move];
        *(stop.act == RESLOT_TAKE ? &share->take_stop : &share->put_stop) = i + 1;
        share->walk_m += reslot_metres_between(work_point(shelf, result->work.cell_width_m, here),
                                               work_point(shelf, result->work.cell_width_m, cell),
                                               shelf->least_y, shelf->most_y);
        here = cell;
    }
    return shares;
}

/* The metres and the seconds of the rows add up to the plan's. */
void result_write_csv(FILE *out, const struct result *result)
{
    static const char *const header[] = {"action",    "brand",    "from",   "to",     "box_id",
                                         "take_stop", "put_stop", "walk_m", "seconds"};
    size_t columns = COUNT_OF(header) - (result->has_route_columns ? 0 : ROUTE_COLUMNS);
    struct share *shares = share_route(result);
    field_write_row(out, header, columns);
    for (size_t i = 0; i < result->plan.move_count; i++) {
        struct result_move move = result_move(result, i);
        double handling_s =
            result->plan.moves[i].action == RESLOT_DROP ? 0 : result->work.handling_s;
        char numbers[ROUTE_COLUMNS][NUMBER_SIZE];
        snprintf(numbers[0], NUMBER_SIZE, "%.0zu", shares[i].take_stop); /* 0 gives no digits */
        snprintf(numbers[1], NUMBER_SIZE, "%.0zu", shares[i].put_stop);
        snprintf(numbers[2], NUMBER_SIZE, "%.2f", shares[i].walk_m);
        snprintf(numbers[3], NUMBER_SIZE, "%.2f",
                 handling_s + shares[i].walk_m / result->work.walk_m_per_s);
        const char *row[] = {move.action, move.brand, move.from,  move.to,   move.box_id,
                             numbers[0],  numbers[1], numbers[2], numbers[3]};
        field_write_row(out, row, columns);
    }
    free(shares);
}
