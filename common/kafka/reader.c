#include "common/kafka/reader.h"

#include <stdlib.h>

#include "common/base/clock.h"
#include "common/kafka/message.h"

enum {
    SLICE_MS = 100,
    MOST_AT_ONCE = 10000,
    REQUEST_TIMEOUT_MS = 2000,
    DISCOVER_INTERVAL_MS = 10000,
};

struct cursor {
    int64_t next_offset; /* RD_KAFKA_OFFSET_BEGINNING at first */
    int64_t end_offset;  /* INT64_MAX while following */
    int64_t left_offset; /* while revisiting: where it goes on afterwards */
    bool is_fetching;
};

/* What the next catch-up reads of a topic. */
struct extent {
    enum {
        EXTENT_REST,
        EXTENT_LAST,
        EXTENT_TIMES
    } kind;
    int64_t count;
    int64_t since_ms, until_ms;
};

struct reader {
    struct kafka_handle handle;
    rd_kafka_queue_t *fetched;
    bool wants[TOPIC_COUNT];
    struct cursor *cursors[TOPIC_COUNT]; /* by partition */
    size_t counts[TOPIC_COUNT];
    size_t capacities[TOPIC_COUNT];
    struct extent extents[TOPIC_COUNT];
    size_t fetching_count;
    bool is_revisiting;
    bool is_discovered;
    bool is_catching_up;
    int64_t next_discovery_ms;
};

static const struct kafka_property properties[] = {
    {"group.id", NULL, true},
    {"enable.auto.commit", "false", true},
    {NULL, NULL, false},
};

struct reader *reader_create(const struct kafka_settings *settings, const Reslot__Topic *topics,
                             size_t topic_count, struct error *error)
{
    struct reader *reader = memory_alloc(1, sizeof *reader);
    if (!kafka_handle_open(&reader->handle, RD_KAFKA_CONSUMER, rd_kafka_conf_new(), settings,
                           properties, error)) {
        reader_destroy(reader);
        return NULL;
    }
    reader->fetched = rd_kafka_queue_new(reader->handle.client);
    for (size_t i = 0; i < topic_count; i++) {
        reader->wants[topics[i]] = true;
    }
    return reader;
}

/* Fetches the partition exactly while it has something to read before `end_offset`. */
static void read_until(struct reader *reader, Reslot__Topic topic, int32_t partition,
                       int64_t end_offset)
{
    struct cursor *cursor = &reader->cursors[topic][partition];
    bool has_more = end_offset > 0 && cursor->next_offset < end_offset;
    cursor->end_offset = end_offset;
    if (has_more && !cursor->is_fetching) {
        rd_kafka_consume_start_queue(kafka_topic(&reader->handle, topic), partition,
                                     cursor->next_offset, reader->fetched);
        reader->fetching_count++;
    } else if (!has_more && cursor->is_fetching) {
        rd_kafka_consume_stop(kafka_topic(&reader->handle, topic), partition);
        reader->fetching_count--;
    }
    cursor->is_fetching = has_more;
}

static void read_all_until(struct reader *reader, int64_t end_offset)
{
    for (int topic = 0; topic < TOPIC_COUNT; topic++) {
        for (size_t i = 0; i < reader->counts[topic]; i++) {
            read_until(reader, (Reslot__Topic)topic, (int32_t)i, end_offset);
        }
    }
}

void reader_destroy(struct reader *reader)
{
    if (reader == NULL) {
        return;
    }
    read_all_until(reader, 0);
    if (reader->fetched != NULL) {
        rd_kafka_queue_destroy(reader->fetched);
    }
    kafka_handle_close(&reader->handle);
    for (int topic = 0; topic < TOPIC_COUNT; topic++) {
        free(reader->cursors[topic]);
    }
    free(reader);
}

static bool discover_partitions(struct reader *reader)
{
    for (int topic = 0; topic < TOPIC_COUNT; topic++) {
        if (!reader->wants[topic]) {
            continue;
        }
        size_t count = (size_t)kafka_partition_count(&reader->handle, (Reslot__Topic)topic,
                                                     REQUEST_TIMEOUT_MS);
        if (count == 0) {
            return false;
        }
        reader->cursors[topic] = memory_grow(reader->cursors[topic], &reader->capacities[topic],
                                             count, sizeof **reader->cursors);
        while (reader->counts[topic] < count) {
            reader->cursors[topic][reader->counts[topic]++] =
                (struct cursor){.next_offset = RD_KAFKA_OFFSET_BEGINNING};
        }
    }
    return true;
}

