#include "services/cli/command.h"

#include <getopt.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/invariant.h"
#include "common/text/text.h"
#include "services/cli/help.h"

enum {
    FIRST_LONG_FLAG = 256, /* getopt's value for flags->items[0] */
};

static bool has_flag(const struct flags *flags, const char *name)
{
    for (size_t i = 0; i < flags->count; i++) {
        if (strcmp(flags->items[i]->name, name) == 0) {
            return true;
        }
    }
    return false;
}

static void spell_out(struct flags *flags, const struct flag *table, unsigned kinds)
{
    for (const struct flag *row = table; row->name != NULL || row->include != NULL; row++) {
        if (row->include != NULL) {
            spell_out(flags, row->include, row->kinds);
        } else if ((kinds == 0 || (row->kinds & kinds) != 0) && !has_flag(flags, row->name)) {
            INVARIANT(flags->count < COMMAND_MOST_FLAGS);
            flags->items[flags->count++] = row;
        }
    }
}

struct flags command_flags(const struct command *command)
{
    struct flags flags = {0};
    if (command->flags != NULL) {
        spell_out(&flags, command->flags, 0);
    }
    return flags;
}

enum exit_code command_refuse(const struct command *command, const struct error *error)
{
    fprintf(stderr, "reslot %s: %s\n", command->name, error->message);
    return EXIT_REFUSED;
}

enum exit_code command_misuse(const struct command *command, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "reslot %s: ", command->name);
    vfprintf(stderr, format, arguments);
    fprintf(stderr, "\nSee 'reslot %s --help'.\n", command->name);
    va_end(arguments);
    return EXIT_USAGE;
}

bool command_clean_name(struct arena *arena, const char *what, const char **name,
                        struct error *error)
{
    if (*name == NULL) {
        return true;
    }
    *name = text_clean_name(arena, what, *name, strlen(*name), error);
    return *name != NULL && (**name != '\0' || error_set(error, "%s is empty", what));
}

static bool set_number(const struct flag *flag, const char *value, struct error *error)
{
    return text_to_integer(value, flag->least, flag->most, flag->number) ||
           error_set(error, "takes a whole number from %" PRId64 " to %" PRId64 ", not '%s'",
                     flag->least, flag->most, value);
}

static bool set_choice(const struct flag *flag, const char *value, struct error *error)
{
    for (int i = 0; flag->choices[i] != NULL; i++) {
        if (strcmp(flag->choices[i], value) == 0) {
            *flag->choice = i;
            return true;
        }
    }
    char choices[HELP_VALUE_SIZE];
    return error_set(error, "takes %s, not '%s'", help_value(flag, choices), value);
}

static bool set_flag(const struct flag *flag, const char *value, struct error *error)
{
    if (flag->is_given != NULL) {
        *flag->is_given = true;
    }
    if (flag->number != NULL && (flag->text == NULL || value[text_digits(value)] == '\0')) {
        return set_number(flag, value, error);
    }
    if (flag->choice != NULL) {
        return set_choice(flag, value, error);
    }
    if (flag->list != NULL) {
        if (flag->list->count == FLAG_MOST_REPEATS) {
            return error_set(error, "can be given at most %d times", FLAG_MOST_REPEATS);
        }
        flag->list->items[flag->list->count++] = value;
    } else if (flag->text != NULL) {
        *flag->text = value;
        return flag->check == NULL || flag->check(value, error);
    } else {
        *flag->on = true;
    }
    return true;
}

static void set_default(const struct flag *flag)
{
    if (flag->number != NULL) {
        *flag->number = flag->usual;
    } else if (flag->choice != NULL) {
        *flag->choice = (int)flag->usual;
    } else if (flag->text != NULL) {
        *flag->text = flag->usual_text;
    }
}

static void describe_to_getopt(const struct flags *flags, struct option *longs, char *shorts)
{
    shorts = stpcpy(shorts, ":h");
    *longs++ = (struct option){"help", no_argument, NULL, 'h'};
    for (size_t i = 0; i < flags->count; i++) {
        const struct flag *flag = flags->items[i];
        if (flag->name[1] == '\0') {
            shorts = stpcpy(stpcpy(shorts, flag->name), flag->on == NULL ? ":" : "");
        } else {
            int argument = flag->on == NULL ? required_argument : no_argument;
            *longs++ = (struct option){flag->name, argument, NULL, FIRST_LONG_FLAG + (int)i};
        }
    }
}

