/* Messages are fetched into a queue of their own, apart from the group's events. So a pause only
 * means leaving that queue alone: librdkafka's own pause drops what it has fetched, and its resume
 * can rewind a partition. */
#include "common/kafka/consumer.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "common/base/clock.h"
#include "common/kafka/lanes.h"
#include "common/kafka/progress.h"
#include "common/observe/log.h"

enum {
    SLICE_MS = 50, /* the group's events wait no longer */
    STORE_INTERVAL_MS = 100,
    PROBE_INTERVAL_MS = 1000,
    PROBE_TIMEOUT_MS = 500,
    OFFSETS_TIMEOUT_MS = 2000,
    LEAVE_SECONDS = 3,
    MOST_BATCH_BYTES = 8 << 20,
};

struct consumer {
    struct kafka_handle handle;
    rd_kafka_queue_t *fetched;
    struct progress progress;
    struct lanes lanes;
    Reslot__Topic first_topic;
    int32_t partition_count; /* of the first topic; 0 until known */
    rd_kafka_topic_partition_list_t *topics;
    rd_kafka_topic_partition_list_t
        *unplaced; /* assigned, with the group's offsets still unknown */
    int64_t expired_count;
    bool is_member;
    bool is_absent;
    bool is_paused;
    int64_t next_store_ms;
    int64_t next_probe_ms;
};

/* librdkafka commits what is stored: every second, and when it gives a partition up. */
static void store_offsets(struct consumer *consumer)
{
    rd_kafka_topic_partition_list_t *offsets = rd_kafka_topic_partition_list_new(0);
    for (int topic = 0; topic < TOPIC_COUNT; topic++) {
        for (size_t i = 0; i < consumer->progress.counts[topic]; i++) {
            struct partition_progress *partition = &consumer->progress.partitions[topic][i];
            if (partition->is_assigned && progress_offset(partition) != partition->stored_offset) {
                partition->stored_offset = progress_offset(partition);
                rd_kafka_topic_partition_list_add(offsets, consumer->handle.topic_names[topic],
                                                  (int32_t)i)
                    ->offset = partition->stored_offset;
            }
        }
    }
    if (offsets->cnt > 0) {
        rd_kafka_offsets_store(consumer->handle.client, offsets);
    }
    rd_kafka_topic_partition_list_destroy(offsets);
    consumer->next_store_ms = clock_steady_ms() + STORE_INTERVAL_MS;
}

static void probe(struct consumer *consumer)
{
    int32_t count =
        kafka_partition_count(&consumer->handle, consumer->first_topic, PROBE_TIMEOUT_MS);
    consumer->partition_count = count > 0 ? count : consumer->partition_count;
    consumer->next_probe_ms = clock_steady_ms() + PROBE_INTERVAL_MS;
}

static void forget_unplaced(struct consumer *consumer)
{
    if (consumer->unplaced != NULL) {
        rd_kafka_topic_partition_list_destroy(consumer->unplaced);
        consumer->unplaced = NULL;
    }
}

/* librdkafka skips what has expired without telling, so a gap shows only against these. */
static void learn_start_offsets(struct consumer *consumer)
{
    rd_kafka_topic_partition_list_t *list = consumer->unplaced;
    if (list->cnt > 0 &&
        rd_kafka_committed(consumer->handle.client, list, OFFSETS_TIMEOUT_MS) != 0) {
        return;
    }
    for (int i = 0; i < list->cnt; i++) {
        const rd_kafka_topic_partition_t *given = &list->elems[i];
        Reslot__Topic topic = kafka_topic_named(&consumer->handle, given->topic);
        progress_of(&consumer->progress, topic, given->partition)->start_offset =
            given->offset >= 0 ? given->offset : OFFSET_UNKNOWN;
    }
    forget_unplaced(consumer);
}

static void take_partitions(struct consumer *consumer, const rd_kafka_topic_partition_list_t *list)
{
    for (int i = 0; i < list->cnt; i++) {
        const rd_kafka_topic_partition_t *given = &list->elems[i];
        progress_assign(&consumer->progress, kafka_topic_named(&consumer->handle, given->topic),
                        given->partition, clock_wall_ms());
        rd_kafka_queue_t *queue =
            rd_kafka_queue_get_partition(consumer->handle.client, given->topic, given->partition);
        if (queue == NULL) {
            memory_exhausted();
        }
        rd_kafka_queue_forward(queue, consumer->fetched);
        rd_kafka_queue_destroy(queue);
    }
    consumer->unplaced = rd_kafka_topic_partition_list_copy(list);
    consumer->partition_count = 0;
    probe(consumer);
    log_event(LOG_LEVEL_INFO, NULL, NULL, "joined the group with %d partitions", list->cnt);
}

