#include "services/cli/shared/method.h"

struct reslot_options method_options(enum reslot_method method, int64_t time_limit_ms, bool packed)
{
    return (struct reslot_options){
        .method = method,
        .time_limit_ms = (int32_t)time_limit_ms,
        .effort_limit = time_limit_ms == 0, /* to the solver, no time means no limit */
        .packed = packed,
    };
}
