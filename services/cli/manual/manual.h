/* All commands and flags, taken from the program's own tables, and the forms they are written in:
 * docs/using/commands.md, the man page and the bash completion. */
#ifndef SERVICES_CLI_MANUAL_MANUAL_H
#define SERVICES_CLI_MANUAL_MANUAL_H

#include "services/cli/help.h"

#define MANUAL_CONVENTIONS                                                                         \
    "Results go to standard output, logs and errors to standard error. The exit status is\n"       \
    "0 when done, 1 when refused or failed, and 2 for wrong usage. A flag overrides its\n"         \
    "environment variable."

/* Flags that many commands take, and that are described once. */
enum manual_set {
    MANUAL_FILE_FLAGS,
    MANUAL_SERVICE_FLAGS,
    MANUAL_CONNECTION_FLAGS,
    MANUAL_SET_COUNT,
};

/* A text that a flag does not have is "". */
struct manual_flag {
    const char *name; /* with its dashes */
    const char *value;
    const char *fallback;
    const char *environment;
    const char *help;
    bool is_choice;
    bool is_shared; /* described with one of the sets, so not with its command */
};

/* A command, or a set of flags, whose `command` has only a name, details and flags. */
struct manual_entry {
    const struct command *command;
    const char *usage;
    struct manual_flag flags[COMMAND_MOST_FLAGS];
    size_t flag_count;
    /* For each set, the names of the flags taken from it; "" for all, or NULL for none. */
    const char *taken[MANUAL_SET_COUNT];
};

struct manual {
    struct manual_entry sets[MANUAL_SET_COUNT];
    struct manual_entry *entries; /* in the order of `reslot --help` */
    size_t entry_count;
};

/* It lives in the arena. */
const struct manual *manual_collect(struct arena *arena);

/* Whether the entry is the first of its group. */
bool manual_starts_group(const struct manual *manual, size_t entry);

void manual_write_markdown(const struct manual *manual, FILE *out);
void manual_write_man(const struct manual *manual, FILE *out);
void manual_write_completion(const struct manual *manual, FILE *out);

#endif
