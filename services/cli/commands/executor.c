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

static struct zone_timeouts settings;

#define SPAN(member, usual_ms)                                                                     \
    .number = &settings.member, .least = SHORTEST_MS, .most = LONGEST_MS, .usual = (usual_ms)

static const struct flag flags[] = {
    {"overdue-after", "MS", "When an open move is announced again", "RESLOT_OVERDUE_AFTER",
     SPAN(overdue_ms, DEFAULT_OVERDUE_MS)},
    {"claim-for", "MS", "When a claim lapses", "RESLOT_CLAIM_FOR",
     SPAN(claim_ms, DEFAULT_CLAIM_MS)},
    {"hold-for", "MS", "How long a pick or DONE waits for one that it overtook", "RESLOT_HOLD_FOR",
     SPAN(hold_ms, DEFAULT_HOLD_MS)},
    {"keep-cancelled", "MS", "How long a cancelled move takes a late DONE", "RESLOT_KEEP_CANCELLED",
     SPAN(keep_cancelled_ms, DAY_MS)},
    {.include = zone_service_flags},
    {0},
};

static enum exit_code run(const struct command *command, struct operands operands)
{
    (void)operands;
    (void)command;
    return serve_run(executor_service(&settings), 0);
}

const struct command command_executor = {
    .name = "executor",
    .summary = "The service that publishes moves and takes confirmations",
    .details = "A move is published as soon as its cells are ready. Confirmations update the\n"
               "shelf in Redis, and the ERP is told when a receipt is planned and stored.\n\n"
               "Example:\n"
               "  reslot executor --brokers kafka:9092 --redis redis://redis:6379 --listen :9103",
    .group = GROUP_SERVICES,
    .flags = flags,
    .run = run,
};
