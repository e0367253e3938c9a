#include "common/kafka/handle.h"

#include <stdlib.h>
#include <string.h>
#include <syslog.h>

#include "common/base/clock.h"
#include "common/observe/log.h"

enum {
    WARNING_INTERVAL_MS = 10000,
    FIRST_VERSION_WITH_SOUND_SCRAM = 0x02060100,
};

static bool is_fatal(rd_kafka_resp_err_t code, const char *detail)
{
    switch (code) {
    case RD_KAFKA_RESP_ERR__AUTHENTICATION:
        /* A connection that breaks during the login has this code too. */
        return strstr(detail, "Local: Broker transport") == NULL &&
               strstr(detail, "Local: Timed out") == NULL && strstr(detail, "Disconnected") == NULL;
    case RD_KAFKA_RESP_ERR__SSL:
        return strstr(detail, "certificate") != NULL;
    case RD_KAFKA_RESP_ERR__FATAL:
    case RD_KAFKA_RESP_ERR_SASL_AUTHENTICATION_FAILED:
    case RD_KAFKA_RESP_ERR_TOPIC_AUTHORIZATION_FAILED:
    case RD_KAFKA_RESP_ERR_GROUP_AUTHORIZATION_FAILED:
    case RD_KAFKA_RESP_ERR_CLUSTER_AUTHORIZATION_FAILED:
    case RD_KAFKA_RESP_ERR_INVALID_SESSION_TIMEOUT:
    case RD_KAFKA_RESP_ERR_INCONSISTENT_GROUP_PROTOCOL:
    case RD_KAFKA_RESP_ERR_MSG_SIZE_TOO_LARGE:
    case RD_KAFKA_RESP_ERR_RECORD_LIST_TOO_LARGE:
    case RD_KAFKA_RESP_ERR_INVALID_RECORD:
    case RD_KAFKA_RESP_ERR_INVALID_TIMESTAMP:
        return true;
    default:
        return false;
    }
}

static const char *advice(rd_kafka_resp_err_t code, const char *detail)
{
    if (code == RD_KAFKA_RESP_ERR_UNKNOWN_TOPIC_OR_PART ||
        code == RD_KAFKA_RESP_ERR__UNKNOWN_TOPIC) {
        return "; `reslot setup` creates the topics";
    }
    if (code == RD_KAFKA_RESP_ERR_INVALID_TIMESTAMP) {
        return "; this machine's clock is too far from Kafka's";
    }
    if (code == RD_KAFKA_RESP_ERR__AUTHENTICATION && strstr(detail, "SCRAM") != NULL &&
        rd_kafka_version() < FIRST_VERSION_WITH_SOUND_SCRAM) {
        return "; with this librdkafka even the right SCRAM password fails on Kafka 4, see "
               "docs/operating/access.md";
    }
    return "";
}

/* Kafka hands out a batch of any size. librdkafka says otherwise once it has had enough fetches
 * with only batches that compaction has emptied, and reads on past them all the same. */
static bool is_false_alarm(const struct kafka_handle *handle, rd_kafka_resp_err_t code)
{
    return code == RD_KAFKA_RESP_ERR_MSG_SIZE_TOO_LARGE &&
           rd_kafka_type(handle->client) == RD_KAFKA_CONSUMER;
}

/* A broker that wakes from a pause takes itself for the leader for a moment, and has missed what
 * its successor was sent. librdkafka before 2.3 also miscounts after a request that timed out. */
bool kafka_is_out_of_step(const struct kafka_handle *handle)
{
    switch (rd_kafka_fatal_error(handle->client, NULL, 0)) {
    case RD_KAFKA_RESP_ERR_OUT_OF_ORDER_SEQUENCE_NUMBER:
    case RD_KAFKA_RESP_ERR_DUPLICATE_SEQUENCE_NUMBER:
    case RD_KAFKA_RESP_ERR_UNKNOWN_PRODUCER_ID:
    case RD_KAFKA_RESP_ERR_INVALID_PRODUCER_EPOCH:
    case RD_KAFKA_RESP_ERR__INCONSISTENT:
    case RD_KAFKA_RESP_ERR__FENCED:
        return true;
    default:
        return false;
    }
}

void kafka_note_fault(struct kafka_handle *handle, rd_kafka_resp_err_t code, const char *detail)
{
    if (is_false_alarm(handle, code) || kafka_is_out_of_step(handle)) {
        return;
    }
    handle->is_unreachable |= code == RD_KAFKA_RESP_ERR__ALL_BROKERS_DOWN;
    if (handle->is_fatal || code == RD_KAFKA_RESP_ERR__ALL_BROKERS_DOWN) {
        return; /* the fault before this one says more */
    }
    handle->is_fatal = is_fatal(code, detail);
    const char *kind = rd_kafka_err2str(code);
    if (code == RD_KAFKA_RESP_ERR__TRANSPORT) {
        error_set(&handle->fault, "cannot reach Kafka at %s: %s", handle->brokers, detail);
    } else {
        bool is_told = strstr(detail, kind) != NULL;
        error_set(&handle->fault, "Kafka at %s: %s%s%s%s", handle->brokers, is_told ? "" : kind,
                  is_told ? "" : ": ", detail, advice(code, detail));
    }
    if (!handle->is_fatal && clock_steady_ms() >= handle->next_warning_ms) {
        handle->next_warning_ms = clock_steady_ms() + WARNING_INTERVAL_MS;
        log_event(LOG_LEVEL_WARNING, NULL, NULL, "%s", handle->fault.message);
    }
}

enum kafka_result kafka_failure(const struct kafka_handle *handle, struct error *error)
{
    if (handle->fault.message[0] != '\0') {
        *error = handle->fault;
    } else {
        error_set(error,
                  "Kafka at %s did not answer in time; is it up, and has `reslot setup` been run?",
                  handle->brokers);
    }
    return handle->is_fatal ? KAFKA_FATAL : KAFKA_NOT_YET;
}

