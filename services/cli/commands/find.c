#include <stdio.h>

#include "services/cli/operator/locate.h"
#include "services/cli/shared/access.h"

static bool locate_in_one(struct locate *locate, struct access *access, struct error *error)
{
    if (!access_read(access, error)) {
        return false;
    }
    locate_zone(locate, access->live.zone);
    live_free(&access->live);
    return true;
}

static bool locate_in_all(struct locate *locate, struct access *access, struct error *error)
{
    struct live_summary *zones = NULL;
    size_t count = 0;
    bool done = live_list(&access->live, &access->arena, &zones, &count, error);
    for (size_t i = 0; done && i < count; i++) {
        access->live.name = zones[i].name;
        if (zones[i].head->cells > 0) {
            done = locate_in_one(locate, access, error);
        } else {
            fprintf(stderr, "Zone %s was not searched: %s.\n", zones[i].name, zones[i].trouble);
        }
    }
    return done;
}

static bool find(struct access *access, const char *text, bool takes_part, struct error *error)
{
    if (!command_clean_name(&access->arena, "the box id or brand", &text, error)) {
        return false;
    }
    struct locate locate;
    locate_start(&locate, text, takes_part);
    bool done = (access->live.name == NULL ? locate_in_all : locate_in_one)(&locate, access, error);
    if (done && locate.found == 0) {
        done = error_set(error, "found no box or brand \"%s\"%s", locate.text,
                         takes_part ? "" : "; --part matches part of a brand's name");
    }
    if (done) {
        table_print(&locate.table, stdout);
    }
    locate_free(&locate);
    return done;
}

static struct {
    const char *zone;
    bool takes_part;
} given;

static const struct flag flags[] = {
    {"zone", "ZONE", "Only this zone", .text = &given.zone},
    {"part", NULL, "Find every brand with NAME in its name", .on = &given.takes_part},
    {.include = connection_flags},
    {0},
};

static enum exit_code run(const struct command *command, struct operands operands)
{
    struct access access;
    struct error error;
    bool done = access_open(&access, given.zone, &error) &&
                find(&access, operands.items[0], given.takes_part, &error);
    return access_close(&access, command, done, &error);
}

const struct command command_find = {
    .name = "find",
    .operands = "NAME",
    .summary = "Tell where a box or a brand is",
    .details = "NAME is a box id, or a brand in any case. Without --zone every zone is searched.\n"
               "The exit status is 1 if nothing is found.\n\n"
               "Example:\n"
               "  reslot find --zone A BX-00417",
    .group = GROUP_FLOOR,
    .flags = flags,
    .run = run,
};
