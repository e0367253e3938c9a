/* What `shelf block` and `shelf unblock` share. */
#ifndef SERVICES_CLI_SHARED_BLOCKING_H
#define SERVICES_CLI_SHARED_BLOCKING_H

#include "services/cli/command.h"

enum exit_code blocking_run(const struct command *command, bool blocked, int argc, char **argv);

#endif