static void on_rebalance(rd_kafka_t *client, rd_kafka_resp_err_t code,
                         rd_kafka_topic_partition_list_t *list, void *context)
{
    struct consumer *consumer = context;
    store_offsets(consumer);
    progress_revoke(&consumer->progress);
    for (struct kafka_message *aside; (aside = lanes_take(&consumer->lanes, true)) != NULL;) {
        consumer_finish(consumer, &aside->envelope); /* only released: its offset is not stored */
    }
    forget_unplaced(consumer);
    consumer->is_member = code == RD_KAFKA_RESP_ERR__ASSIGN_PARTITIONS;
    if (consumer->is_member) {
        take_partitions(consumer, list);
    }
    rd_kafka_assign(client, consumer->is_member ? list : NULL);
}

static bool subscribe(struct consumer *consumer, const Reslot__Topic *topics, size_t count,
                      struct error *error)
{
    rd_kafka_topic_partition_list_t *list = rd_kafka_topic_partition_list_new((int)count);
    for (size_t i = 0; i < count; i++) {
        rd_kafka_topic_partition_list_add(list, consumer->handle.topic_names[topics[i]],
                                          RD_KAFKA_PARTITION_UA);
    }
    consumer->first_topic = topics[0];
    consumer->fetched = rd_kafka_queue_new(consumer->handle.client);
    rd_kafka_poll_set_consumer(consumer->handle.client);
    rd_kafka_resp_err_t code = rd_kafka_subscribe(consumer->handle.client, list);
    consumer->topics = list;
    return code == RD_KAFKA_RESP_ERR_NO_ERROR ||
           error_set(error, "cannot subscribe: %s", rd_kafka_err2str(code));
}

struct consumer *consumer_create(const struct kafka_settings *settings, const char *service,
                                 const Reslot__Topic *topics, size_t topic_count,
                                 struct error *error)
{
    char *group = memory_format("%s.%s", settings->prefix, service);
    const struct kafka_property properties[] = {
        {"group.id", group, true},
        /* Eager, and it gives one member the same partitions of every topic. */
        {"partition.assignment.strategy", "range", true},
        {"group.protocol", "classic", true}, /* librdkafka 2.4 and later */
        {"enable.auto.commit", "true", true},
        {"auto.commit.interval.ms", "1000", false},
        {"session.timeout.ms", "6000", false},
        {"heartbeat.interval.ms", "1000", false},
        /* Joining has no timeout of its own, should the coordinator hang just then. */
        {"coordinator.query.interval.ms", "2000", false},
        {NULL, NULL, false},
    };
    struct consumer *consumer = memory_alloc(1, sizeof *consumer);
    rd_kafka_conf_t *conf = rd_kafka_conf_new();
    rd_kafka_conf_set_rebalance_cb(conf, on_rebalance);
    if (!kafka_handle_open(&consumer->handle, RD_KAFKA_CONSUMER, conf, settings, properties,
                           error) ||
        !subscribe(consumer, topics, topic_count, error)) {
        consumer_destroy(consumer);
        consumer = NULL;
    }
    free(group);
    return consumer;
}

static void *leave(void *context)
{
    struct consumer *consumer = context;
    if (consumer->fetched != NULL) {
        store_offsets(consumer);
        rd_kafka_consumer_close(consumer->handle.client);
        rd_kafka_queue_destroy(consumer->fetched);
        rd_kafka_topic_partition_list_destroy(consumer->topics);
        forget_unplaced(consumer);
    }
    kafka_handle_close(&consumer->handle);
    progress_free(&consumer->progress);
    free(consumer);
    return NULL;
}

/* librdkafka's close has no time limit, so it runs on a thread that can be left behind. */
void consumer_destroy(struct consumer *consumer)
{
    pthread_t thread;
    if (consumer == NULL || pthread_create(&thread, NULL, leave, consumer) != 0) {
        return;
    }
    struct timespec deadline = {.tv_sec = clock_wall_ms() / 1000 + LEAVE_SECONDS + 1};
    if (pthread_timedjoin_np(thread, NULL, &deadline) != 0) {
        pthread_detach(thread);
        log_event(LOG_LEVEL_WARNING, NULL, NULL,
                  "Kafka did not answer the farewell; the newest messages will be read again");
    }
}