static size_t index_of(const struct flags *flags, int option)
{
    if (option >= FIRST_LONG_FLAG) {
        return (size_t)(option - FIRST_LONG_FLAG);
    }
    size_t i = 0;
    while (i + 1 < flags->count &&
           (flags->items[i]->name[0] != option || flags->items[i]->name[1] != '\0')) {
        i++;
    }
    INVARIANT(flags->items[i] != NULL); /* getopt gives only the flags that it was told of */
    return i;
}

/* Any other word may be a secret: what follows an =, and `word` itself after an unknown letter, for
 * getopt may still be at the word before. */
static bool refuse_flag(const struct flags *flags, int option, const char *word,
                        struct error *error)
{
    if (option == '?' && optopt == 0) {
        return error_set(error, "unknown flag %.*s", (int)strcspn(word, "="), word);
    }
    if (option == '?' && optopt == 'h') {
        return error_set(error, "--help takes no value");
    }
    if (option == '?' && optopt < FIRST_LONG_FLAG) {
        return error_set(error, "unknown flag -%c; a flag of several letters takes two dashes",
                         optopt > ' ' && optopt <= '~' ? optopt : '?');
    }
    const struct flag *flag = flags->items[index_of(flags, optopt)];
    return error_set(error, "%s%s %s", help_dashes(flag), flag->name,
                     option == '?' ? "takes no value" : "needs a value");
}

static bool read_arguments(const struct command *command, const struct flags *flags, int argc,
                           char **argv, bool *given, struct error *error)
{
    struct option longs[COMMAND_MOST_FLAGS + 2] = {0};
    char shorts[COMMAND_MOST_FLAGS * 2 + 3];
    describe_to_getopt(flags, longs, shorts);
    /* Help comes first, so that no bad value stands in its way. */
    for (int option; (option = getopt_long(argc, argv, shorts, longs, NULL)) != -1;) {
        if (option == 'h') {
            help_command(command, flags);
            exit(EXIT_DONE);
        }
        if (option == '?' || option == ':') {
            return refuse_flag(flags, option, argv[optind - 1], error);
        }
    }
    optind = 0;
    for (int option; (option = getopt_long(argc, argv, shorts, longs, NULL)) != -1;) {
        size_t i = index_of(flags, option);
        const struct flag *flag = flags->items[i];
        given[i] = true;
        if (!set_flag(flag, optarg, error)) {
            return error_prefix(error, "%s%s", help_dashes(flag), flag->name);
        }
    }
    return true;
}

static bool fill_absent(const struct flags *flags, const bool *given, struct error *error)
{
    for (size_t i = 0; i < flags->count; i++) {
        const struct flag *flag = flags->items[i];
        const char *value = flag->environment == NULL ? NULL : getenv(flag->environment);
        if (given[i]) {
            continue;
        }
        if (value != NULL && *value != '\0') {
            if (!set_flag(flag, value, error)) {
                return error_prefix(error, "%s", flag->environment);
            }
        } else if (flag->required && (flag->unless == NULL || *flag->unless == NULL)) {
            return error_set(error, "%s%s is required", help_dashes(flag), flag->name);
        } else {
            set_default(flag);
        }
    }
    return true;
}

static bool check_operands(const struct command *command, struct operands operands,
                           struct error *error)
{
    const char *wanted = command->operands;
    int most = wanted == NULL ? 0 : 1;
    if (operands.count > most && (wanted == NULL || strstr(wanted, "...") == NULL)) {
        return error_set(error, "unexpected argument '%s'", operands.items[most]);
    }
    if (operands.count == 0 && wanted != NULL && wanted[0] != '[') {
        return error_set(error, "%s is required", wanted);
    }
    return true;
}

enum exit_code command_execute(const struct command *command, int argc, char **argv)
{
    struct flags flags = command_flags(command);
    bool given[COMMAND_MOST_FLAGS] = {0};
    struct error error;
    bool is_read = read_arguments(command, &flags, argc, argv, given, &error);
    struct operands operands = {argv + optind, argc - optind};
    if (!is_read || !fill_absent(&flags, given, &error) ||
        !check_operands(command, operands, &error)) {
        return command_misuse(command, "%s", error.message);
    }
    return command->run(command, operands);
}
