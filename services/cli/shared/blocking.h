/* What `shelf block` and `shelf unblock` share. */
#ifndef SERVICES_CLI_SHARED_BLOCKING_H
#define SERVICES_CLI_SHARED_BLOCKING_H

#include "services/cli/command.h"

extern const struct flag blocking_flags[];

enum exit_code blocking_run(const struct command *command, bool blocked, struct operands cells);

#endif
