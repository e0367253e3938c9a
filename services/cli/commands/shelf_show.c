#include "common/report/drawing.h"
#include "services/cli/shared/access.h"
#include "services/cli/shared/inputs.h"

static enum exit_code show_file(const struct command *command, struct inputs *inputs,
                                const char *path)
{
    struct error error;
    if (!inputs_read(inputs, path, NULL, &error)) {
        return command_refuse(command, &error);
    }
    drawing_print(stdout, &inputs->shelf_file.shelf);
    inputs_free(inputs);
    return EXIT_DONE;
}

static enum exit_code run(const struct command *command, int argc, char **argv)
{
    const char *zone = NULL;
    struct inputs inputs = {0};
    struct flags flags = {0};
    flags_add(&flags,
              (struct flag){"zone", "ZONE", "A live zone, in place of FILE", .text = &zone});
    inputs_add_flags(&inputs, &flags, INPUT_SHELF);
    struct connection connection;
    connection_parse(&connection, command, &flags, argc, argv);
    if ((zone == NULL) == (flags.operand_count == 0)) {
        return command_misuse(command, "give either --zone or FILE");
    }
    if (zone == NULL) {
        return show_file(command, &inputs, flags.operands[0]);
    }

    struct access access;
    struct error error;
    bool done = access_open(&access, &connection, zone, &error) && access_read(&access, &error);
    if (done) {
        drawing_print(stdout, &access.live.zone->shelf);
    }
    return access_close(&access, command, done, &error);
}

const struct command command_shelf_show = {
    .name = "shelf show",
    .operands = "[FILE]",
    .summary = "Draw a zone's shelf, or a shelf file",
    .details = "A character stands for each cell, under the brands' names.\n\n"
               "Example:\n"
               "  reslot shelf show --zone A",
    .group = GROUP_SHELF,
    .run = run,
};
