/* A message waits in the backlog until librdkafka takes it, and is then unacknowledged until Kafka
 * has it. After a failed delivery nothing more is handed over; once librdkafka has reported on all
 * that it took, the unacknowledged go back to the front of the backlog, in their order. */
#include "common/kafka/producer.h"

#include <stdlib.h>
#include <utlist.h>

#include "common/base/clock.h"
#include "common/base/invariant.h"
#include "common/kafka/message.h"
#include "common/observe/log.h"

enum {
    SLICE_MS = 100, /* a refused login is noticed this soon */
    RETRY_AFTER_MS = 100,
};

struct producer {
    struct kafka_handle handle;
    const struct kafka_settings *settings;
    struct kafka_message *backlog;
    struct kafka_message *unacknowledged;
    size_t queued_count; /* of those, the ones that librdkafka has yet to report on */
    bool must_retry;
    bool is_one_alone; /* the only message in librdkafka's queue must stay the only one */
    int64_t retry_at_ms;
};

static const struct kafka_property properties[] = {
    {"enable.idempotence", "true", true},
    {"partitioner", "murmur2_random", true},
    {"delivery.report.only.error", "false", true},
    {"message.timeout.ms", "0", false},
    {"message.max.bytes", "2097152", false}, /* a dead letter is larger than its input */
    /* Every sender ends with a flush, which does not wait for this. Until then, a turn's messages
     * gather into one request for each partition, which is what the broker's work follows. */
    {"linger.ms", "100", false},
    {"queue.buffering.max.messages", "50000", false},
    {"queue.buffering.max.kbytes", "16384", false},
    {NULL, NULL, false},
};

/* Cuts a quarter off a dead letter's value, or off its key where that is longer. */
static bool shorten(Reslot__Envelope *envelope)
{
    ProtobufCBinaryData *part =
        envelope->key.len > envelope->value.len ? &envelope->key : &envelope->value;
    if (envelope->topic != RESLOT__TOPIC__TOPIC_DEAD_LETTERS || part->len == 0) {
        return false;
    }
    part->len = part->len * 3 / 4;
    return true;
}

static size_t present_bytes(const struct kafka_message *message)
{
    return message->envelope.key.len + message->envelope.value.len;
}

static void on_delivery(rd_kafka_t *client, const rd_kafka_message_t *report, void *context)
{
    (void)client;
    struct producer *producer = context;
    struct kafka_message *message = report->_private;
    INVARIANT(producer->queued_count > 0);
    producer->queued_count--;
    producer->is_one_alone = false;
    if (report->err == RD_KAFKA_RESP_ERR_NO_ERROR) {
        if (present_bytes(message) < message->original_bytes) {
            log_event(LOG_LEVEL_WARNING, NULL, NULL,
                      "a dead letter was truncated from %zu to %zu bytes to fit Kafka",
                      message->original_bytes, present_bytes(message));
        }
        DL_DELETE(producer->unacknowledged, message);
        free(message);
        return;
    }
    producer->must_retry = true;
    bool is_too_large = report->err == RD_KAFKA_RESP_ERR_MSG_SIZE_TOO_LARGE ||
                        report->err == RD_KAFKA_RESP_ERR_RECORD_LIST_TOO_LARGE;
    if (is_too_large && (!message->goes_alone || shorten(&message->envelope))) {
        message->goes_alone = true;
    } else if (report->err != RD_KAFKA_RESP_ERR__PURGE_QUEUE &&
               report->err != RD_KAFKA_RESP_ERR__PURGE_INFLIGHT) {
        kafka_note_fault(&producer->handle, report->err, rd_kafka_topic_name(report->rkt));
        producer->retry_at_ms = clock_steady_ms() + RETRY_AFTER_MS;
    }
}

static rd_kafka_conf_t *make_conf(void)
{
    rd_kafka_conf_t *conf = rd_kafka_conf_new();
    rd_kafka_conf_set_dr_msg_cb(conf, on_delivery);
    return conf;
}

static void take_back_queued(struct producer *producer)
{
    if (producer->queued_count > 0) {
        rd_kafka_purge(producer->handle.client, RD_KAFKA_PURGE_F_QUEUE | RD_KAFKA_PURGE_F_INFLIGHT);
        rd_kafka_flush(producer->handle.client, SLICE_MS);
    }
}

struct producer *producer_create(const struct kafka_settings *settings, struct error *error)
{
    struct producer *producer = memory_alloc(1, sizeof *producer);
    producer->settings = settings;
    if (!kafka_handle_open(&producer->handle, RD_KAFKA_PRODUCER, make_conf(), settings, properties,
                           error)) {
        producer_destroy(producer);
        return NULL;
    }
    return producer;
}

void producer_destroy(struct producer *producer)
{
    if (producer == NULL) {
        return;
    }
    take_back_queued(producer);
    kafka_handle_close(&producer->handle);
    kafka_messages_free(producer->backlog);
    kafka_messages_free(producer->unacknowledged);
    free(producer);
}

