#include <stdio.h>

#include "common/base/clock.h"
#include "common/zone/corrections.h"
#include "services/cli/shared/access.h"
#include "services/cli/shared/offline.h"

static bool ask_for_plan(void *packed, struct change *change, struct error *error)
{
    (void)error;
    correct_order(change, *(bool *)packed);
    return true;
}

static enum exit_code run(const struct command *command, int argc, char **argv)
{
    const char *zone = NULL;
    struct flags flags = {0};
    flags_add(&flags,
              (struct flag){"zone", "ZONE", "A live zone, in place of FILE", .text = &zone});
    struct offline offline;
    offline_add_flags(&offline, &flags, INPUT_SHELF);
    const struct offline usual = offline;
    struct connection connection;
    connection_parse(&connection, command, &flags, argc, argv);
    if ((zone == NULL) == (flags.operand_count == 0)) {
        return command_misuse(command, "give either --zone or FILE");
    }
    if (zone == NULL) {
        return offline_run(&offline, command, flags.operands[0], NULL);
    }
    if (offline.method != usual.method || offline.time_limit_ms != usual.time_limit_ms ||
        offline.format != usual.format) {
        return command_misuse(command, "--method, --time-limit and --format are for a FILE; with "
                                       "--zone the planner's own settings apply");
    }

    struct access access;
    struct error error;
    bool done = access_open(&access, &connection, zone, &error) &&
                live_change(&access.live, clock_wall_ms(), ask_for_plan, &offline.packed, &error);
    if (done) {
        printf("Asked the planner to put zone %s in order; any moves go to its scanners.\n",
               access.live.name);
    }
    return access_close(&access, command, done, &error);
}

const struct command command_shelf_tidy = {
    .name = "shelf tidy",
    .operands = "[FILE]",
    .summary = "Plan the moves that bring each brand's boxes together",
    .details = "With FILE it prints the plan and needs no server. With --zone the planner makes\n"
               "the plan, by its own method and time limit, and scanners get the moves.\n\n"
               "Examples:\n"
               "  reslot shelf tidy shelf.csv\n"
               "  reslot shelf tidy --zone A --packed",
    .group = GROUP_SHELF,
    .run = run,
};