static void serve_group(struct consumer *consumer, int timeout_ms)
{
    int64_t now_ms = clock_steady_ms();
    if (now_ms >= consumer->next_store_ms) {
        store_offsets(consumer);
    }
    if (consumer->is_member && now_ms >= consumer->next_probe_ms &&
        (consumer->handle.is_unreachable || consumer->partition_count == 0)) {
        probe(consumer);
    }
    if (consumer->unplaced != NULL) {
        learn_start_offsets(consumer);
        timeout_ms = consumer->unplaced != NULL ? timeout_ms : 0;
    }
    rd_kafka_message_t *event = rd_kafka_consumer_poll(consumer->handle.client, timeout_ms);
    if (event != NULL) {
        kafka_note_fault(&consumer->handle, event->err, rd_kafka_message_errstr(event));
        rd_kafka_message_destroy(event);
    }
}

struct watermarks {
    int64_t oldest, end;
};

/* As of the latest fetch; no broker is asked. */
static struct watermarks watermarks_of(const struct consumer *consumer, const char *topic,
                                       int32_t partition)
{
    struct watermarks marks = {0};
    rd_kafka_get_watermark_offsets(consumer->handle.client, topic, partition, &marks.oldest,
                                   &marks.end);
    return marks;
}

static void note_expired(struct consumer *consumer, const struct partition_progress *partition,
                         const rd_kafka_message_t *fetched)
{
    if (fetched->offset == partition->next_offset) {
        return;
    }
    const char *topic = rd_kafka_topic_name(fetched->rkt);
    int64_t oldest = watermarks_of(consumer, topic, fetched->partition).oldest;
    int64_t count = progress_expired(partition, fetched->offset, oldest);
    if (count > 0) {
        bool is_sure =
            partition->next_offset != OFFSET_UNKNOWN || partition->start_offset != OFFSET_UNKNOWN;
        consumer->expired_count += count;
        log_event(LOG_LEVEL_ERROR, NULL, NULL,
                  "%s%" PRId64
                  " messages expired unread from %s, partition %d, before offset %" PRId64
                  "%s; see docs/operating/monitoring.md",
                  is_sure ? "" : "up to ", count, topic, fetched->partition, oldest,
                  is_sure ? "" : " (the group is new, or its offsets have expired too)");
    }
}

/* librdkafka tells of a partition's end only after an empty fetch, which a busy one may never have.
 */
static bool is_newest(const struct consumer *consumer, const rd_kafka_message_t *fetched)
{
    const char *topic = rd_kafka_topic_name(fetched->rkt);
    return fetched->offset + 1 == watermarks_of(consumer, topic, fetched->partition).end;
}

/* NULL if what was fetched is no message for the caller. */
static struct kafka_message *admit(struct consumer *consumer, const rd_kafka_message_t *fetched)
{
    if (fetched->err != RD_KAFKA_RESP_ERR_NO_ERROR &&
        fetched->err != RD_KAFKA_RESP_ERR__PARTITION_EOF) {
        kafka_note_fault(&consumer->handle, fetched->err, rd_kafka_message_errstr(fetched));
        return NULL;
    }
    Reslot__Topic topic = kafka_topic_named(&consumer->handle, rd_kafka_topic_name(fetched->rkt));
    struct partition_progress *partition =
        progress_of(&consumer->progress, topic, fetched->partition);
    if (partition == NULL) {
        return NULL;
    }
    note_expired(consumer, partition, fetched);
    if (fetched->err == RD_KAFKA_RESP_ERR__PARTITION_EOF) {
        progress_reach_end(&consumer->progress, partition, fetched->offset);
        return NULL;
    }
    if (progress_has_had(partition, fetched->offset, rd_kafka_message_timestamp(fetched, NULL))) {
        return NULL;
    }
    struct kafka_message *message = kafka_message_read(&consumer->handle, fetched);
    progress_start(&consumer->progress, message, clock_wall_ms());
    if (!partition->has_reached_end && is_newest(consumer, fetched)) {
        progress_reach_end(&consumer->progress, partition, fetched->offset + 1);
    }
    return message;
}

/* NULL if none has come that may be handed out. */
static struct kafka_message *next_message(struct consumer *consumer, int timeout_ms)
{
    struct kafka_message *message = lanes_take(&consumer->lanes, false);
    for (; message == NULL && !lanes_are_full(&consumer->lanes); timeout_ms = 0) {
        rd_kafka_message_t *fetched = rd_kafka_consume_queue(consumer->fetched, timeout_ms);
        if (fetched == NULL) {
            break;
        }
        message = admit(consumer, fetched);
        rd_kafka_message_destroy(fetched);
        message = message != NULL && lanes_offer(&consumer->lanes, message) ? message : NULL;
    }
    return message;
}

