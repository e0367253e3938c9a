#include "common/kafka/exchange.h"

#include "common/base/clock.h"
#include "common/base/limits.h"
#include "common/kafka/producer.h"

struct visiting {
    reader_visit *visit;
    void *context;
    int64_t heard_ms;
};

/* What is left of the timeout since that time. */
static int time_left_ms(const struct exchange *exchange, int64_t since_ms)
{
    int64_t left = exchange->timeout_ms - (clock_steady_ms() - since_ms);
    return left > 0 ? (int)left : 0;
}

bool exchange_write(const struct exchange *exchange, struct envelopes messages, struct error *error)
{
    struct producer *producer = producer_create(exchange->kafka, error);
    if (producer == NULL) {
        return false;
    }
    for (size_t i = 0; i < messages.count; i++) {
        producer_send(producer, messages.items[i]);
    }
    int64_t started_ms = clock_steady_ms();
    enum kafka_result result;
    do {
        result = producer_flush(producer, time_left_ms(exchange, started_ms), error);
    } while (result == KAFKA_NOT_YET && time_left_ms(exchange, started_ms) > 0);
    producer_destroy(producer);
    return result == KAFKA_OK || error_prefix(error, "not acknowledged (it is safe to try again)");
}

bool exchange_send(const struct exchange *exchange, Reslot__Topic topic, const char *zone,
                   const ProtobufCMessage *message, struct error *error)
{
    struct arena arena = {0};
    Reslot__Envelope *envelope = envelope_make(&arena, topic, zone, message, exchange->wire);
    bool done = envelope->value.len <= LIMIT_MESSAGE_BYTES
                    ? exchange_write(exchange, (struct envelopes){&envelope, 1}, error)
                    : error_set(error, "the message has %zu bytes and the limit is %d; split it",
                                envelope->value.len, LIMIT_MESSAGE_BYTES);
    arena_free(&arena);
    return done;
}

static void visit_and_note(void *context, const Reslot__Envelope *message)
{
    struct visiting *visiting = context;
    visiting->heard_ms = clock_steady_ms();
    visiting->visit(visiting->context, message);
}

bool exchange_read(const struct exchange *exchange, const Reslot__Topic *topics, size_t topic_count,
                   reader_visit *visit, void *context, struct error *error)
{
    struct reader *reader = reader_create(exchange->kafka, topics, topic_count, error);
    if (reader == NULL) {
        return false;
    }
    struct visiting visiting = {visit, context, clock_steady_ms()};
    enum kafka_result result;
    do {
        result = reader_catch_up(reader, time_left_ms(exchange, visiting.heard_ms), visit_and_note,
                                 &visiting, error);
    } while (result == KAFKA_NOT_YET && time_left_ms(exchange, visiting.heard_ms) > 0);
    reader_destroy(reader);
    return result == KAFKA_OK;
}
