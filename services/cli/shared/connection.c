#include "services/cli/shared/connection.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/clock.h"
#include "common/base/memory.h"

enum {
    LONGEST_PREFIX = 200, /* a topic's name has at most 249 characters */
    USUAL_TIMEOUT_MS = 15000,
    LONGEST_TIMEOUT_MS = HOUR_MS,
};

static const char *const wire_names[] = {[WIRE_PROTOBUF] = "protobuf", [WIRE_JSON] = "json", NULL};

static bool is_valid_prefix(const char *prefix)
{
    size_t length =
        strspn(prefix, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789._-");
    return length > 0 && length <= LONGEST_PREFIX && prefix[length] == '\0';
}

void connection_parse(struct connection *connection, const struct command *command,
                      struct flags *flags, int argc, char **argv)
{
    *connection = (struct connection){.kafka = {.brokers = "localhost:9092", .prefix = "reslot"},
                                      .redis = {.url = "redis://localhost:6379"}};
    const struct flag shared[] = {
        {"brokers", "HOSTS", "Kafka's bootstrap servers", "RESLOT_BROKERS",
         .text = &connection->kafka.brokers},
        {"redis", "URL", "Redis, or any node of a cluster: redis://[USER@]HOST:PORT[/DB]",
         "RESLOT_REDIS", .text = &connection->redis.url},
        {"redis-password-file", "FILE", "Read the Redis password from a file",
         "RESLOT_REDIS_PASSWORD_FILE", .text = &connection->redis.password_file},
        {"prefix", "NAME", "Starts the name of every topic, group and key", "RESLOT_PREFIX",
         .text = &connection->kafka.prefix},
        {"wire", NULL, "How messages are written; both forms are always read", "RESLOT_WIRE",
         .choice = &connection->wire_choice, .choices = wire_names},
        {"X", "KEY=VALUE", "A librdkafka setting; may be repeated",
         .list = &connection->properties},
        {"F", "FILE", "A file of librdkafka settings, a KEY=VALUE a line", "RESLOT_KAFKA_CONFIG",
         .text = &connection->kafka.file},
    };
    flags_add_all(flags, shared, COUNT_OF(shared));
    command_parse(command, flags, argc, argv);
    if (!is_valid_prefix(connection->kafka.prefix)) {
        exit((int)command_misuse(command, "--prefix takes 1 to %d letters, digits, '.', '_' or '-'",
                                 LONGEST_PREFIX));
    }
    connection->wire = (enum wire_format)connection->wire_choice;
    connection->kafka.properties = connection->properties.items;
    connection->kafka.property_count = connection->properties.count;
}

struct exchange connection_parse_exchange(struct connection *connection,
                                          const struct command *command, struct flags *flags,
                                          int argc, char **argv)
{
    int64_t timeout_ms = USUAL_TIMEOUT_MS;
    flags_add(flags, (struct flag){"timeout", "MS", "How long to wait for Kafka",
                                   .number = &timeout_ms, .least = 1, .most = LONGEST_TIMEOUT_MS});
    connection_parse(connection, command, flags, argc, argv);
    return (struct exchange){&connection->kafka, connection->wire, timeout_ms};
}