static rd_kafka_headers_t *make_headers(const struct kafka_message *message)
{
    const Reslot__Envelope *envelope = &message->envelope;
    bool is_cut = present_bytes(message) < message->original_bytes;
    if (envelope->n_headers == 0 && !is_cut) {
        return NULL;
    }
    rd_kafka_headers_t *headers = rd_kafka_headers_new(envelope->n_headers + 1);
    for (size_t i = 0; i < envelope->n_headers; i++) {
        const Reslot__Envelope__Header *header = envelope->headers[i];
        rd_kafka_header_add(headers, header->name, -1, header->value.data,
                            (ssize_t)header->value.len);
    }
    if (is_cut) {
        char *size = memory_format("%zu", message->original_bytes);
        rd_kafka_header_add(headers, HEADER_TRUNCATED, -1, size, -1);
        free(size);
    }
    return headers;
}

static rd_kafka_resp_err_t produce(struct producer *producer, struct kafka_message *message)
{
    const Reslot__Envelope *envelope = &message->envelope;
    rd_kafka_headers_t *headers = make_headers(message);
    rd_kafka_resp_err_t code = rd_kafka_producev(
        producer->handle.client, RD_KAFKA_VTYPE_RKT,
        kafka_topic(&producer->handle, envelope->topic), RD_KAFKA_VTYPE_PARTITION,
        envelope->topic == RESLOT__TOPIC__TOPIC_JOURNAL ? 0 : RD_KAFKA_PARTITION_UA,
        RD_KAFKA_VTYPE_KEY, envelope->key.len > 0 ? envelope->key.data : NULL, envelope->key.len,
        RD_KAFKA_VTYPE_VALUE, envelope->value.len > 0 ? envelope->value.data : NULL,
        envelope->value.len, RD_KAFKA_VTYPE_TIMESTAMP, envelope->timestamp_ms,
        RD_KAFKA_VTYPE_HEADERS, headers, RD_KAFKA_VTYPE_OPAQUE, message, RD_KAFKA_VTYPE_END);
    if (code != RD_KAFKA_RESP_ERR_NO_ERROR && headers != NULL) {
        rd_kafka_headers_destroy(headers);
    }
    return code;
}

/* Hands librdkafka as much of the backlog as it takes. */
static void drain(struct producer *producer)
{
    while (producer->backlog != NULL && !producer->must_retry && !producer->is_one_alone &&
           !(producer->backlog->goes_alone && producer->queued_count > 0)) {
        struct kafka_message *message = producer->backlog;
        rd_kafka_resp_err_t code = produce(producer, message);
        if (code == RD_KAFKA_RESP_ERR_NO_ERROR) {
            DL_DELETE(producer->backlog, message);
            DL_APPEND(producer->unacknowledged, message);
            producer->queued_count++;
            producer->is_one_alone = message->goes_alone;
        } else if (code == RD_KAFKA_RESP_ERR__QUEUE_FULL) {
            return;
        } else if (code != RD_KAFKA_RESP_ERR_MSG_SIZE_TOO_LARGE || !shorten(&message->envelope)) {
            kafka_note_fault(&producer->handle, code,
                             producer->handle.topic_names[message->envelope.topic]);
            return;
        }
    }
}

void producer_send(struct producer *producer, const Reslot__Envelope *envelope)
{
    struct kafka_message *message = kafka_message_copy(envelope);
    bool is_next = producer->backlog == NULL;
    DL_APPEND(producer->backlog, message);
    if (is_next) {
        drain(producer);
    }
}

static bool is_flushed(const struct producer *producer)
{
    return producer->backlog == NULL && producer->unacknowledged == NULL;
}

/* Kafka may have some of the unacknowledged messages already. It gets them again, as it would after
 * a restart. */
static void replace_client(struct producer *producer)
{
    log_event(LOG_LEVEL_WARNING, NULL, NULL,
              "a broker and the Kafka producer are out of step, so a new producer sends again what "
              "is not acknowledged");
    take_back_queued(producer);
    if (kafka_handle_renew(&producer->handle, make_conf(), producer->settings, properties)) {
        producer->queued_count = 0;
        producer->is_one_alone = false;
        producer->must_retry = true;
    }
}

static void retry_when_due(struct producer *producer)
{
    if (producer->must_retry && producer->queued_count == 0 &&
        clock_steady_ms() >= producer->retry_at_ms) {
        DL_CONCAT(producer->unacknowledged, producer->backlog);
        producer->backlog = producer->unacknowledged;
        producer->unacknowledged = NULL;
        producer->must_retry = false;
    }
}

enum kafka_result producer_flush(struct producer *producer, int timeout_ms, struct error *error)
{
    int64_t deadline_ms = clock_steady_ms() + timeout_ms;
    rd_kafka_poll(producer->handle.client, 0);
    while (!is_flushed(producer) && !producer->handle.is_fatal) {
        if (kafka_is_out_of_step(&producer->handle)) {
            replace_client(producer);
        }
        retry_when_due(producer);
        drain(producer);
        if (producer->queued_count > 0) {
            rd_kafka_flush(producer->handle.client, kafka_wait_ms(deadline_ms, SLICE_MS));
        } else {
            rd_kafka_poll(producer->handle.client, kafka_wait_ms(deadline_ms, SLICE_MS));
        }
        if (clock_steady_ms() >= deadline_ms) {
            break;
        }
    }
    if (producer->handle.is_fatal || !is_flushed(producer)) {
        return kafka_failure(&producer->handle, error);
    }
    producer->handle.fault.message[0] = '\0';
    return KAFKA_OK;
}
