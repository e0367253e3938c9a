#include "common/files/field.h"
#include "common/files/shelf_file.h"
#include "services/cli/shared/access.h"

static enum exit_code run(const struct command *command, int argc, char **argv)
{
    const char *zone = NULL;
    bool bom = false;
    struct flags flags = {0};
    flags_add(&flags, access_zone_flag(&zone, true));
    flags_add(&flags, (struct flag){"bom", NULL,
                                    "Start with a byte-order mark, which Excel needs for Korean",
                                    .on = &bom});
    struct connection connection;
    connection_parse(&connection, command, &flags, argc, argv);

    struct access access;
    struct error error;
    bool done = access_open(&access, &connection, zone, &error) && access_read(&access, &error);
    if (done) {
        if (bom) {
            field_write_bom(stdout);
        }
        shelf_file_write(stdout, &access.live.zone->shelf);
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
    .run = run,
};
