/* The loop that every service runs: an engine on real Kafka and Redis, until a signal stops it. */
#ifndef COMMON_RUNTIME_WORKER_H
#define COMMON_RUNTIME_WORKER_H

#include "common/kafka/settings.h"
#include "common/redis/client.h"
#include "common/runtime/engine.h"

struct worker_settings {
    struct kafka_settings kafka;
    struct redis_settings redis;
    struct engine_settings engine;
    const char *listen; /* where to serve /metrics, or NULL */
};

/* Waits for servers that are down. False, with the cause in the log, if the settings are wrong or a
 * server refuses it for good. */
bool worker_run(const struct service *service, const struct worker_settings *settings);

#endif
