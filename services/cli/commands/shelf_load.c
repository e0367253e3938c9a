#include <stdio.h>

#include "common/base/clock.h"
#include "common/report/drawing.h"
#include "common/report/plural.h"
#include "common/shelf/census.h"
#include "common/store/orphans.h"
#include "common/zone/operations.h"
#include "services/cli/operator/discarded.h"
#include "services/cli/shared/access.h"
#include "services/cli/shared/inputs.h"

struct load {
    struct access access;
    bool replace;
    bool dry_run;
    bool is_tried; /* a dry run has come as far as it goes */
    const char *discarded;
    struct orphans cancelled;
};

static bool permit(void *context, struct change *change, struct error *error)
{
    struct load *load = context;
    const struct live *live = &load->access.live;
    bool has_shelf = live->zone != NULL || live->view.is_damaged;
    load->discarded = live->zone == NULL
                          ? ""
                          : discarded_list(&load->access.arena, live->zone, &change->zone->shelf);
    if (has_shelf && !load->replace) {
        return error_set(error,
                         "zone \"%s\" already has a shelf. reslot shelf update changes its cells, "
                         "and reslot shelf count what they hold; "
                         "--replace discards it%s%s",
                         live->name, load->discarded[0] == '\0' ? "" : ", with:", load->discarded);
    }
    if (load->dry_run) {
        load->is_tried = true;
        printf("Would load zone %s: ", live->name);
        drawing_print_totals(stdout, &change->zone->shelf);
        printf("That would discard%s%s\n", load->discarded[0] == '\0' ? " nothing." : ":",
               load->discarded);
        return error_set(error, "a dry run loads nothing");
    }
    load->cancelled = (struct orphans){.reason = REPLACED_CAUSE};
    if (live->view.stopped != NULL || live->view.is_damaged ||
        (load->replace && !has_shelf && live->unjournaled.message[0] == '\0')) {
        return orphans_cancel(live, change, &load->cancelled, error);
    }
    if (live->zone != NULL) {
        load->cancelled.moves = live->zone->open.count;
        load->cancelled.receipts = live->zone->receipts.count;
    }
    return true;
}

static void report(const struct load *load)
{
    const struct zone *zone = load->access.live.zone;
    printf("Loaded zone %s: ", zone->name);
    drawing_print_totals(stdout, &zone->shelf);
    if (load->cancelled.moves + load->cancelled.receipts > 0) {
        printf("Cancelled %d open %s and %d unfinished %s.\n",
               COUNTED(load->cancelled.moves, "move", "moves"),
               COUNTED(load->cancelled.receipts, "receipt", "receipts"));
    }
    if (load->discarded[0] != '\0') {
        printf("Discarded:%s\n", load->discarded);
    }
    struct census census = census_take(&zone->shelf);
    if (!census_is_grouped(&census)) {
        puts("The next plan brings the strays home; reslot shelf tidy asks for one now.");
    }
}

static struct {
    const char *zone;
    bool replace;
    bool dry_run;
} given;

static const struct flag flags[] = {
    ACCESS_ZONE_FLAG(&given.zone),
    {"replace", NULL, "Discard the shelf that the zone has", .on = &given.replace},
    {"dry-run", NULL, "Only say what would be loaded and discarded", .on = &given.dry_run},
    {.include = file_flags, .kinds = INPUT_SHELF},
    {.include = exchange_flags},
    {0},
};

static enum exit_code run(const struct command *command, struct operands operands)
{
    if (operands.count == 0 && inputs_list_path == NULL) {
        return command_misuse(command, "FILE is required, or --cells for an empty shelf");
    }
    struct load load = {.replace = given.replace, .dry_run = given.dry_run};
    struct inputs inputs = {0};
    struct error error;
    if (!inputs_read(&inputs, operands.items[0], NULL, &error)) {
        return command_refuse(command, &error);
    }
    bool done = access_open_to_change(&load.access, given.zone, &error) &&
                live_load(&load.access.live, clock_wall_ms(), &inputs.shelf_file.shelf, permit,
                          &load, &error);
    if (done) {
        report(&load);
    }
    inputs_free(&inputs);
    return access_close(&load.access, command, done || load.is_tried, &error);
}

const struct command command_shelf_load = {
    .name = "shelf load",
    .operands = "[FILE]",
    .summary = "Make a shelf file a live zone",
    .details = "FILE is CSV or .xlsx with the columns cell and brand, and optionally box_id,\n"
               "blocked, x and y: a row for each cell in walking order; - is standard input. A\n"
               "zone that has a shelf is only replaced with --replace, which cancels its open\n"
               "moves and its unfinished receipts. Give --replace too if both Redis and the\n"
               "journal have lost the zone: only then are the other topics asked what was left\n"
               "open.\n\n"
               "Example:\n"
               "  reslot shelf load --zone A shelf.csv",
    .group = GROUP_SHELF,
    .flags = flags,
    .run = run,
};