static size_t take_messages(struct consumer *consumer, int timeout_ms,
                            const Reslot__Envelope **messages, size_t most)
{
    size_t count = 0;
    for (size_t bytes = 0; count < most && bytes < MOST_BATCH_BYTES; timeout_ms = 0) {
        struct kafka_message *message = next_message(consumer, timeout_ms);
        if (message == NULL) {
            break;
        }
        messages[count++] = &message->envelope;
        bytes += message->original_bytes;
    }
    return count;
}

enum kafka_result consumer_poll(struct consumer *consumer, int timeout_ms,
                                const Reslot__Envelope **messages, size_t most, size_t *count,
                                struct error *error)
{
    int64_t deadline_ms = clock_steady_ms() + timeout_ms;
    uint64_t epoch = consumer->progress.epoch;
    bool takes = !consumer->is_paused && most > 0;
    bool waits_for_lanes = false; /* nothing can be read or handed out until a message finishes */
    *count = 0;
    do {
        bool may_read = takes && consumer->unplaced == NULL && !waits_for_lanes;
        serve_group(consumer, may_read ? 0 : kafka_wait_ms(deadline_ms, SLICE_MS));
        if (consumer->handle.is_fatal) {
            return kafka_failure(&consumer->handle, error);
        }
        if (takes && consumer->progress.epoch == epoch && consumer->unplaced == NULL) {
            *count = take_messages(consumer, kafka_wait_ms(deadline_ms, SLICE_MS), messages, most);
            waits_for_lanes = lanes_are_full(&consumer->lanes);
        }
    } while (*count == 0 && consumer->progress.epoch == epoch && clock_steady_ms() < deadline_ms);
    return KAFKA_OK;
}

void consumer_finish(struct consumer *consumer, const Reslot__Envelope *message)
{
    lanes_finish(&consumer->lanes, (const struct kafka_message *)message);
    progress_finish(&consumer->progress, (struct kafka_message *)message);
}

void consumer_set_paused(struct consumer *consumer, bool paused)
{
    consumer->is_paused = paused;
}

void consumer_set_absent(struct consumer *consumer, bool absent)
{
    if (absent && !consumer->is_absent) {
        rd_kafka_unsubscribe(consumer->handle.client);
    } else if (!absent && consumer->is_absent) {
        rd_kafka_subscribe(consumer->handle.client, consumer->topics);
    }
    consumer->is_absent = absent;
}

int64_t consumer_expired_count(const struct consumer *consumer)
{
    return consumer->expired_count;
}

uint64_t consumer_assignment_epoch(const struct consumer *consumer)
{
    return consumer->progress.epoch;
}

bool consumer_owns(const struct consumer *consumer, const char *zone)
{
    return consumer->partition_count > 0 &&
           progress_of(&consumer->progress, consumer->first_topic,
                       rd_kafka_msg_partitioner_murmur2(NULL, zone, strlen(zone),
                                                        consumer->partition_count, NULL, NULL));
}

bool consumer_has_backlog(const struct consumer *consumer)
{
    return consumer->progress.behind_count > 0;
}

int64_t consumer_lag(struct consumer *consumer)
{
    int64_t unread = 0;
    bool is_known = true;
    for (int topic = 0; topic < TOPIC_COUNT; topic++) {
        for (size_t i = 0; i < consumer->progress.counts[topic]; i++) {
            const struct partition_progress *partition = &consumer->progress.partitions[topic][i];
            if (partition->is_assigned && partition->next_offset == OFFSET_UNKNOWN) {
                is_known = false;
            } else if (partition->is_assigned) {
                int64_t end =
                    watermarks_of(consumer, consumer->handle.topic_names[topic], (int32_t)i).end;
                unread += end > partition->next_offset ? end - partition->next_offset : 0;
            }
        }
    }
    /* Until a partition has been read from, only what was fetched tells of it. */
    int64_t fetched = is_known ? 0 : (int64_t)rd_kafka_queue_length(consumer->fetched);
    return consumer->progress.unfinished_count + (unread > fetched ? unread : fetched);
}

bool consumer_is_connected(const struct consumer *consumer)
{
    return consumer->is_member && !consumer->handle.is_unreachable;
}
