#include <stdio.h>

#include "common/base/clock.h"
#include "common/zone/operations.h"
#include "services/cli/shared/access.h"
#include "services/cli/shared/offline.h"

static bool ask_for_plan(void *context, struct change *change, struct error *error)
{
    (void)context;
    (void)error;
    zone_tidy(change, offline_given()->packed);
    return true;
}

static struct {
    const char *zone;
} given;

static const struct flag flags[] = {
    {"zone", "ZONE", "A live zone, in place of FILE", .text = &given.zone},
    {.include = offline_flags},
    {.include = file_flags, .kinds = INPUT_SHELF},
    {.include = exchange_flags},
    {0},
};

static enum exit_code run(const struct command *command, struct operands operands)
{
    if ((given.zone == NULL) == (operands.count == 0 && inputs_list_path == NULL)) {
        return command_misuse(command, "give either --zone or FILE");
    }
    if (given.zone == NULL) {
        return offline_run(command, operands.items[0], NULL);
    }
    if (offline_needs_file()) {
        return command_misuse(
            command, "--format, --shelf-after and the flags that shape a plan are for a FILE; with "
                     "--zone the planner's own settings apply");
    }

    struct access access;
    struct error error;
    bool done = access_open_to_change(&access, given.zone, &error) &&
                live_change(&access.live, clock_wall_ms(), ask_for_plan, NULL, &error);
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
    .flags = flags,
    .run = run,
};
