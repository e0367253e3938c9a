#include "services/cli/help.h"

#include <inttypes.h>
#include <string.h>

const char *const help_group_titles[GROUP_COUNT] = {
    [GROUP_TRY] = "Plan and try",
    [GROUP_SERVICES] = "Services",
    [GROUP_SHELF] = "Shelves",
    [GROUP_FLOOR] = "Receipts and the floor",
    [GROUP_OPERATE] = "Set up and watch",
};

const char *help_dashes(const struct flag *flag)
{
    return flag->name[1] == '\0' ? "-" : "--";
}

const char *help_value(const struct flag *flag, char text[HELP_VALUE_SIZE])
{
    snprintf(text, HELP_VALUE_SIZE, "%s", flag->value == NULL ? "" : flag->value);
    for (size_t i = 0; flag->choices != NULL && flag->choices[i] != NULL; i++) {
        size_t used = strlen(text);
        snprintf(text + used, HELP_VALUE_SIZE - used, "%s%s", i > 0 ? "|" : "", flag->choices[i]);
    }
    return text;
}

const char *help_default(const struct flag *flag, char text[HELP_VALUE_SIZE])
{
    text[0] = '\0';
    if (flag->required) {
        return text;
    }
    if (flag->number != NULL && flag->usual >= flag->least) {
        snprintf(text, HELP_VALUE_SIZE, "%" PRId64, flag->usual);
    } else if (flag->choice != NULL) {
        snprintf(text, HELP_VALUE_SIZE, "%s", flag->choices[flag->usual]);
    } else if (flag->usual_text != NULL) {
        snprintf(text, HELP_VALUE_SIZE, "%s", flag->usual_text);
    }
    return text;
}

static const char *spell(struct arena *arena, const struct flag *flag)
{
    char value[HELP_VALUE_SIZE];
    return arena_format(arena, "%s%s%s%s", help_dashes(flag), flag->name,
                        flag->on == NULL ? " " : "", help_value(flag, value));
}

const char *help_usage(struct arena *arena, const struct command *command,
                       const struct flags *flags)
{
    const char *usage = arena_format(arena, "reslot %s", command->name);
    bool has_optional_flags = false;
    for (size_t i = 0; i < flags->count; i++) {
        if (flags->items[i]->required) {
            usage = arena_format(arena, "%s %s", usage, spell(arena, flags->items[i]));
        } else {
            has_optional_flags = true;
        }
    }
    if (has_optional_flags) {
        usage = arena_format(arena, "%s [FLAG...]", usage);
    }
    if (command->operands != NULL) {
        usage = arena_format(arena, "%s %s", usage, command->operands);
    }
    return usage;
}

static void print_flag(struct arena *arena, const struct flag *flag)
{
    printf("  %s", spell(arena, flag));
    char fallback[HELP_VALUE_SIZE];
    if (*help_default(flag, fallback) != '\0') {
        printf("  (default %s)", fallback);
    }
    if (flag->environment != NULL) {
        printf("  [%s]", flag->environment);
    }
    printf("\n      %s\n", flag->help);
}

void help_command(const struct command *command, const struct flags *flags)
{
    struct arena arena = {0};
    printf("Usage: %s\n\n%s.\n\n%s\n\nFlags:\n", help_usage(&arena, command, flags),
           command->summary, command->details);
    for (size_t i = 0; i < flags->count; i++) {
        print_flag(&arena, flags->items[i]);
    }
    puts("  --help\n      Show this text");
    arena_free(&arena);
}

void help_overview(FILE *out, const char *first_word)
{
    fputs("Usage: reslot COMMAND [FLAG...]\n\n" HELP_PURPOSE ".\n", out);
    for (enum command_group group = 0; group < GROUP_COUNT; group++) {
        bool titled = false;
        for (const struct command *const *command = commands; *command != NULL; command++) {
            if ((*command)->group != group ||
                strncmp((*command)->name, first_word, strlen(first_word)) != 0) {
                continue;
            }
            if (!titled) {
                fprintf(out, "\n%s:\n", help_group_titles[group]);
                titled = true;
            }
            fprintf(out, "  %-20s %s\n", (*command)->name, (*command)->summary);
        }
    }
    fputs("\nStart with 'reslot demo'. 'reslot COMMAND --help' tells more, and\n"
          "'reslot --version' prints the version.\n",
          out);
}
