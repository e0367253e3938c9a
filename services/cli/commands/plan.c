#include "services/cli/shared/offline.h"

static struct {
    const char *shelf_path;
    const char *receipt_path;
} given;

static const struct flag flags[] = {
    {"shelf", "FILE", "The shelf; - is standard input", .required = true,
     .unless = &inputs_list_path, .text = &given.shelf_path},
    {"receipt", "FILE", "The boxes that arrive; - is standard input", .required = true,
     .text = &given.receipt_path},
    {.include = offline_flags},
    {.include = file_flags},
    {0},
};

static enum exit_code run(const struct command *command, struct operands operands)
{
    (void)operands;
    return offline_run(command, given.shelf_path, given.receipt_path);
}

const struct command command_plan = {
    .name = "plan",
    .summary = "Plan a receipt from files, with no server",
    .details = "The shelf is CSV or .xlsx with the columns cell and brand, and optionally\n"
               "box_id, blocked, x and y: a row for each cell in walking order, with no brand\n"
               "if free. The receipt has the columns brand and boxes, and optionally box_id.\n"
               "Moves are listed in an order that can be carried out.\n\n"
               "Examples:\n"
               "  reslot plan --shelf shelf.csv --receipt receipt.csv --shelf-after shelf.csv\n"
               "  reslot plan --cells locations.xlsx --shelf stock.xlsx --receipt receipt.csv\n"
               "  reslot plan --shelf shelf.csv --receipt receipt.csv --format html > plan.html",
    .group = GROUP_TRY,
    .flags = flags,
    .run = run,
};
