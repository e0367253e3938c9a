/* The flags that say where Kafka and Redis are. */
#ifndef SERVICES_CLI_SHARED_CONNECTION_H
#define SERVICES_CLI_SHARED_CONNECTION_H

#include "common/kafka/exchange.h"
#include "common/redis/client.h"
#include "services/cli/command.h"

struct connection {
    struct kafka_settings kafka; /* its prefix is that of the Redis keys too */
    struct redis_settings redis;
    enum wire_format wire;
};

/* Every command that talks to a server takes all of these, so that one set serves a whole script.
 */
extern const struct flag connection_flags[];
const struct connection *connection_given(void);

/* The same with --timeout, for a command that uses Kafka once. */
extern const struct flag exchange_flags[];
struct exchange exchange_given(void);

#endif
