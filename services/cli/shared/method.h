/* The flags that choose a method and its time limit. */
#ifndef SERVICES_CLI_SHARED_METHOD_H
#define SERVICES_CLI_SHARED_METHOD_H

#include "common/base/clock.h"
#include "common/solver/reslot.h"
#include "services/cli/command.h"
#include "services/cli/offline/result.h"

enum {
    METHOD_LONGEST_MS = DAY_MS,
};

/* `environment` may be NULL. */
#define METHOD_FLAG(target, environment)                                                           \
    {                                                                                              \
        "method", NULL, "The fewest relocations, or the paper's quicker assignment", environment,  \
            .choice = (target), .choices = result_method_names, .usual = RESLOT_EXACT              \
    }
#define METHOD_TIME_LIMIT_FLAG(target, usual_ms, most_ms, environment)                             \
    {                                                                                              \
        "time-limit", "MS", "When the search settles for the best plan so far; 0 is at once",      \
            environment, .number = (target), .most = (most_ms), .usual = (usual_ms)                \
    }

/* As --time-limit has it: with 0, the exact method stops at once. */
struct reslot_options method_options(enum reslot_method method, int64_t time_limit_ms, bool packed);

#endif
