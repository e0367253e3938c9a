/* The texts that --help prints. */
#ifndef SERVICES_CLI_HELP_H
#define SERVICES_CLI_HELP_H

#include <stdio.h>

#include "services/cli/command.h"

#define HELP_PURPOSE                                                                               \
    "Finds the fewest moves that keep each brand's boxes together, and gets them done"

enum {
    HELP_VALUE_SIZE = 80,
};

extern const char *const help_group_titles[GROUP_COUNT];

/* "-" or "--". */
const char *help_dashes(const struct flag *flag);

/* What a flag takes, such as "FILE" or "table|json", in `text`. */
const char *help_value(const struct flag *flag, char text[HELP_VALUE_SIZE]);

/* What holds when a flag is absent, in `text`; "" if nothing does. */
const char *help_default(const struct flag *flag, char text[HELP_VALUE_SIZE]);

/* Such as "reslot send --zone ZONE [FLAG...] FILE". */
const char *help_usage(struct arena *arena, const struct command *command,
                       const struct flags *flags);

void help_command(const struct command *command, const struct flags *flags);

/* Lists the commands whose names start with `first_word`, or all if that is "". */
void help_overview(FILE *out, const char *first_word);

#endif
