#include "services/cli/manual/manual.h"

static const char *const format_names[] = {"markdown", "man", "bash", NULL};

static void (*const writers[])(const struct manual *, FILE *) = {
    manual_write_markdown, manual_write_man, manual_write_completion};

static struct {
    int format;
} given;

static const struct flag flags[] = {
    {"format", NULL, "A reference, a man page or bash completion", .choice = &given.format,
     .choices = format_names},
    {0},
};

static enum exit_code run(const struct command *command, struct operands operands)
{
    (void)operands;
    (void)command;
    struct arena arena = {0};
    writers[given.format](manual_collect(&arena), stdout);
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
    .flags = flags,
    .run = run,
};
