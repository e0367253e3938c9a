#include "services/cli/shared/blocking.h"

static enum exit_code run(const struct command *command, struct operands operands)
{
    return blocking_run(command, false, operands);
}

const struct command command_shelf_unblock = {
    .name = "shelf unblock",
    .operands = "CELL...",
    .summary = "Put blocked cells of a live zone back in use",
    .details = "Receipts that wait for room are tried again.\n\n"
               "Example:\n"
               "  reslot shelf unblock --zone A A-03-2",
    .group = GROUP_SHELF,
    .flags = blocking_flags,
    .run = run,
};
