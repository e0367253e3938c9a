#include "services/cli/offline/writers.h"

#include <inttypes.h>
#include <stdlib.h>

#include "common/files/field.h"
#include "common/report/plural.h"
#include "common/report/table.h"
#include "services/cli/offline/checklist.h"

static void add_run(struct table *table, const struct result *result, size_t first, size_t length)
{
    char *words = checklist_describe_run(result, first, length);
    table_add(table, "%zu-%zu", first + 1, first + length);
    table_add(table, "%s", result_move(result, first).action);
    table_end_row(table, words);
    free(words);
}

static void print_moves(FILE *out, const struct result *result)
{
    struct table table = {0};
    table_add_column(&table, "Step", TABLE_RIGHT);
    table_add_column(&table, "Action", TABLE_LEFT);
    table_add_column(&table, "Brand", TABLE_LEFT);
    table_add_column(&table, "From", TABLE_LEFT);
    table_add_column(&table, "To", TABLE_LEFT);
    table_add_column(&table, "Box", TABLE_IF_ANY);
    for (size_t i = 0, length = 0; i < result->plan.move_count; i += length) {
        length = checklist_line_length(result, i);
        if (length > 1) {
            add_run(&table, result, i, length);
            continue;
        }
        struct result_move move = result_move(result, i);
        table_add(&table, "%zu", i + 1);
        table_add(&table, "%s", move.action);
        table_add(&table, "%s", move.brand);
        table_add(&table, "%s", move.from == NULL ? move.outside : move.from);
        table_add(&table, "%s", move.to == NULL ? move.outside : move.to);
        table_add(&table, "%s", move.box_id == NULL ? "" : move.box_id);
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

void result_write_notes(FILE *out, const struct result *result)
{
    const struct reslot_plan *plan = &result->plan;
    print_new_brands(out, result);
    fprintf(out, "%d %s, %d %s: cost %d.\n",
            COUNTED(plan->incoming, "incoming box", "incoming boxes"),
            COUNTED(plan->relocations, "relocation", "relocations"),
            plan->incoming + plan->relocations);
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
            "\"assignment_relocations\": %d, \"saved\": %d, \"solve_us\": %.3f,\n \"moves\": [",
            result_method_names[result->method], plan->incoming, plan->relocations,
            plan->incoming + plan->relocations, plan->lower_bound,
            result_is_optimal(result) ? "true" : "false", objective, plan->assignment_relocations,
            result_saved(result), result->solve_us);
    for (size_t i = 0; i < plan->move_count; i++) {
        fputs(i == 0 ? "\n  " : ",\n  ", out);
        json_t *move = result_move_json(result, i);
        json_dumpf(move, out, 0);
        json_decref(move);
    }
    fputs("]}\n", out);
}

void result_write_csv(FILE *out, const struct result *result)
{
    static const char *const header[] = {"action", "brand", "from", "to", "box_id"};
    field_write_row(out, header, COUNT_OF(header));
    for (size_t i = 0; i < result->plan.move_count; i++) {
        struct result_move move = result_move(result, i);
        const char *row[] = {move.action, move.brand, move.from, move.to, move.box_id};
        field_write_row(out, row, COUNT_OF(row));
    }
}
