/* A service's figures and health, and the HTTP endpoints that show them. */
#ifndef COMMON_OBSERVE_METRICS_H
#define COMMON_OBSERVE_METRICS_H

#include <stdint.h>

#include "common/http/server.h"

enum metric {
    /* counters */
    METRIC_MESSAGES_READ,
    METRIC_MESSAGES_WRITTEN,
    METRIC_DEAD_LETTERS,
    METRIC_EXPIRED_INPUTS,
    METRIC_COMMITS,
    METRIC_CONFLICTS,
    METRIC_REDIS_FAULTS,
    METRIC_REBUILDS,
    METRIC_SNAPSHOTS,
    METRIC_PLANS,
    METRIC_PLANS_PROVED,
    METRIC_RELOCATIONS,
    METRIC_RELOCATIONS_SAVED,
    METRIC_SOLVER_BUILDS,
    METRIC_REQUESTS,
    METRIC_REQUESTS_REFUSED,
    METRIC_REQUESTS_FAILED,
    /* gauges; those about zones cover the zones that this process owns */
    METRIC_LAG,
    METRIC_ZONES,
    METRIC_CACHED_ZONES,
    METRIC_STOPPED_ZONES,
    METRIC_OPEN_MOVES,
    METRIC_OVERDUE_MOVES,
    METRIC_WAITING_RECEIPTS,
    METRIC_WAITING_DEVICES,
    METRIC_COUNT,
};

/* Safe from any thread. */
struct metrics;

struct metrics *metrics_create(const char *service);
void metrics_destroy(struct metrics *metrics);

void metrics_add(struct metrics *metrics, enum metric metric, int64_t amount);
void metrics_set(struct metrics *metrics, enum metric metric, int64_t value);
int64_t metrics_get(const struct metrics *metrics, enum metric metric);
void metrics_observe_solve(struct metrics *metrics, double solve_us);

/* Says that the worker loop is turning. `not_ready` is a static reason, or NULL when ready. */
void metrics_heartbeat(struct metrics *metrics, const char *not_ready);

/* Responds if the request is for /metrics, /healthz or /readyz, and says whether it was. */
bool metrics_answer(const struct metrics *metrics, struct http_request *request);

/* Serves those three on [HOST]:PORT until metrics_destroy. */
bool metrics_listen(struct metrics *metrics, const char *address, struct error *error);

#endif
