#include "services/cli/shared/blocking.h"

static enum exit_code run(const struct command *command, struct operands operands)
{
    return blocking_run(command, true, operands);
}

const struct command command_shelf_block = {
    .name = "shelf block",
    .operands = "CELL...",
    .summary = "Take cells of a live zone out of use",
    .details = "Plans skip a blocked cell, and leave a box in it where it is. Moves to or from\n"
               "it are cancelled, and their boxes are planned again.\n\n"
               "Example:\n"
               "  reslot shelf block --zone A A-03-2 A-03-3",
    .group = GROUP_SHELF,
    .flags = blocking_flags,
    .run = run,
};
