/* Planning from files, with no server: what `plan` and `shelf tidy FILE` share. */
#ifndef SERVICES_CLI_SHARED_OFFLINE_H
#define SERVICES_CLI_SHARED_OFFLINE_H

#include "services/cli/shared/inputs.h"

struct offline {
    int format;
    int method;
    int64_t time_limit_ms;
    bool packed;
    bool bom;
    const char *after_path;
};

/* How to plan, and how to write the plan. */
extern const struct flag offline_flags[];
const struct offline *offline_given(void);

/* Whether a flag was given that makes sense only with a file. */
bool offline_needs_file(void);

/* Reads, plans and prints. Without a receipt (NULL), the plan only puts the shelf in order. */
enum exit_code offline_run(const struct command *command, const char *shelf_path,
                           const char *receipt_path);

#endif
