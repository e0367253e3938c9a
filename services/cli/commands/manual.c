#include "services/cli/manual/manual.h"

static const char *const format_names[] = {"markdown", "man", "bash", NULL};

static void (*const writers[])(const struct manual *, FILE *) = {
    manual_write_markdown, manual_write_man, manual_write_completion};

static enum exit_code run(const struct command *command, int argc, char **argv)
{
    int format = 0;
    struct flags flags = {0};
    flags_add(&flags, (struct flag){"format", NULL, "A reference, a man page or bash completion",
                                    .choice = &format, .choices = format_names});
    command_parse(command, &flags, argc, argv);

    struct arena arena = {0};
    writers[format](manual_collect(&arena), stdout);
    arena_free(&arena);
    return EXIT_DONE;
}

const struct command command_manual = {
    .name = "manual",
    .summary = "Print the help of all commands, a man page or bash completion",
    .details = "An installed reslot has its man page and completion already.\n\n"
               "Examples:\n"
               "  reslot manual --format man | man -l -\n"
               "  source <(reslot manual --format bash)",
    .group = GROUP_OPERATE,
    .run = run,
};
