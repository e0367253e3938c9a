#include "services/cli/command.h"

#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "services/cli/help.h"

enum {
    FIRST_LONG_FLAG = 256, /* getopt's value for flags->items[0] */
};

/* Set while command_inspect runs a command. */
static struct {
    command_visitor *visit;
    void *context;
    jmp_buf way_out;
} inspection;

void flags_add(struct flags *flags, struct flag flag)
{
    if (flags->count == COMMAND_MOST_FLAGS) {
        abort();
    }
    flags->items[flags->count++] = flag;
}

void flags_add_all(struct flags *flags, const struct flag *items, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        flags_add(flags, items[i]);
    }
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

static bool set_number(const struct flag *flag, const char *value, struct error *error)
{
    char *end = NULL;
    errno = 0;
    int64_t number = strtoll(value, &end, 10);
    if (errno != 0 || end == value || *end != '\0' || number < flag->least || number > flag->most) {
        return error_set(error, "takes a whole number from %" PRId64 " to %" PRId64 ", not '%s'",
                         flag->least, flag->most, value);
    }
    *flag->number = number;
    return true;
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
    if (flag->number != NULL) {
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
    } else {
        *flag->on = true;
    }
    return true;
}

static void describe_to_getopt(const struct flags *flags, struct option *longs, char *shorts)
{
    shorts = stpcpy(shorts, ":h");
    *longs++ = (struct option){"help", no_argument, NULL, 'h'};
    for (size_t i = 0; i < flags->count; i++) {
        const struct flag *flag = &flags->items[i];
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
           (flags->items[i].name[0] != option || flags->items[i].name[1] != '\0')) {
        i++;
    }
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
    const struct flag *flag = &flags->items[index_of(flags, optopt)];
    return error_set(error, "%s%s %s", help_dashes(flag), flag->name,
                     option == '?' ? "takes no value" : "needs a value");
}

static bool read_arguments(const struct command *command, struct flags *flags, int argc,
                           char **argv, bool *given, struct error *error)
{
    struct option longs[COMMAND_MOST_FLAGS + 2] = {0};
    char shorts[COMMAND_MOST_FLAGS * 2 + 3];
    describe_to_getopt(flags, longs, shorts);
    /* Help comes first, while the targets still hold their defaults and no secret. */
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
        const struct flag *flag = &flags->items[i];
        given[i] = true;
        if (!set_flag(flag, optarg, error)) {
            return error_prefix(error, "%s%s", help_dashes(flag), flag->name);
        }
    }
    flags->operands = argv + optind;
    flags->operand_count = argc - optind;
    return true;
}

static bool read_environment(const struct flags *flags, const bool *given, struct error *error)
{
    for (size_t i = 0; i < flags->count; i++) {
        const struct flag *flag = &flags->items[i];
        const char *value = flag->environment == NULL ? NULL : getenv(flag->environment);
        if (given[i]) {
            continue;
        }
        if (value != NULL && *value != '\0') {
            if (!set_flag(flag, value, error)) {
                return error_prefix(error, "%s", flag->environment);
            }
        } else if (flag->required) {
            return error_set(error, "%s%s is required", help_dashes(flag), flag->name);
        }
    }
    return true;
}

static bool check_operands(const struct command *command, const struct flags *flags,
                           struct error *error)
{
    const char *wanted = command->operands;
    int most = wanted == NULL ? 0 : 1;
    if (flags->operand_count > most && (wanted == NULL || strstr(wanted, "...") == NULL)) {
        return error_set(error, "unexpected argument '%s'", flags->operands[most]);
    }
    if (flags->operand_count == 0 && wanted != NULL && wanted[0] != '[') {
        return error_set(error, "%s is required", wanted);
    }
    return true;
}

void command_parse(const struct command *command, struct flags *flags, int argc, char **argv)
{
    if (inspection.visit != NULL) {
        inspection.visit(inspection.context, flags);
        longjmp(inspection.way_out, 1);
    }
    bool given[COMMAND_MOST_FLAGS] = {0};
    struct error error;
    if (!read_arguments(command, flags, argc, argv, given, &error) ||
        !read_environment(flags, given, &error) || !check_operands(command, flags, &error)) {
        exit((int)command_misuse(command, "%s", error.message));
    }
}

void command_inspect(const struct command *command, command_visitor *visit, void *context)
{
    inspection.visit = visit;
    inspection.context = context;
    if (setjmp(inspection.way_out) == 0) {
        command->run(command, 1, (char *[]){"reslot", NULL});
        abort(); /* every command calls command_parse */
    }
    inspection.visit = NULL;
}
