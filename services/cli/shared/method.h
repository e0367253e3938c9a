/* The flags that choose a method and its time limit. */
#ifndef SERVICES_CLI_SHARED_METHOD_H
#define SERVICES_CLI_SHARED_METHOD_H

#include "common/base/clock.h"
#include "common/solver/reslot.h"
#include "services/cli/command.h"

enum {
    METHOD_LONGEST_MS = DAY_MS,
};

/* `environment` may be NULL. */
struct flag method_flag(int *method, const char *environment);
struct flag method_time_limit_flag(int64_t *time_limit_ms, int64_t most_ms,
                                   const char *environment);

/* As --time-limit has it: with 0, the exact method stops at once. */
struct reslot_options method_options(enum reslot_method method, int64_t time_limit_ms, bool packed);

#endif
