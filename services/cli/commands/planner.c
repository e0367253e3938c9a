#include "services/planner/planner.h"
#include "common/base/clock.h"
#include "services/cli/shared/method.h"
#include "services/cli/shared/serve.h"
#include "services/cli/shared/work_flags.h"

enum {
    DEFAULT_TIME_LIMIT_MS = 250,
    LONGEST_TIME_LIMIT_MS = 60000, /* Kafka drops a member that is away for long */
    DEFAULT_BATCH_WINDOW_MS = 200,
    DEFAULT_REMEMBER_DAYS = 30,
    MOST_REMEMBER_DAYS = 3650,
};

static struct {
    int method;
    int64_t time_limit_ms;
    bool packed;
    int64_t batch_window_ms;
    int64_t remember_days;
} given;

static const struct flag flags[] = {
    METHOD_FLAG(&given.method, "RESLOT_METHOD"),
    METHOD_TIME_LIMIT_FLAG(&given.time_limit_ms, DEFAULT_TIME_LIMIT_MS, LONGEST_TIME_LIMIT_MS,
                           "RESLOT_TIME_LIMIT"),
    {.include = work_service_flags},
    {"packed", NULL, "Let every plan also close the holes inside brands", .on = &given.packed},
    {"batch-window", "MS", "How long later receipts may join a plan", "RESLOT_BATCH_WINDOW",
     .number = &given.batch_window_ms, .most = DAY_MS, .usual = DEFAULT_BATCH_WINDOW_MS},
    {"remember-days", "DAYS", "How long a repeated receipt or pick is recognised",
     "RESLOT_REMEMBER_DAYS", .number = &given.remember_days, .least = 1, .most = MOST_REMEMBER_DAYS,
     .usual = DEFAULT_REMEMBER_DAYS},
    {.include = zone_service_flags},
    {0},
};

static enum exit_code run(const struct command *command, struct operands operands)
{
    (void)operands;
    (void)command;
    struct work work = work_given();
    struct planner_settings settings = {
        .options =
            method_options((enum reslot_method)given.method, given.time_limit_ms, given.packed),
        .work = &work,
        .batch_window_ms = given.batch_window_ms,
        .steady_ns = clock_steady_ns,
    };
    return serve_run(planner_service(&settings), given.remember_days * DAY_MS);
}

const struct command command_planner = {
    .name = "planner",
    .summary = "The service that plans receipts and applies picks",
    .details = "It keeps a solver for each zone and commits plans to Redis. A receipt that does\n"
               "not fit waits for picks to make room. Start more planners to share the zones.\n\n"
               "Example:\n"
               "  reslot planner --brokers kafka:9092 --redis redis://redis:6379 --listen :9102",
    .group = GROUP_SERVICES,
    .flags = flags,
    .run = run,
};
