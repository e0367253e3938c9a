#include "services/executor/executor.h"
#include "common/base/clock.h"
#include "services/cli/shared/serve.h"

enum {
    DEFAULT_OVERDUE_MS = 15 * MINUTE_MS,
    DEFAULT_CLAIM_MS = 5 * MINUTE_MS,
    DEFAULT_HOLD_MS = 10000,
    SHORTEST_MS = 10,
    LONGEST_MS = 20 * DAY_MS,
};

static struct flag span_flag(const char *name, const char *help, const char *environment,
                             int64_t *span_ms)
{
    return (struct flag){
        name, "MS", help, environment, .number = span_ms, .least = SHORTEST_MS, .most = LONGEST_MS};
}

static enum exit_code run(const struct command *command, int argc, char **argv)
{
    struct executor_settings settings = {DEFAULT_OVERDUE_MS, DEFAULT_CLAIM_MS, DEFAULT_HOLD_MS,
                                         DAY_MS};
    struct flags flags = {0};
    flags_add(&flags, span_flag("overdue-after", "When an open move is announced again",
                                "RESLOT_OVERDUE_AFTER", &settings.overdue_ms));
    flags_add(&flags, span_flag("claim-for", "When a claim lapses", "RESLOT_CLAIM_FOR",
                                &settings.claim_ms));
    flags_add(&flags,
              span_flag("hold-for", "How long a pick or DONE waits for one that it overtook",
                        "RESLOT_HOLD_FOR", &settings.hold_ms));
    flags_add(&flags, span_flag("keep-cancelled", "How long a cancelled move takes a late DONE",
                                "RESLOT_KEEP_CANCELLED", &settings.keep_cancelled_ms));
    struct serve serve = {0};
    serve_parse(&serve, command, &flags, true, argc, argv);
    return serve_run(&serve, executor_service(&settings));
}

const struct command command_executor = {
    .name = "executor",
    .summary = "The service that publishes moves and takes confirmations",
    .details = "A move is published as soon as its cells are ready. Confirmations update the\n"
               "shelf in Redis, and the ERP is told when a receipt is planned and stored.\n\n"
               "Example:\n"
               "  reslot executor --brokers kafka:9092 --redis redis://redis:6379 --listen :9103",
    .group = GROUP_SERVICES,
    .run = run,
};
