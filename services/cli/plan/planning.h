/* Planning from files, with no server: what `plan` and `shelf tidy FILE` share. */
#ifndef SERVICES_CLI_PLAN_PLANNING_H
#define SERVICES_CLI_PLAN_PLANNING_H

#include "services/cli/inputs.h"

enum {
    PLANNING_LONGEST_MS = 24 * 60 * 60 * 1000,
};

struct planning {
    struct inputs inputs;
    int format;
    int method;
    int64_t time_limit_ms;
    bool packed;
    bool bom;
};

/* Sets the defaults, and adds the flags of the plan and of these kinds of file. */
void planning_add_flags(struct planning *planning, struct flags *flags, unsigned input_kinds);

/* As --time-limit has it: with 0, the exact method stops at once. */
struct reslot_options planning_options(enum reslot_method method, int64_t time_limit_ms,
                                       bool packed);

/* Reads, plans and prints. Without a receipt (NULL), the plan only puts the shelf in order. */
enum exit_code planning_run(struct planning *planning, const struct command *command,
                            const char *shelf_path, const char *receipt_path);

#endif
