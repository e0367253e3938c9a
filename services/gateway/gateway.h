/* The gateway: HTTP on one side, and reslot's topics on the other. It stores nothing.
 *
 * Each connection has a thread, which answers from what three others keep going:
 *
 *     main      zones, open-moves, moves, confirmations --> board
 *     answers   dead-letters --> board;  outcomes --> outcome cache
 *     courier   Kafka's acknowledgements --> the connections that await them
 *
 * Redis is asked only for labels, cells and old receipts, so the floor works on without it.
 */
#ifndef SERVICES_GATEWAY_GATEWAY_H
#define SERVICES_GATEWAY_GATEWAY_H

#include "common/kafka/settings.h"
#include "common/redis/client.h"
#include "services/gateway/api.h"

struct gateway_settings {
    const char *listen;
    const char *certificate; /* PEM text, for TLS; or NULL */
    const char *key;
    struct kafka_settings kafka;
    struct redis_settings redis;
    struct api_settings api;
};

/* Prints its URL, and serves until a signal stops it. After a failure the log has the cause. */
bool gateway_run(const struct gateway_settings *settings);

#endif
