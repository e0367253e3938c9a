#include "services/cli/shared/connection.h"

#include <string.h>

#include "common/base/clock.h"

enum {
    LONGEST_PREFIX = 200, /* a topic's name has at most 249 characters */
    USUAL_TIMEOUT_MS = 15000,
    LONGEST_TIMEOUT_MS = HOUR_MS,
};

static const char *const wire_names[] = {[WIRE_PROTOBUF] = "protobuf", [WIRE_JSON] = "json", NULL};

static struct connection given;
static int wire;
static struct flag_list properties;
static int64_t timeout_ms;

static bool check_prefix(const char *prefix, struct error *error)
{
    size_t length =
        strspn(prefix, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789._-");
    return (length > 0 && length <= LONGEST_PREFIX && prefix[length] == '\0') ||
           error_set(error, "takes 1 to %d letters, digits, '.', '_' or '-'", LONGEST_PREFIX);
}

const struct flag connection_flags[] = {
    {"brokers", "HOSTS", "Kafka's bootstrap servers", "RESLOT_BROKERS",
     .text = &given.kafka.brokers, .usual_text = "localhost:9092"},
    {"redis", "URL",
     "redis://[USER@]HOST:PORT[/DB], rediss:// for TLS, or redis+sentinel://HOST:PORT,.../NAME",
     "RESLOT_REDIS", .text = &given.redis.url, .usual_text = "redis://localhost:6379"},
    {"redis-password-file", "FILE", "Read the Redis password from a file",
     "RESLOT_REDIS_PASSWORD_FILE", .text = &given.redis.password_file},
    {"prefix", "NAME", "Starts the name of every topic, group and key", "RESLOT_PREFIX",
     .text = &given.kafka.prefix, .usual_text = "reslot", .check = check_prefix},
    {"wire", NULL, "How messages are written; both forms are always read", "RESLOT_WIRE",
     .choice = &wire, .choices = wire_names},
    {"X", "KEY=VALUE", "A librdkafka setting; may be repeated", .list = &properties},
    {"F", "FILE", "A file of librdkafka settings, a KEY=VALUE a line", "RESLOT_KAFKA_CONFIG",
     .text = &given.kafka.file},
    {0},
};

const struct connection *connection_given(void)
{
    given.wire = (enum wire_format)wire;
    given.kafka.properties = properties.items;
    given.kafka.property_count = properties.count;
    return &given;
}

const struct flag exchange_flags[] = {
    {"timeout", "MS", "How long to wait for Kafka", .number = &timeout_ms, .least = 1,
     .most = LONGEST_TIMEOUT_MS, .usual = USUAL_TIMEOUT_MS},
    {.include = connection_flags},
    {0},
};

struct exchange exchange_given(void)
{
    const struct connection *connection = connection_given();
    return (struct exchange){&connection->kafka, connection->wire, timeout_ms};
}
