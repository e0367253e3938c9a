/* A command of the reslot program, and how it declares its flags. */
#ifndef SERVICES_CLI_COMMAND_H
#define SERVICES_CLI_COMMAND_H

#include <stddef.h>
#include <stdint.h>

#include "common/base/error.h"

enum exit_code {
    EXIT_DONE = 0,
    EXIT_REFUSED = 1,
    EXIT_USAGE = 2,
};

enum command_group {
    GROUP_TRY,
    GROUP_SERVICES,
    GROUP_SHELF,
    GROUP_FLOOR,
    GROUP_OPERATE,
    GROUP_COUNT,
};

struct command {
    const char *name;     /* one or two words: "shelf load" */
    const char *operands; /* for the usage line: "FILE", "[FILE]", "CELL..."; or NULL for none */
    const char *summary;  /* one line */
    const char *details;  /* lines of at most 80 columns, with an example */
    enum command_group group;
    /* argv[0] is the command's last word. */
    enum exit_code (*run)(const struct command *command, int argc, char **argv);
};

/* Every command, then NULL. */
extern const struct command *const commands[];

enum {
    FLAG_MOST_REPEATS = 64,
};

struct flag_list {
    const char *items[FLAG_MOST_REPEATS];
    size_t count;
};

/* Set exactly one of the targets. What the target holds beforehand is the default. */
struct flag {
    const char *name;  /* "zone" is --zone; a single letter is a short flag */
    const char *value; /* its name in the help; NULL for a switch or a choice */
    const char *help;
    const char *environment; /* read when the flag is absent; or NULL */
    bool required;

    bool *on;
    const char **text;
    struct flag_list *list;
    int64_t *number; /* from `least` to `most` */
    int64_t least;
    int64_t most;
    int *choice;                /* an index into `choices` */
    const char *const *choices; /* ends with NULL */
};

enum {
    COMMAND_MOST_FLAGS = 32,
};

/* Zeroed, it is empty. */
struct flags {
    struct flag items[COMMAND_MOST_FLAGS];
    size_t count;
    char **operands; /* filled by command_parse */
    int operand_count;
};

void flags_add(struct flags *flags, struct flag flag);
void flags_add_all(struct flags *flags, const struct flag *items, size_t count);

/* Fills the targets and checks the number of operands. After --help or wrong usage it ends the
 * process, so call it before acquiring anything. */
void command_parse(const struct command *command, struct flags *flags, int argc, char **argv);

/* Runs the command only as far as command_parse, and shows `visit` the flags that it has declared.
 * Their targets hold the defaults, and last until `visit` returns. */
typedef void command_visitor(void *context, const struct flags *flags);
void command_inspect(const struct command *command, command_visitor *visit, void *context);

/* Both print "reslot NAME: ..." to standard error and return the exit code. */
enum exit_code command_refuse(const struct command *command, const struct error *error);
enum exit_code command_misuse(const struct command *command, const char *format, ...)
    PRINTF_LIKE(2, 3);

#endif
