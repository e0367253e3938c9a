#include "common/base/clock.h"
#include "common/base/limits.h"
#include "common/report/plural.h"
#include "common/report/table.h"
#include "common/zone/operations.h"
#include "services/cli/shared/access.h"
#include "services/cli/shared/inputs.h"

struct count {
    struct inputs inputs;
    bool dry_run;
    size_t difference_count;
    struct table differences;
};

static void add_box(struct table *table, const struct shelf *shelf, struct box box)
{
    table_add(table, "%s%s%s",
              box.brand == RESLOT_FREE ? "(free)" : shelf_brand_name(shelf, box.brand),
              box.id[0] == '\0' ? "" : ", box ", box.id);
}

static void tabulate(struct count *count, const struct shelf *shelf, struct differences found)
{
    struct table *table = &count->differences;
    table_free(table);
    table_add_columns(table, TABLE_LEFT, "Cell", "Recorded", "Counted", NULL);
    for (size_t i = 0; i < found.count; i++) {
        table_add(table, "%s", shelf_label(shelf, found.items[i].cell));
        add_box(table, shelf, found.items[i].before);
        add_box(table, shelf, found.items[i].after);
    }
    count->difference_count = found.count;
}

static bool edit(void *context, struct change *change, struct error *error)
{
    struct count *count = context;
    const struct shelf_file *file = &count->inputs.shelf_file;
    struct zone *zone = change->zone;
    for (int32_t row = 0; row < shelf_cell_count(&file->shelf); row++) {
        if (zone_find_cell(zone, shelf_label(&file->shelf, row), error) == RESLOT_NO_CELL) {
            return shelf_file_blame(file, row, error);
        }
    }
    struct change trial = *change;
    tabulate(count, &zone->shelf, zone_count(count->dry_run ? &trial : change, &file->shelf));
    if (zone->shelf.brands.keys.count > LIMIT_ZONE_BRANDS) {
        return error_set(error, "the zone would know more than %d brands", LIMIT_ZONE_BRANDS);
    }
    if (count->dry_run) {
        zone_undo(zone);
    }
    return true;
}

static void report(const struct count *count, const char *zone)
{
    if (count->difference_count > 0) {
        table_print(&count->differences, stdout);
    }
    printf("%s %zu of the %d %s counted in zone %s.\n",
           count->dry_run ? "Would correct" : "Corrected", count->difference_count,
           COUNTED(shelf_cell_count(&count->inputs.shelf_file.shelf), "cell", "cells"), zone);
}

static struct {
    const char *zone;
    bool dry_run;
} given;

static const struct flag flags[] = {
    ACCESS_ZONE_FLAG(&given.zone),
    {"dry-run", NULL, "Only list the differences", .on = &given.dry_run},
    {.include = file_flags, .kinds = INPUT_SHELF},
    {.include = exchange_flags},
    {0},
};

static enum exit_code run(const struct command *command, struct operands operands)
{
    struct count count = {.inputs.shelf_use = SHELF_COUNT, .dry_run = given.dry_run};
    struct error error;
    if (!inputs_read(&count.inputs, operands.items[0], NULL, &error)) {
        return command_refuse(command, &error);
    }
    struct access access;
    bool done = access_open_to_change(&access, given.zone, &error) &&
                live_change(&access.live, clock_wall_ms(), edit, &count, &error);
    if (done) {
        report(&count, access.live.name);
    }
    table_free(&count.differences);
    inputs_free(&count.inputs);
    return access_close(&access, command, done, &error);
}

const struct command command_shelf_count = {
    .name = "shelf count",
    .operands = "FILE",
    .summary = "Correct a live zone by a stock count",
    .details = "FILE is a shelf file with the cells that were counted, all or some, in any\n"
               "order. They then hold what it says, moves that have become impossible are\n"
               "cancelled, and what is left is planned again. It blocks the cells that it marks\n"
               "and unblocks none. Count while nobody picks from those cells.\n\n"
               "Example:\n"
               "  reslot shelf count --zone A --dry-run aisle-3.csv",
    .group = GROUP_SHELF,
    .flags = flags,
    .run = run,
};