void reader_skip(struct reader *reader, Reslot__Topic topic, int64_t count)
{
    reader->extents[topic] = (struct extent){EXTENT_LAST, .count = count};
}

void reader_revisit(struct reader *reader, Reslot__Topic topic, int64_t since_ms, int64_t until_ms)
{
    reader->extents[topic] =
        (struct extent){EXTENT_TIMES, .since_ms = since_ms, .until_ms = until_ms};
    reader->is_revisiting = true;
}

enum bound {
    BOUND_END,
    BOUND_SINCE,
    BOUND_UNTIL,
    BOUND_COUNT,
};

/* As Kafka is asked for it: a time, or the beginning or the end. */
static int64_t bound_of(const struct extent *extent, enum bound bound)
{
    if (bound == BOUND_SINCE) {
        return extent->since_ms != 0 ? extent->since_ms : RD_KAFKA_OFFSET_BEGINNING;
    }
    return bound == BOUND_UNTIL && extent->until_ms != 0 ? extent->until_ms : RD_KAFKA_OFFSET_END;
}

/* The offset of that bound in each partition to be read; negative where no message is that late.
 * False if Kafka did not give them all. */
static bool ask_offsets(struct reader *reader, enum bound bound,
                        rd_kafka_topic_partition_list_t *offsets)
{
    bool is_needed = bound == BOUND_END;
    for (int topic = 0; topic < TOPIC_COUNT; topic++) {
        const struct extent *extent = &reader->extents[topic];
        bool is_read = !reader->is_revisiting || extent->kind == EXTENT_TIMES;
        is_needed |= bound == BOUND_SINCE ? extent->kind != EXTENT_REST : extent->until_ms != 0;
        for (size_t i = 0; is_read && i < reader->counts[topic]; i++) {
            rd_kafka_topic_partition_list_add(offsets, reader->handle.topic_names[topic],
                                              (int32_t)i)
                ->offset = bound_of(extent, bound);
        }
    }
    if (!is_needed) {
        return true;
    }
    bool is_known = rd_kafka_offsets_for_times(reader->handle.client, offsets,
                                               REQUEST_TIMEOUT_MS) == RD_KAFKA_RESP_ERR_NO_ERROR;
    for (int i = 0; i < offsets->cnt; i++) {
        is_known &=
            offsets->elems[i].err == 0 && (bound != BOUND_END || offsets->elems[i].offset >= 0);
    }
    return is_known;
}

static void aim_partition(struct reader *reader, rd_kafka_topic_partition_list_t *const *bounds,
                          int at)
{
    const rd_kafka_topic_partition_t *end = &bounds[BOUND_END]->elems[at];
    Reslot__Topic topic = kafka_topic_named(&reader->handle, end->topic);
    const struct extent *extent = &reader->extents[topic];
    struct cursor *cursor = &reader->cursors[topic][end->partition];
    int64_t since = bounds[BOUND_SINCE]->elems[at].offset;
    int64_t until = bounds[BOUND_UNTIL]->elems[at].offset;
    cursor->left_offset = cursor->next_offset;
    if (extent->kind == EXTENT_LAST) {
        cursor->next_offset =
            end->offset - extent->count > since ? end->offset - extent->count : since;
    } else if (extent->kind == EXTENT_TIMES) {
        cursor->next_offset = since < 0 ? end->offset : since;
    }
    read_until(reader, topic, end->partition, until < 0 ? end->offset : until);
}

static bool aim(struct reader *reader)
{
    rd_kafka_topic_partition_list_t *bounds[BOUND_COUNT];
    bool is_known = true;
    for (int bound = 0; bound < BOUND_COUNT; bound++) {
        bounds[bound] = rd_kafka_topic_partition_list_new(0);
        is_known = is_known && ask_offsets(reader, (enum bound)bound, bounds[bound]);
    }
    for (int i = 0; is_known && i < bounds[BOUND_END]->cnt; i++) {
        aim_partition(reader, bounds, i);
    }
    for (int bound = 0; bound < BOUND_COUNT; bound++) {
        rd_kafka_topic_partition_list_destroy(bounds[bound]);
    }
    return is_known;
}

