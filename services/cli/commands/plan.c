#include "services/cli/shared/offline.h"

static enum exit_code run(const struct command *command, int argc, char **argv)
{
    const char *shelf_path = NULL;
    const char *receipt_path = NULL;
    struct flags flags = {0};
    flags_add(&flags, (struct flag){"shelf", "FILE", "The shelf; - is standard input",
                                    .required = true, .text = &shelf_path});
    flags_add(&flags, (struct flag){"receipt", "FILE", "The boxes that arrive; - is standard input",
                                    .required = true, .text = &receipt_path});
    struct offline offline;
    offline_add_flags(&offline, &flags, INPUT_SHELF | INPUT_RECEIPT);
    command_parse(command, &flags, argc, argv);
    return offline_run(&offline, command, shelf_path, receipt_path);
}

const struct command command_plan = {
    .name = "plan",
    .summary = "Plan a receipt from files, with no server",
    .details = "The shelf is CSV with the columns cell and brand, and optionally box_id and\n"
               "blocked: a row for each cell in walking order, with no brand where it is free.\n"
               "The receipt has the columns brand and boxes, and optionally box_id. Moves are\n"
               "listed in an order that can be carried out.\n\n"
               "Examples:\n"
               "  reslot plan --shelf shelf.csv --receipt receipt.csv\n"
               "  reslot plan --shelf shelf.csv --receipt receipt.csv --format html > plan.html",
    .group = GROUP_TRY,
    .run = run,
};
