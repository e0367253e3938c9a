/* Planning from files, with no server: what `plan` and `shelf tidy FILE` share. */
#ifndef SERVICES_CLI_SHARED_OFFLINE_H
#define SERVICES_CLI_SHARED_OFFLINE_H

#include "services/cli/shared/inputs.h"

struct offline {
    struct inputs inputs;
    int format;
    int method;
    int64_t time_limit_ms;
    bool packed;
    bool bom;
};

/* Sets the defaults, and adds the flags of the plan and of these kinds of file. */
void offline_add_flags(struct offline *offline, struct flags *flags, unsigned input_kinds);

/* Reads, plans and prints. Without a receipt (NULL), the plan only puts the shelf in order. */
enum exit_code offline_run(struct offline *offline, const struct command *command,
                           const char *shelf_path, const char *receipt_path);

#endif
