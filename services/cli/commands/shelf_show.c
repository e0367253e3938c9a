#include "common/report/drawing.h"
#include "services/cli/shared/access.h"
#include "services/cli/shared/inputs.h"

static enum exit_code show_file(const struct command *command, const char *path)
{
    struct inputs inputs = {0};
    struct error error;
    if (!inputs_read(&inputs, path, NULL, &error)) {
        return command_refuse(command, &error);
    }
    drawing_print(stdout, &inputs.shelf_file.shelf);
    inputs_free(&inputs);
    return EXIT_DONE;
}

static struct {
    const char *zone;
} given;

static const struct flag flags[] = {
    {"zone", "ZONE", "A live zone, in place of FILE", .text = &given.zone},
    {.include = file_flags, .kinds = INPUT_SHELF},
    {.include = connection_flags},
    {0},
};

static enum exit_code run(const struct command *command, struct operands operands)
{
    if ((given.zone == NULL) == (operands.count == 0 && inputs_list_path == NULL)) {
        return command_misuse(command, "give either --zone or FILE");
    }
    if (given.zone == NULL) {
        return show_file(command, operands.items[0]);
    }

    struct access access;
    struct error error;
    bool done = access_open(&access, given.zone, &error) && access_read(&access, &error);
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
    .flags = flags,
    .run = run,
};
