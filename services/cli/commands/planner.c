#include "services/planner/planner.h"
#include "common/base/clock.h"
#include "services/cli/shared/method.h"
#include "services/cli/shared/serve.h"

enum {
    DEFAULT_TIME_LIMIT_MS = 250,
    LONGEST_TIME_LIMIT_MS = 60000, /* Kafka drops a member that is away for long */
    DEFAULT_BATCH_WINDOW_MS = 200,
    DEFAULT_REMEMBER_DAYS = 30,
    MOST_REMEMBER_DAYS = 3650,
};

static enum exit_code run(const struct command *command, int argc, char **argv)
{
    int method = RESLOT_EXACT;
    int64_t time_limit_ms = DEFAULT_TIME_LIMIT_MS;
    bool packed = false;
    struct planner_settings settings = {.batch_window_ms = DEFAULT_BATCH_WINDOW_MS,
                                        .steady_ns = clock_steady_ns};
    struct serve serve = {.remember_days = DEFAULT_REMEMBER_DAYS};
    const struct flag own[] = {
        method_flag(&method, "RESLOT_METHOD"),
        method_time_limit_flag(&time_limit_ms, LONGEST_TIME_LIMIT_MS, "RESLOT_TIME_LIMIT"),
        {"packed", NULL, "Let every plan also close the holes inside brands", .on = &packed},
        {"batch-window", "MS", "How long later receipts may join a plan", "RESLOT_BATCH_WINDOW",
         .number = &settings.batch_window_ms, .most = DAY_MS},
        {"remember-days", "DAYS", "How long a repeated receipt or pick is recognised",
         "RESLOT_REMEMBER_DAYS", .number = &serve.remember_days, .least = 1,
         .most = MOST_REMEMBER_DAYS},
    };
    struct flags flags = {0};
    flags_add_all(&flags, own, COUNT_OF(own));
    serve_parse(&serve, command, &flags, true, argc, argv);
    settings.options = method_options((enum reslot_method)method, time_limit_ms, packed);
    return serve_run(&serve, planner_service(&settings));
}

const struct command command_planner = {
    .name = "planner",
    .summary = "The service that plans receipts and applies picks",
    .details = "It keeps a solver for each zone and commits plans to Redis. A receipt that does\n"
               "not fit waits for picks to make room. Start more planners to share the zones.\n\n"
               "Example:\n"
               "  reslot planner --brokers kafka:9092 --redis redis://redis:6379 --listen :9102",
    .group = GROUP_SERVICES,
    .run = run,
};
