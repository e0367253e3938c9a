#include "services/gateway/courier.h"

#include <errno.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/base/deadline.h"
#include "common/kafka/handle.h"

enum {
    PATIENCE_MS = 4000, /* Frappe waits 5 s for a webhook's answer */
};

struct courier {
    struct kafka_handle handle;
};

/* The sender and librdkafka both hold it, and either may let go first. */
struct parcel {
    sem_t reported;
    rd_kafka_resp_err_t code;
    atomic_int holders;
};

/* No idempotence: every input may be repeated, and a sender awaits one message before the next. */
static const struct kafka_property properties[] = {
    {"acks", "all", true},
    {"partitioner", "murmur2_random", true},
    {"delivery.report.only.error", "false", true},
    {"message.timeout.ms", "3000", true}, /* within PATIENCE_MS */
    {"allow.auto.create.topics", "false", true},
    {"message.max.bytes", "2097152", false},
    {"batch.size", "65536", false}, /* so that Kafka refuses no message for another's size */
    {"linger.ms", "1", false},
    {"queue.buffering.max.kbytes", "65536", false},
    {NULL, NULL, false},
};

static void let_go(struct parcel *parcel)
{
    if (--parcel->holders == 0) {
        sem_destroy(&parcel->reported);
        free(parcel);
    }
}

static void on_report(rd_kafka_t *client, const rd_kafka_message_t *report, void *context)
{
    (void)client;
    (void)context;
    struct parcel *parcel = report->_private;
    parcel->code = report->err;
    sem_post(&parcel->reported);
    let_go(parcel);
}

struct courier *courier_create(const struct kafka_settings *settings, struct error *error)
{
    struct courier *courier = memory_alloc(1, sizeof *courier);
    rd_kafka_conf_t *conf = rd_kafka_conf_new();
    rd_kafka_conf_set_dr_msg_cb(conf, on_report);
    if (!kafka_handle_open(&courier->handle, RD_KAFKA_PRODUCER, conf, settings, properties,
                           error)) {
        courier_destroy(courier);
        return NULL;
    }
    return courier;
}

void courier_destroy(struct courier *courier)
{
    if (courier == NULL) {
        return;
    }
    if (courier->handle.client != NULL) {
        rd_kafka_purge(courier->handle.client, RD_KAFKA_PURGE_F_QUEUE | RD_KAFKA_PURGE_F_INFLIGHT);
        courier_poll(courier, 0);
    }
    kafka_handle_close(&courier->handle);
    free(courier);
}

static rd_kafka_resp_err_t deliver(struct courier *courier, const Reslot__Envelope *message)
{
    struct parcel *parcel = memory_alloc(1, sizeof *parcel);
    sem_init(&parcel->reported, 0, 0);
    parcel->holders = 2;
    rd_kafka_resp_err_t code = rd_kafka_producev(
        courier->handle.client, RD_KAFKA_VTYPE_TOPIC, courier->handle.topic_names[message->topic],
        RD_KAFKA_VTYPE_MSGFLAGS, RD_KAFKA_MSG_F_COPY, RD_KAFKA_VTYPE_KEY, message->key.data,
        message->key.len, RD_KAFKA_VTYPE_VALUE, message->value.data, message->value.len,
        RD_KAFKA_VTYPE_TIMESTAMP, message->timestamp_ms, RD_KAFKA_VTYPE_OPAQUE, parcel,
        RD_KAFKA_VTYPE_END);
    if (code == RD_KAFKA_RESP_ERR_NO_ERROR) {
        struct timespec deadline = deadline_in(PATIENCE_MS);
        long waited =
            TEMP_FAILURE_RETRY(sem_clockwait(&parcel->reported, CLOCK_MONOTONIC, &deadline));
        code = waited == 0 ? parcel->code : RD_KAFKA_RESP_ERR__MSG_TIMED_OUT;
    } else {
        parcel->holders = 1;
    }
    let_go(parcel);
    return code;
}

enum courier_result courier_send(struct courier *courier, const Reslot__Envelope *message,
                                 struct error *error)
{
    rd_kafka_resp_err_t code = deliver(courier, message);
    if (code == RD_KAFKA_RESP_ERR_NO_ERROR) {
        return COURIER_DELIVERED;
    }
    const char *topic = courier->handle.topic_names[message->topic];
    if (code == RD_KAFKA_RESP_ERR_MSG_SIZE_TOO_LARGE) {
        error_set(error, "the message is larger than Kafka allows on %s", topic);
        return COURIER_TOO_LARGE;
    }
    error_set(error, "Kafka did not take the message for %s (%s); it is safe to send it again",
              topic,
              code == RD_KAFKA_RESP_ERR_INVALID_TIMESTAMP ? "the gateway's clock is wrong"
                                                          : rd_kafka_err2str(code));
    return COURIER_FAILED;
}

void courier_poll(struct courier *courier, int timeout_ms)
{
    rd_kafka_poll(courier->handle.client, timeout_ms);
}
