#include <stdio.h>

#include "common/base/clock.h"
#include "common/zone/state.h"
#include "services/cli/shared/access.h"

static struct {
    const char *zone;
} given;

static const struct flag flags[] = {
    {"zone", "ZONE", "Only this zone", .text = &given.zone},
    {.include = exchange_flags},
    {0},
};

static bool ask_for_state(void *context, struct change *change, struct error *error)
{
    (void)context;
    (void)error;
    state_request(&change->zone->head);
    return true;
}

static bool announce(const struct access *access, const char *zone, struct error *error)
{
    const struct live *shared = &access->live;
    struct live live = {shared->store, shared->redis, zone, .journal = shared->journal};
    bool done = live_change(&live, clock_wall_ms(), ask_for_state, NULL, error);
    if (done && live.unjournaled.message[0] != '\0') {
        done = error_set(error, "zone %s is not in the journal yet; try again: %s", zone,
                         live.unjournaled.message);
    }
    live_free(&live);
    if (done) {
        printf("Asked the executor to publish the open moves of zone %s again.\n", zone);
    }
    return done;
}

static bool announce_all(struct access *access, struct error *error)
{
    struct live_summary *zones = NULL;
    size_t count = 0;
    bool done = live_list(&access->live, &access->arena, &zones, &count, error);
    for (size_t i = 0; done && i < count; i++) {
        done = zones[i].trouble != NULL || announce(access, zones[i].name, error);
    }
    return done;
}

static enum exit_code run(const struct command *command, struct operands operands)
{
    (void)operands;
    struct access access;
    struct error error;
    bool done = access_open_to_change(&access, given.zone, &error) &&
                (given.zone != NULL ? announce(&access, access.live.name, &error)
                                    : announce_all(&access, &error));
    return access_close(&access, command, done, &error);
}

const struct command command_shelf_announce = {
    .name = "shelf announce",
    .summary = "Tell scanners and gateways again of the zones and their open moves",
    .details = "It is needed only after Kafka has lost its topics, and is safe at any time.\n"
               "Stopped zones are passed over.\n\n"
               "Example:\n"
               "  reslot shelf announce",
    .group = GROUP_SHELF,
    .flags = flags,
    .run = run,
};
