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
    int wire_choice;
    struct flag_list properties;
};

/* command_parse, for a command that talks to a server. Every such command takes all of these flags,
 * so that one set serves a whole script. */
void connection_parse(struct connection *connection, const struct command *command,
                      struct flags *flags, int argc, char **argv);

/* The same with --timeout, for a command that uses Kafka once. It points into `connection`. */
struct exchange connection_parse_exchange(struct connection *connection,
                                          const struct command *command, struct flags *flags,
                                          int argc, char **argv);

#endif
