#include <stdio.h>

#include "common/base/clock.h"
#include "common/store/orphans.h"
#include "common/zone/operations.h"
#include "services/cli/operator/discarded.h"
#include "services/cli/shared/access.h"

static struct {
    const char *zone;
    bool force;
} given;

static const struct flag flags[] = {
    ACCESS_ZONE_FLAG(&given.zone),
    {"force", NULL, "Remove it even if it has boxes or unfinished work", .on = &given.force},
    {.include = exchange_flags},
    {0},
};

struct removal {
    struct access access;
    const char *discarded;
};

static bool permit(void *context, struct change *change, struct error *error)
{
    struct removal *removal = context;
    const struct live *live = &removal->access.live;
    bool is_known = live->zone != NULL && live->view.stopped == NULL;
    removal->discarded =
        is_known ? discarded_list(&removal->access.arena, live->zone, &change->zone->shelf)
                 : "\n  whatever it held before it stopped";
    if (removal->discarded[0] != '\0' && !given.force) {
        return error_set(error, "zone \"%s\" is in use. Removing it with --force would discard:%s",
                         live->name, removal->discarded);
    }
    return is_known ||
           orphans_cancel(live, change, &(struct orphans){.reason = REMOVED_CAUSE}, error);
}

static enum exit_code run(const struct command *command, struct operands operands)
{
    (void)operands;
    struct removal removal = {0};
    struct error error;
    bool done = access_open_to_change(&removal.access, given.zone, &error) &&
                live_retire(&removal.access.live, clock_wall_ms(), permit, &removal, &error);
    if (done) {
        printf("Removed zone %s%s%s\n", removal.access.live.name,
               removal.discarded[0] == '\0' ? "." : ", and discarded:", removal.discarded);
    }
    return access_close(&removal.access, command, done, &error);
}

const struct command command_shelf_remove = {
    .name = "shelf remove",
    .summary = "Retire a zone",
    .details = "The zone leaves status and the scanners, and further inputs for it are dead\n"
               "letters. A zone that has boxes or unfinished work is only removed with --force,\n"
               "which cancels its open moves and unfinished receipts.\n\n"
               "Example:\n"
               "  reslot shelf remove --zone A",
    .group = GROUP_SHELF,
    .flags = flags,
    .run = run,
};