static void end_catch_up(struct reader *reader)
{
    for (int topic = 0; topic < TOPIC_COUNT; topic++) {
        for (size_t i = 0; reader->extents[topic].kind == EXTENT_TIMES && i < reader->counts[topic];
             i++) {
            reader->cursors[topic][i].next_offset = reader->cursors[topic][i].left_offset;
        }
        reader->extents[topic] = (struct extent){EXTENT_REST};
    }
    reader->is_catching_up = reader->is_revisiting = false;
}

/* Whether it was a message. */
static bool deliver(struct reader *reader, const rd_kafka_message_t *fetched, reader_visit *visit,
                    void *context)
{
    bool is_message = fetched->err == RD_KAFKA_RESP_ERR_NO_ERROR;
    if (!is_message && fetched->err != RD_KAFKA_RESP_ERR__PARTITION_EOF) {
        kafka_note_fault(&reader->handle, fetched->err, rd_kafka_message_errstr(fetched));
        return false;
    }
    Reslot__Topic topic = kafka_topic_named(&reader->handle, rd_kafka_topic_name(fetched->rkt));
    struct cursor *cursor = &reader->cursors[topic][fetched->partition];
    if (!cursor->is_fetching) {
        return false;
    }
    if (is_message) {
        struct kafka_message *message = kafka_message_read(&reader->handle, fetched);
        visit(context, &message->envelope);
        free(message);
    }
    cursor->next_offset = is_message ? fetched->offset + 1 : fetched->offset;
    read_until(reader, topic, fetched->partition, cursor->end_offset);
    return is_message;
}

/* Waits for something to be fetched, then visits what is there. Returns the number of messages. */
static size_t visit_fetched(struct reader *reader, int timeout_ms, reader_visit *visit,
                            void *context)
{
    size_t count = 0;
    for (int i = 0; i < MOST_AT_ONCE; i++, timeout_ms = 0) {
        rd_kafka_message_t *fetched = rd_kafka_consume_queue(reader->fetched, timeout_ms);
        if (fetched == NULL) {
            break;
        }
        count += deliver(reader, fetched, visit, context);
        rd_kafka_message_destroy(fetched);
    }
    rd_kafka_poll(reader->handle.client, 0);
    return count;
}

enum kafka_result reader_catch_up(struct reader *reader, int timeout_ms, reader_visit *visit,
                                  void *context, struct error *error)
{
    int64_t deadline_ms = clock_steady_ms() + timeout_ms;
    reader->next_discovery_ms = 0;
    do {
        if (!reader->is_catching_up) {
            reader->is_catching_up =
                (reader->is_revisiting || discover_partitions(reader)) && aim(reader);
        }
        if (!reader->is_catching_up || reader->fetching_count > 0) {
            visit_fetched(reader, kafka_wait_ms(deadline_ms, SLICE_MS), visit, context);
        }
        if (reader->is_catching_up && reader->fetching_count == 0) {
            end_catch_up(reader);
            reader->handle.fault.message[0] = '\0';
            visit_fetched(reader, 0, visit, context); /* frees what was fetched past the ends */
            return KAFKA_OK;
        }
    } while (!reader->handle.is_fatal && clock_steady_ms() < deadline_ms);
    return kafka_failure(&reader->handle, error);
}

enum kafka_result reader_follow(struct reader *reader, int timeout_ms, reader_visit *visit,
                                void *context, struct error *error)
{
    int64_t deadline_ms = clock_steady_ms() + timeout_ms;
    reader->is_catching_up = false;
    if (clock_steady_ms() >= reader->next_discovery_ms || reader->handle.is_unreachable) {
        reader->is_discovered = discover_partitions(reader);
        if (reader->is_discovered) {
            reader->next_discovery_ms = clock_steady_ms() + DISCOVER_INTERVAL_MS;
        }
        read_all_until(reader, INT64_MAX);
    }
    size_t count = 0;
    do {
        count = visit_fetched(reader, kafka_wait_ms(deadline_ms, SLICE_MS), visit, context);
    } while (count == 0 && !reader->handle.is_fatal && clock_steady_ms() < deadline_ms);
    if (reader->handle.is_fatal || (count == 0 && reader->fetching_count == 0)) {
        return kafka_failure(&reader->handle, error);
    }
    return KAFKA_OK;
}

bool reader_is_connected(const struct reader *reader)
{
    return reader->is_discovered && !reader->handle.is_unreachable;
}
