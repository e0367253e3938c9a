#include "services/cli/shared/method.h"

#include "services/cli/offline/result.h"

struct flag method_flag(int *method, const char *environment)
{
    return (struct flag){"method",
                         NULL,
                         "The fewest relocations, or the paper's quicker assignment",
                         environment,
                         .choice = method,
                         .choices = result_method_names};
}

struct flag method_time_limit_flag(int64_t *time_limit_ms, int64_t most_ms, const char *environment)
{
    return (struct flag){"time-limit",
                         "MS",
                         "When the exact method settles for the best plan so far; 0 is at once",
                         environment,
                         .number = time_limit_ms,
                         .most = most_ms};
}

struct reslot_options method_options(enum reslot_method method, int64_t time_limit_ms, bool packed)
{
    return (struct reslot_options){
        .method = method,
        .time_limit_ms = (int32_t)time_limit_ms,
        .effort_limit = time_limit_ms == 0, /* to the solver, no time means no limit */
        .packed = packed,
    };
}
