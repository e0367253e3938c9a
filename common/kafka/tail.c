#include "common/kafka/tail.h"

#include <stdlib.h>

#include "common/base/clock.h"
#include "common/kafka/handle.h"

#define JOURNAL RESLOT__TOPIC__TOPIC_JOURNAL

enum {
    FIRST_SLICE_MS = 50,
    MOST_AT_ONCE = 10000,
    NOT_FETCHING = -1,
};

struct tail {
    struct kafka_handle handle;
    rd_kafka_queue_t *fetched;
    int64_t next_offset;
    bool is_found; /* the latest question about the topic was answered */
};

static const struct kafka_property properties[] = {
    {"group.id", NULL, true},
    {"enable.auto.commit", "false", true},
    {"fetch.min.bytes", "1", true}, /* every commit waits for its own link to come back */
    {"fetch.max.bytes", "4194304", false},
    {"max.partition.fetch.bytes", "4194304", false},
    /* A full queue stalls fetching for a second, and the journal is read in one go. */
    {"queued.min.messages", "1000000", false},
    {"queued.max.messages.kbytes", "65536", false},
    {NULL, NULL, false},
};

struct tail *tail_create(const struct kafka_settings *settings, struct error *error)
{
    struct tail *tail = memory_alloc(1, sizeof *tail);
    tail->next_offset = NOT_FETCHING;
    if (!kafka_handle_open(&tail->handle, RD_KAFKA_CONSUMER, rd_kafka_conf_new(), settings,
                           properties, error)) {
        tail_destroy(tail);
        return NULL;
    }
    tail->fetched = rd_kafka_queue_new(tail->handle.client);
    return tail;
}

static void stop_fetching(struct tail *tail)
{
    if (tail->next_offset != NOT_FETCHING) {
        rd_kafka_consume_stop(kafka_topic(&tail->handle, JOURNAL), 0);
    }
}

void tail_destroy(struct tail *tail)
{
    if (tail == NULL) {
        return;
    }
    stop_fetching(tail);
    if (tail->fetched != NULL) {
        rd_kafka_queue_destroy(tail->fetched);
    }
    kafka_handle_close(&tail->handle);
    free(tail);
}

/* In slices, between which it hears of refused connections and logins. */
static bool find_topic(struct tail *tail, int64_t deadline_ms)
{
    struct kafka_handle *handle = &tail->handle;
    for (int slice_ms = FIRST_SLICE_MS; clock_steady_ms() < deadline_ms; slice_ms *= 2) {
        int64_t asked_ms = clock_steady_ms();
        if (kafka_partition_count(handle, JOURNAL, kafka_wait_ms(deadline_ms, slice_ms)) > 0) {
            return true;
        }
        rd_kafka_poll(handle->client, 0);
        bool was_answered = clock_steady_ms() - asked_ms < slice_ms / 2;
        if (was_answered || handle->is_fatal || handle->is_unreachable) {
            break;
        }
    }
    return false;
}

/* A partition has no leader for a moment after it is created, and whenever a broker goes. */
static bool find_end(struct kafka_handle *handle, int64_t deadline_ms, int64_t *offset)
{
    bool is_known = false;
    do {
        rd_kafka_topic_partition_list_t *ends = rd_kafka_topic_partition_list_new(1);
        rd_kafka_topic_partition_list_add(ends, handle->topic_names[JOURNAL], 0)->offset =
            RD_KAFKA_OFFSET_END;
        rd_kafka_resp_err_t code =
            rd_kafka_offsets_for_times(handle->client, ends, kafka_wait_ms(deadline_ms, INT32_MAX));
        *offset = ends->elems[0].offset;
        is_known = code == RD_KAFKA_RESP_ERR_NO_ERROR && ends->elems[0].err == 0 && *offset >= 0;
        rd_kafka_topic_partition_list_destroy(ends);
        rd_kafka_poll(handle->client, is_known ? 0 : kafka_wait_ms(deadline_ms, FIRST_SLICE_MS));
    } while (!is_known && !handle->is_fatal && !handle->is_unreachable &&
             clock_steady_ms() < deadline_ms);
    return is_known;
}

enum kafka_result tail_end(struct tail *tail, int timeout_ms, int64_t *offset, struct error *error)
{
    struct kafka_handle *handle = &tail->handle;
    tail->is_found = (tail->is_found || find_topic(tail, clock_steady_ms() + timeout_ms)) &&
                     find_end(handle, clock_steady_ms() + timeout_ms, offset);
    if (!tail->is_found || handle->is_fatal) {
        return kafka_failure(handle, error);
    }
    handle->fault.message[0] = '\0';
    return KAFKA_OK;
}

/* Whether it brought the reader further. */
static bool deliver(struct tail *tail, const rd_kafka_message_t *fetched, kafka_visit *visit,
                    void *context)
{
    Reslot__Envelope message = RESLOT__ENVELOPE__INIT;
    message.topic = JOURNAL;
    message.offset = fetched->offset;
    if (fetched->err == RD_KAFKA_RESP_ERR_NO_ERROR) {
        message.key = (ProtobufCBinaryData){fetched->key_len, fetched->key};
        message.value = (ProtobufCBinaryData){fetched->len, fetched->payload};
    } else if (fetched->err != RD_KAFKA_RESP_ERR__PARTITION_EOF) {
        kafka_note_fault(&tail->handle, fetched->err, rd_kafka_message_errstr(fetched));
        return false;
    } else if (message.offset-- == tail->next_offset) {
        return false;
    }
    tail->next_offset = message.offset + 1;
    visit(context, &message);
    return true;
}

void tail_read(struct tail *tail, int64_t offset, int wait_ms, kafka_visit *visit, void *context)
{
    if (offset != tail->next_offset) {
        stop_fetching(tail);
        rd_kafka_consume_start_queue(kafka_topic(&tail->handle, JOURNAL), 0,
                                     offset == 0 ? RD_KAFKA_OFFSET_BEGINNING : offset,
                                     tail->fetched);
        tail->next_offset = offset;
    }
    int64_t deadline_ms = clock_steady_ms() + wait_ms;
    for (int count = 0; count < MOST_AT_ONCE;) {
        rd_kafka_message_t *fetched = rd_kafka_consume_queue(
            tail->fetched, count > 0 ? 0 : kafka_wait_ms(deadline_ms, wait_ms));
        if (fetched == NULL) {
            break;
        }
        count += deliver(tail, fetched, visit, context);
        rd_kafka_message_destroy(fetched);
    }
    rd_kafka_poll(tail->handle.client, 0);
}
