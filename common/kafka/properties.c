#include "common/kafka/properties.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/memory.h"
#include "common/base/secret.h"

#define BLANKS " \t\r\n"

enum {
    LONGEST_FILE = 1 << 20,
};

static const struct kafka_property common_properties[] = {
    {"client.id", "reslot", false},
    {"socket.nagle.disable", "true", false},
    {"socket.keepalive.enable", "true", false},
    {"reconnect.backoff.max.ms", "1000", false},
    /* Otherwise a missing topic is looked for again only after five minutes. */
    {"topic.metadata.refresh.interval.ms", "3000", false},
    {"metadata.max.age.ms", "900000", false},
    /* A broker that hangs must be given up before Kafka replaces it, after about 10 s. Until then
     * a client may be waiting on that very broker for the news of who leads now. */
    {"socket.timeout.ms", "5000", false},
    {"socket.connection.setup.timeout.ms", "5000", false},
    {"api.version.request.timeout.ms", "3000", false},
    /* A stock broker would create a topic that is named, with one partition and one copy. */
    {"allow.auto.create.topics", "false", true},
    {NULL, NULL, false},
};

/* The queue of fetched messages is large, because a full one stalls fetching for a second, yet
 * bounded to about 30 MB. */
static const struct kafka_property fetch_properties[] = {
    {"queued.min.messages", "40000", false}, {"queued.max.messages.kbytes", "12288", false},
    {"fetch.max.bytes", "1048576", false},   {"max.partition.fetch.bytes", "262144", false},
    {"fetch.queue.backoff.ms", "10", false}, /* librdkafka 2.2 and later */
    {"fetch.wait.max.ms", "100", false},     {"fetch.error.backoff.ms", "100", false},
    {"auto.offset.reset", "earliest", true}, {"enable.auto.offset.store", "false", true},
    {"enable.partition.eof", "true", true},  {NULL, NULL, false},
};

static char *trim(char *text)
{
    text += strspn(text, BLANKS);
    size_t size = strlen(text);
    while (size > 0 && strchr(BLANKS, text[size - 1]) != NULL) {
        text[--size] = '\0';
    }
    return text;
}

/* What stands before '=' in a mistyped line may be part of a password. */
static bool looks_like_a_key(const char *key)
{
    return key[strspn(key, "abcdefghijklmnopqrstuvwxyz._")] == '\0' && strchr(key, '.') != NULL;
}

static bool apply(rd_kafka_conf_t *conf, char *property, struct error *error)
{
    char *equals = strchr(property, '=');
    if (equals == NULL) {
        return error_set(error, "a setting is written KEY=VALUE");
    }
    *equals = '\0';
    const char *key = trim(property);
    char cause[512];
    rd_kafka_conf_res_t result =
        rd_kafka_conf_set(conf, key, trim(equals + 1), cause, sizeof cause);
    if (result == RD_KAFKA_CONF_UNKNOWN && !looks_like_a_key(key)) {
        return error_set(error, "librdkafka has no such setting");
    }
    return result == RD_KAFKA_CONF_OK || error_set(error, "%s", cause);
}

static bool apply_lines(rd_kafka_conf_t *conf, char *text, struct error *error)
{
    const char *line_end = strchr(text, '\n') != NULL ? "\n" : "\r";
    for (int number = 1; text != NULL; number++) {
        char *line = trim(strsep(&text, line_end));
        if (*line != '\0' && *line != '#' && !apply(conf, line, error)) {
            return error_prefix(error, "line %d", number);
        }
    }
    return true;
}

static bool apply_file(rd_kafka_conf_t *conf, const char *path, struct error *error)
{
    struct arena arena = {0};
    char *text = secret_read(&arena, path, LONGEST_FILE, error);
    bool is_applied = text != NULL && apply_lines(conf, text, error);
    arena_free(&arena);
    return is_applied;
}

static bool apply_users(rd_kafka_conf_t *conf, const struct kafka_settings *settings,
                        struct error *error)
{
    if (settings->file != NULL && !apply_file(conf, settings->file, error)) {
        return error_prefix(error, "%s", settings->file);
    }
    for (size_t i = 0; i < settings->property_count; i++) {
        char *property = memory_copy_text(settings->properties[i]);
        bool is_applied = apply(conf, property, error);
        free(property);
        if (!is_applied) {
            return error_prefix(error, "-X number %zu", i + 1);
        }
    }
    return true;
}

/* What this librdkafka does not know, it does without. */
static void set_all(rd_kafka_conf_t *conf, const struct kafka_property *properties, bool is_fixed)
{
    for (; properties != NULL && properties->key != NULL; properties++) {
        if (properties->is_fixed == is_fixed) {
            rd_kafka_conf_set(conf, properties->key, properties->value, NULL, 0);
        }
    }
}

static void set_layer(rd_kafka_conf_t *conf, rd_kafka_type_t type, const struct kafka_property *own,
                      bool is_fixed)
{
    set_all(conf, common_properties, is_fixed);
    set_all(conf, type == RD_KAFKA_CONSUMER ? fetch_properties : NULL, is_fixed);
    set_all(conf, own, is_fixed);
}

static long long number_of(const rd_kafka_conf_t *conf, const char *key)
{
    char text[24] = "";
    rd_kafka_conf_get(conf, key, text, &(size_t){sizeof text});
    return strtoll(text, NULL, 10);
}

/* librdkafka refuses a fetch that is smaller than a message, and the user may have raised that. */
static void fit_fetches_to_messages(rd_kafka_conf_t *conf)
{
    long long message_bytes = number_of(conf, "message.max.bytes");
    if (number_of(conf, "fetch.max.bytes") < message_bytes) {
        char text[24];
        snprintf(text, sizeof text, "%lld", message_bytes);
        rd_kafka_conf_set(conf, "fetch.max.bytes", text, NULL, 0);
    }
}

bool kafka_properties_apply(rd_kafka_conf_t *conf, rd_kafka_type_t type,
                            const struct kafka_settings *settings, const struct kafka_property *own,
                            struct error *error)
{
    rd_kafka_conf_set(conf, "bootstrap.servers", settings->brokers, NULL, 0);
    set_layer(conf, type, own, false);
    bool is_applied = apply_users(conf, settings, error);
    /* A file that other Kafka tools share may well hold a fixed setting, so that is no error. */
    set_layer(conf, type, own, true);
    fit_fetches_to_messages(conf);
    return is_applied;
}
