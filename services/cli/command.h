/* A command of the reslot program, and how it declares its flags. */
#ifndef SERVICES_CLI_COMMAND_H
#define SERVICES_CLI_COMMAND_H

#include <stddef.h>
#include <stdint.h>

#include "common/base/arena.h"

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

enum {
    FLAG_MOST_REPEATS = 64,
    COMMAND_MOST_FLAGS = 64,
};

struct flag_list {
    const char *items[FLAG_MOST_REPEATS];
    size_t count;
};

/* A row of a table of flags, which ends with {0}. A row either names a flag and exactly one target,
 * a static variable, or it includes another table. Of two rows with one name, the first counts. A
 * number may have a text as well, for a value that is no number. */
struct flag {
    const char *name;  /* "zone" is --zone; a single letter is a short flag */
    const char *value; /* its name in the help; NULL for a switch or a choice */
    const char *help;
    const char *environment; /* read when the flag is absent; or NULL */
    bool required;
    unsigned kinds; /* if an including row has any, it takes only the rows that share one */
    const char *const *unless; /* the target of a flag that stands in for a required one */
    bool *is_given;            /* set if the user gave it, even with its default; or NULL */

    bool *on;
    const char **text;
    const char *usual_text;                               /* its default, or NULL */
    bool (*check)(const char *text, struct error *error); /* or NULL; says "takes ..." */
    struct flag_list *list;
    int64_t *number; /* from `least` to `most` */
    int64_t least;
    int64_t most;
    int *choice;                /* an index into `choices` */
    const char *const *choices; /* ends with NULL */
    int64_t usual; /* the default of a choice or a number; below `least`, it means "not given" */

    const struct flag *include;
};

/* A table with its includes spelled out. */
struct flags {
    const struct flag *items[COMMAND_MOST_FLAGS];
    size_t count;
};

struct operands {
    char **items; /* then NULL */
    int count;
};

struct command {
    const char *name;     /* one or two words: "shelf load" */
    const char *operands; /* for the usage line: "FILE", "[FILE]", "CELL..."; or NULL for none */
    const char *summary;  /* one line */
    const char *details;  /* lines of at most 80 columns, with an example */
    enum command_group group;
    const struct flag *flags; /* or NULL */
    /* Called with the flags' targets filled, and the number of operands checked. */
    enum exit_code (*run)(const struct command *command, struct operands operands);
};

/* Every command, then NULL. */
extern const struct command *const commands[];

struct flags command_flags(const struct command *command);

/* Reads the arguments and the environment, and runs the command. argv[0] is its last word. */
enum exit_code command_execute(const struct command *command, int argc, char **argv);

/* Turns a name as the user typed it into the form in which it is stored. NULL stays NULL. */
bool command_clean_name(struct arena *arena, const char *what, const char **name,
                        struct error *error);

/* Both print "reslot NAME: ..." to standard error and return the exit code. */
enum exit_code command_refuse(const struct command *command, const struct error *error);
enum exit_code command_misuse(const struct command *command, const char *format, ...)
    PRINTF_LIKE(2, 3);

#endif
