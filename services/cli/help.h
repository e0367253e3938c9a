/* The texts that --help prints. */
#ifndef SERVICES_CLI_HELP_H
#define SERVICES_CLI_HELP_H

#include <stdio.h>

#include "services/cli/command.h"

enum {
    HELP_VALUE_SIZE = 80,
};

/* "-" or "--". */
const char *help_dashes(const struct flag *flag);

/* What a flag takes, such as "FILE" or "table|json", in `text`. */
const char *help_value(const struct flag *flag, char text[HELP_VALUE_SIZE]);

void help_command(const struct command *command, const struct flags *flags);

/* Lists the commands whose names start with `first_word`, or all if that is "". */
void help_overview(FILE *out, const char *first_word);

#endif
