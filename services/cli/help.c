#include "services/cli/help.h"

#include <inttypes.h>
#include <string.h>

static const char *const group_titles[GROUP_COUNT] = {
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

static void print_name(const struct flag *flag)
{
    char value[HELP_VALUE_SIZE];
    printf("%s%s%s%s", help_dashes(flag), flag->name, flag->on == NULL ? " " : "",
           help_value(flag, value));
}

static void print_flag(const struct flag *flag)
{
    fputs("  ", stdout);
    print_name(flag);
    if (flag->number != NULL && *flag->number >= flag->least) {
        printf("  (default %" PRId64 ")", *flag->number);
    } else if (flag->choice != NULL) {
        printf("  (default %s)", flag->choices[*flag->choice]);
    } else if (flag->text != NULL && *flag->text != NULL) {
        printf("  (default %s)", *flag->text);
    }
    if (flag->environment != NULL) {
        printf("  [%s]", flag->environment);
    }
    printf("\n      %s\n", flag->help);
}

void help_command(const struct command *command, const struct flags *flags)
{
    printf("Usage: reslot %s", command->name);
    for (size_t i = 0; i < flags->count; i++) {
        if (flags->items[i].required) {
            putchar(' ');
            print_name(&flags->items[i]);
        }
    }
    printf(" [FLAG...]%s%s\n\n%s.\n\n%s\n\nFlags:\n", command->operands == NULL ? "" : " ",
           command->operands == NULL ? "" : command->operands, command->summary, command->details);
    for (size_t i = 0; i < flags->count; i++) {
        print_flag(&flags->items[i]);
    }
    puts("  --help\n      Show this text");
}

void help_overview(FILE *out, const char *first_word)
{
    fputs("Usage: reslot COMMAND [FLAG...]\n\n"
          "Finds the fewest moves that keep each brand's boxes together, and gets them done.\n",
          out);
    for (enum command_group group = 0; group < GROUP_COUNT; group++) {
        bool titled = false;
        for (const struct command *const *command = commands; *command != NULL; command++) {
            if ((*command)->group != group ||
                strncmp((*command)->name, first_word, strlen(first_word)) != 0) {
                continue;
            }
            if (!titled) {
                fprintf(out, "\n%s:\n", group_titles[group]);
                titled = true;
            }
            fprintf(out, "  %-20s %s\n", (*command)->name, (*command)->summary);
        }
    }
    fputs("\n'reslot COMMAND --help' tells more. 'reslot --version' prints the version.\n", out);
}
