#include "common/base/clock.h"
#include "common/report/plural.h"
#include "common/shelf/census.h"
#include "common/zone/operations.h"
#include "services/cli/shared/access.h"
#include "services/cli/shared/inputs.h"

static struct {
    const char *zone;
    bool dry_run;
} given;

static const struct flag flags[] = {
    ACCESS_ZONE_FLAG(&given.zone),
    {"dry-run", NULL, "Only say what would change", .on = &given.dry_run},
    {.include = file_flags, .kinds = INPUT_SHELF},
    {.include = exchange_flags},
    {0},
};

struct update {
    struct inputs inputs;
    struct relayout relayout;
    int32_t ignored; /* rows whose brand is not what the zone has there */
    int32_t waiting_receipts;
    bool scatters; /* a brand that was together no longer is */
};

static bool changes_anything(const struct relayout *relayout)
{
    return relayout->added + relayout->dropped + relayout->relabelled + relayout->displaced > 0 ||
           relayout->is_reordered;
}

/* Notes what the user may not expect of the file. */
static void look_ahead(struct update *update, const struct zone *zone)
{
    const struct shelf_file *file = &update->inputs.shelf_file;
    struct shelf after = file->shelf; /* shares its labels, and is not freed */
    struct arena arena = {0};
    after.brands = zone->shelf.brands;
    after.cells = arena_alloc(&arena, (size_t)shelf_cell_count(&after), sizeof *after.cells);
    update->ignored = 0;
    for (int32_t cell = 0; cell < shelf_cell_count(&after); cell++) {
        int32_t old = update->relayout.old_cells[cell];
        after.cells[cell] =
            old == RESLOT_NO_CELL ? (struct cell){.brand = RESLOT_FREE} : zone->shelf.cells[old];
        update->ignored += file->has_brands && !shelf_same_brand(&after, cell, &file->shelf, cell);
    }
    struct census now = census_take(&zone->shelf);
    struct census then = census_take(&after);
    update->scatters = census_is_grouped(&now) && !census_is_grouped(&then);
    update->waiting_receipts = zone->waiting_receipts;
    arena_free(&arena);
}

static bool edit(void *context, struct change *change, struct error *error)
{
    struct update *update = context;
    const struct shelf_file *file = &update->inputs.shelf_file;
    struct relayout *relayout = &update->relayout;
    if (!zone_match_cells(change->arena, change->zone, &file->shelf, file->was, relayout, error)) {
        return relayout->culprit == RESLOT_NO_CELL
                   ? error_prefix(error, "%s", file->name)
                   : shelf_file_blame(file, relayout->culprit, error);
    }
    look_ahead(update, change->zone);
    if (!given.dry_run && changes_anything(relayout)) {
        zone_update(change, relayout);
    }
    return true;
}

static void report_cells(const struct relayout *relayout, const char *zone)
{
    const struct {
        int32_t count;
        const char *what;
    } parts[] = {{relayout->added, "added"},
                 {relayout->dropped, "dropped"},
                 {relayout->relabelled, "relabelled"},
                 {relayout->displaced, "given another x or y"}};
    printf("%s zone %s to %d %s", given.dry_run ? "Would update" : "Updated", zone,
           COUNTED(shelf_cell_count(relayout->cells), "cell", "cells"));
    const char *separator = ": ";
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (parts[i].count > 0) {
            printf("%s%d %s", separator, parts[i].count, parts[i].what);
            separator = ", ";
        }
    }
    puts(relayout->is_reordered ? ", in a new walking order." : ".");
}

static void report(const struct update *update, const char *zone)
{
    const struct relayout *relayout = &update->relayout;
    if (changes_anything(relayout)) {
        report_cells(relayout, zone);
    } else {
        printf("Zone %s has these cells already.\n", zone);
    }
    if (relayout->cancelled_moves > 0) {
        printf("%d open %s a dropped or relabelled cell, and %s cancelled and planned again.\n",
               COUNTED(relayout->cancelled_moves, "move names", "moves name"),
               given.dry_run                    ? "would be"
               : relayout->cancelled_moves == 1 ? "is"
                                                : "are");
    }
    if (update->scatters) {
        puts("This order separates boxes of one brand, so the next plan moves them together.");
    }
    if (update->waiting_receipts > 0 && relayout->added > 0) {
        printf("%d waiting %s another try.\n",
               COUNTED(update->waiting_receipts, "receipt gets", "receipts get"));
    }
    if (update->ignored > 0) {
        printf("The file's brands differ from the zone's in %d %s, and are ignored; reslot shelf "
               "count changes what cells hold.\n",
               COUNTED(update->ignored, "cell", "cells"));
    }
}

static enum exit_code run(const struct command *command, struct operands operands)
{
    struct update update = {.inputs = {.shelf_use = SHELF_LAYOUT}};
    struct error error;
    if (!inputs_read(&update.inputs, operands.items[0], NULL, &error)) {
        return command_refuse(command, &error);
    }
    struct access access;
    bool done = access_open_to_change(&access, given.zone, &error) &&
                live_change(&access.live, clock_wall_ms(), edit, &update, &error);
    if (done) {
        report(&update, access.live.name);
    }
    inputs_free(&update.inputs);
    return access_close(&access, command, done, &error);
}

const struct command command_shelf_update = {
    .name = "shelf update",
    .operands = "FILE",
    .summary = "Add, drop, reorder or relabel the cells of a live zone",
    .details = "FILE lists all of the zone's cells in their new walking order; - is standard\n"
               "input. A known cell keeps what reslot has in it, whatever the file says, and a\n"
               "new one comes in free. The column was gives the old label of a relabelled cell.\n"
               "A cell that is left out is dropped, and must be free. Moves that remain possible\n"
               "stand, and waiting receipts go in where there is room now.\n\n"
               "Example:\n"
               "  reslot shelf update --zone A --dry-run locations.csv",
    .group = GROUP_SHELF,
    .flags = flags,
    .run = run,
};
