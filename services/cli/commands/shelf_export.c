#include "common/files/field.h"
#include "common/files/shelf_file.h"
#include "services/cli/shared/access.h"

static struct {
    const char *zone;
    bool bom;
} given;

static const struct flag flags[] = {
    ACCESS_ZONE_FLAG(&given.zone),
    {"bom", NULL, "Start with a byte-order mark, which Excel needs for Korean", .on = &given.bom},
    {.include = connection_flags},
    {0},
};

static enum exit_code run(const struct command *command, struct operands operands)
{
    (void)operands;
    struct access access;
    struct error error;
    bool done = access_open(&access, given.zone, &error) && access_read(&access, &error);
    if (done) {
        const struct shelf *shelf = &access.live.zone->shelf;
        if (given.bom && !shelf_file_needs_mark(shelf)) {
            field_write_bom(stdout);
        }
        shelf_file_write(stdout, shelf);
    }
    return access_close(&access, command, done, &error);
}

const struct command command_shelf_export = {
    .name = "shelf export",
    .summary = "Print a zone's shelf as CSV",
    .details = "It is the confirmed shelf: a move shows once its DONE has come. reslot plan,\n"
               "shelf load and shelf count read it back unchanged.\n\n"
               "Example:\n"
               "  reslot shelf export --zone A > shelf.csv",
    .group = GROUP_SHELF,
    .flags = flags,
    .run = run,
};
