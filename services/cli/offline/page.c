/* A plan as one HTML page. Its checklist needs no script; its shelves are drawn by the live map's.
 */
#include <stdlib.h>

#include "common/base/arena.h"
#include "common/page/batch.h"
#include "common/page/template.h"
#include "services/cli/offline/checklist.h"
#include "services/cli/offline/duration.h"
#include "services/cli/offline/writers.h"

extern const char plan_html[], plan_step_html[], plan_run_html[], plan_styles[], plan_scripts[];

static void write_steps(FILE *out, const void *context)
{
    const struct result *result = context;
    for (struct checklist_line line = {0}; checklist_next(result, &line);) {
        struct result_move move = line.words;
        char *index = memory_format("%d", line.move);
        const struct blank blanks[] = {
            {"step", .text = line.steps},  {"move", .text = index},
            {"action", .text = move.verb}, {"brand", .text = move.brand},
            {"from", .text = move.from},   {"to", .text = move.to},
            {"box", .text = move.box_id},  {"run", .text = line.run},
        };
        template_fill(out, line.run == NULL ? plan_step_html : plan_run_html, blanks,
                      COUNT_OF(blanks), NULL);
        free(index);
    }
}

static void write_moves(FILE *out, const void *context)
{
    const struct result *result = context;
    for (size_t i = 0; i < result->plan.move_count; i++) {
        json_t *move = result_move_json(result, i);
        batch_place_move(move, result->plan.moves[i].from, result->plan.moves[i].to);
        fputs(i == 0 ? "" : ",", out);
        template_write_json(out, move);
    }
}

/* Batch by batch, so that a large shelf is never held as a JSON tree. */
static void write_shelf(FILE *out, const struct shelf *shelf)
{
    enum cell_role *roles = census_roles(shelf);
    int32_t *numbers = memory_alloc(BATCH_MOST_CELLS, sizeof *numbers);
    for (int32_t cell = 0; cell < shelf_cell_count(shelf);) {
        fputs(cell == 0 ? "" : ",", out);
        size_t count = 0;
        while (cell < shelf_cell_count(shelf) && count < BATCH_MOST_CELLS) {
            numbers[count++] = cell++;
        }
        template_write_json(out, batch_of_cells(shelf, roles, numbers, count));
    }
    free(numbers);
    free(roles);
}

static void write_before(FILE *out, const void *context)
{
    write_shelf(out, ((const struct result *)context)->shelf);
}

static void write_after(FILE *out, const void *context)
{
    struct shelf after = result_shelf_after(context);
    write_shelf(out, &after);
    free(after.cells);
}

void result_write_html(FILE *out, const struct result *result)
{
    const struct reslot_plan *plan = &result->plan;
    struct arena arena = {0};
    char duration[DURATION_SIZE];
    char *notes = NULL;
    size_t size = 0;
    FILE *stream = memory_stream(&notes, &size);
    result_write_notes(stream, result);
    fclose(stream);
    const struct blank blanks[] = {
        {"styles", .file = plan_styles},
        {"scripts", .file = plan_scripts},
        {"move_count", .text = arena_format(&arena, "%zu", plan->move_count)},
        {"incoming", .text = arena_format(&arena, "%d", plan->incoming)},
        {"relocations", .text = arena_format(&arena, "%d", plan->relocations)},
        {"saved", .text = arena_format(&arena, "%d", result_saved(result))},
        {"time", .text = duration_text(result->route.seconds, duration)},
        {"walk_m", .text = arena_format(&arena, "%.0f", result->route.walk_m)},
        {"notes", .text = notes},
        {"advice", .text = plan->move_count == 0 ? "Nothing has to move." : "Keep to this order."},
        {"steps", .write = write_steps},
        {"moves", .write = write_moves},
        {"before", .write = write_before},
        {"after", .write = write_after},
    };
    template_fill(out, plan_html, blanks, COUNT_OF(blanks), result);
    free(notes);
    arena_free(&arena);
}