static void on_error(rd_kafka_t *client, int code, const char *reason, void *handle)
{
    (void)client;
    kafka_note_fault(handle, (rd_kafka_resp_err_t)code, reason);
}

static void on_log(const rd_kafka_t *client, int level, const char *facility, const char *text)
{
    (void)client;
    /* Failed connections and timeouts reach on_error too, which tells of them only now and then.
     * A new cluster refuses the first request for a producer's id, and grants the next.
     * One set of settings serves every kind of client, and the embedded broker creates topics. */
    bool is_noise = strcmp(facility, "FAIL") == 0 || strcmp(facility, "REQTMOUT") == 0 ||
                    strcmp(facility, "CONFWARN") == 0 || strcmp(facility, "AUTOCREATE") == 0 ||
                    strcmp(facility, "GETPID") == 0;
    log_event(level <= LOG_WARNING && !is_noise ? LOG_LEVEL_WARNING : LOG_LEVEL_DEBUG, NULL, NULL,
              "librdkafka %s: %s", facility, text);
}

static rd_kafka_t *create_client(struct kafka_handle *handle, rd_kafka_type_t type,
                                 rd_kafka_conf_t *conf, const struct kafka_settings *settings,
                                 const struct kafka_property *properties, struct error *error)
{
    rd_kafka_conf_set_opaque(conf, handle);
    rd_kafka_conf_set_error_cb(conf, on_error);
    rd_kafka_conf_set_log_cb(conf, on_log);
    if (kafka_properties_apply(conf, type, settings, properties, error)) {
        char text[512] = "";
        rd_kafka_conf_get(conf, "metadata.broker.list", text, &(size_t){sizeof text});
        free(handle->brokers);
        handle->brokers = memory_copy(text, strnlen(text, sizeof text));
        rd_kafka_t *client = rd_kafka_new(type, conf, text, sizeof text);
        if (client != NULL) {
            return client;
        }
        error_set(error, "the Kafka settings are refused: %s", text);
    }
    rd_kafka_conf_destroy(conf);
    return NULL;
}

static void destroy_client(struct kafka_handle *handle)
{
    for (int topic = 0; topic < TOPIC_COUNT; topic++) {
        if (handle->topics[topic] != NULL) {
            rd_kafka_topic_destroy(handle->topics[topic]);
            handle->topics[topic] = NULL;
        }
    }
    if (handle->client != NULL) {
        rd_kafka_destroy_flags(handle->client, RD_KAFKA_DESTROY_F_NO_CONSUMER_CLOSE);
    }
}

bool kafka_handle_open(struct kafka_handle *handle, rd_kafka_type_t type, rd_kafka_conf_t *conf,
                       const struct kafka_settings *settings,
                       const struct kafka_property *properties, struct error *error)
{
    for (int topic = 0; topic < TOPIC_COUNT; topic++) {
        handle->topic_names[topic] =
            memory_format("%s.%s", settings->prefix, topic_suffix((Reslot__Topic)topic));
    }
    handle->client = create_client(handle, type, conf, settings, properties, error);
    return handle->client != NULL;
}

bool kafka_handle_renew(struct kafka_handle *handle, rd_kafka_conf_t *conf,
                        const struct kafka_settings *settings,
                        const struct kafka_property *properties)
{
    rd_kafka_t *client = create_client(handle, rd_kafka_type(handle->client), conf, settings,
                                       properties, &handle->fault);
    if (client == NULL) {
        handle->is_fatal = true;
        return false;
    }
    destroy_client(handle);
    handle->client = client;
    return true;
}

void kafka_handle_close(struct kafka_handle *handle)
{
    destroy_client(handle);
    for (int topic = 0; topic < TOPIC_COUNT; topic++) {
        free(handle->topic_names[topic]);
    }
    free(handle->brokers);
}

rd_kafka_topic_t *kafka_topic(struct kafka_handle *handle, Reslot__Topic topic)
{
    if (handle->topics[topic] == NULL) {
        handle->topics[topic] =
            rd_kafka_topic_new(handle->client, handle->topic_names[topic], NULL);
    }
    if (handle->topics[topic] == NULL) {
        memory_exhausted(); /* the name and the settings are known to be valid */
    }
    return handle->topics[topic];
}

Reslot__Topic kafka_topic_named(const struct kafka_handle *handle, const char *name)
{
    int topic = 0;
    while (topic < TOPIC_COUNT - 1 && strcmp(handle->topic_names[topic], name) != 0) {
        topic++;
    }
    return (Reslot__Topic)topic;
}

int32_t kafka_partition_count(struct kafka_handle *handle, Reslot__Topic topic, int timeout_ms)
{
    const rd_kafka_metadata_t *metadata = NULL;
    if (rd_kafka_metadata(handle->client, 0, kafka_topic(handle, topic), &metadata, timeout_ms)) {
        return 0;
    }
    handle->is_unreachable = false;
    int32_t count = 0;
    if (metadata->topic_cnt == 1 && metadata->topics[0].err != RD_KAFKA_RESP_ERR_NO_ERROR) {
        kafka_note_fault(handle, metadata->topics[0].err, handle->topic_names[topic]);
    } else if (metadata->topic_cnt == 1) {
        count = metadata->topics[0].partition_cnt;
    }
    rd_kafka_metadata_destroy(metadata);
    return count;
}

int kafka_wait_ms(int64_t deadline_ms, int most_ms)
{
    int64_t left_ms = deadline_ms - clock_steady_ms();
    if (left_ms < 0) {
        return 0;
    }
    return left_ms < most_ms ? (int)left_ms : most_ms;
}
