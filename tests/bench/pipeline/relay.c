/* The baseline: reslot's hops with no logic, on the same Kafka and Redis clients and settings.
 *
 *     bench_relay ingest|planner|executor MOVES_PER_RECEIPT
 *
 * A receipt becomes an event, a plan, its moves and PLANNED; the DONE of its last move gives
 * STORED. Like reslot, each stage takes what has come, makes the events and confirmations durable
 * in Redis with one trip and in the journal with one write, publishes, waits for Kafka, and only
 * then finishes its inputs. Unlike reslot, it reads nothing from Redis or the journal, and
 * publishes all of a receipt's moves at once. */
#include <string.h>

#include "common/base/names.h"
#include "common/redis/client.h"
#include "common/runtime/signals.h"
#include "tests/bench/pipeline/common.h"

#define LAST_MOVE '!' /* starts the id of a receipt's last move */

enum {
    JOURNAL_PART_BYTES = 256 << 10,
};

static const char record_script[] =
    "#!lua\nredis.call('SET', KEYS[1], table.concat(ARGV)) return {}";

struct relay {
    struct producer *producer;
    struct redis_port redis;
    struct arena arena;
    double moves_per_receipt;
    double moves_owed;
};

static void *unpack(struct relay *relay, const ProtobufCMessageDescriptor *type,
                    const Reslot__Envelope *message)
{
    void *content = wire_unpack(&relay->arena, type, message->value);
    require(content != NULL, "a message is not protobuf");
    return content;
}

static void add_argument(struct arena *arena, struct redis_call *call, ProtobufCBinaryData bytes)
{
    ProtobufCBinaryData *arguments =
        arena_extend(arena, (void *)call->arguments, call->argument_count, sizeof *arguments);
    arguments[call->argument_count++] = bytes;
    call->arguments = arguments;
}

static void append_to_journal(struct relay *relay, struct redis_call *const *calls, size_t count)
{
    char *bytes = NULL;
    size_t size = 0;
    FILE *out = memory_stream(&bytes, &size);
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < calls[i]->argument_count; j++) {
            fwrite(calls[i]->arguments[j].data, 1, calls[i]->arguments[j].len, out);
        }
    }
    fclose(out);
    for (size_t at = 0; at < size; at += JOURNAL_PART_BYTES) {
        ProtobufCBinaryData part = {size - at < JOURNAL_PART_BYTES ? size - at : JOURNAL_PART_BYTES,
                                    (uint8_t *)bytes + at};
        producer_send(relay->producer,
                      envelope_of_bytes(&relay->arena, RESLOT__TOPIC__TOPIC_JOURNAL,
                                        (ProtobufCBinaryData){1, (uint8_t *)"r"}, part));
    }
    free(bytes);
    struct error error;
    require(producer_flush(relay->producer, FLUSH_MS, &error) == KAFKA_OK, error.message);
}

/* One write for each zone, of all its events or confirmations. */
static void record(struct relay *relay, const Reslot__Envelope **messages, size_t count)
{
    struct arena *arena = &relay->arena;
    struct redis_call *calls[MOST_PER_POLL];
    size_t call_count = 0;
    struct names zones = {0};
    for (size_t i = 0; i < count; i++) {
        const Reslot__Envelope *message = messages[i];
        if (message->topic != RESLOT__TOPIC__TOPIC_EVENTS &&
            message->topic != RESLOT__TOPIC__TOPIC_CONFIRMATIONS) {
            continue;
        }
        size_t zone =
            (size_t)names_add(&zones, arena_copy(arena, message->key.data, message->key.len));
        if (zone >= call_count) {
            zone = call_count++;
            calls[zone] = arena_alloc(arena, 1, sizeof **calls);
            *calls[zone] = (struct redis_call){.script = record_script, .key_count = 1};
            add_argument(arena, calls[zone], message->key);
        }
        add_argument(arena, calls[zone], message->value);
    }
    names_free(&zones);
    if (call_count > 0) {
        relay->redis.run(relay->redis.context, &relay->arena, calls, call_count);
    }
    for (size_t i = 0; i < call_count; i++) {
        require(calls[i]->result == REDIS_CALL_OK, calls[i]->fault);
    }
    append_to_journal(relay, calls, call_count);
}

static void send_outcome(struct relay *relay, char *zone, char *receipt_id,
                         Reslot__Outcome__Status status)
{
    Reslot__Outcome outcome = RESLOT__OUTCOME__INIT;
    outcome.zone = zone;
    outcome.receipt_id = receipt_id;
    outcome.status = status;
    send_message(relay->producer, &relay->arena, RESLOT__TOPIC__TOPIC_OUTCOMES, zone,
                 &outcome.base);
}

static void send_moves(struct relay *relay, const Reslot__Receipt *receipt)
{
    relay->moves_owed += relay->moves_per_receipt;
    for (int left = (int)relay->moves_owed; left > 0; left--) {
        Reslot__Move move = RESLOT__MOVE__INIT;
        move.move_id = arena_format(&relay->arena, "%c%s", left == 1 ? LAST_MOVE : 'a' + left % 26,
                                    receipt->receipt_id);
        move.zone = receipt->zone;
        move.plan_id = move.receipt_id = receipt->receipt_id;
        move.action = RESLOT__MOVE__ACTION__PUTAWAY;
        move.brand = receipt->lines[0]->brand;
        move.to = "A-01-1";
        send_message(relay->producer, &relay->arena, RESLOT__TOPIC__TOPIC_MOVES, move.zone,
                     &move.base);
        relay->moves_owed--;
    }
    send_outcome(relay, receipt->zone, receipt->receipt_id, RESLOT__OUTCOME__STATUS__PLANNED);
}

static void pass_on(struct relay *relay, const Reslot__Envelope *message)
{
    Reslot__Envelope next = *message;
    next.timestamp_ms = 0;
    if (message->topic == RESLOT__TOPIC__TOPIC_PLANS) {
        send_moves(relay, unpack(relay, &reslot__receipt__descriptor, message));
    } else if (message->topic == RESLOT__TOPIC__TOPIC_CONFIRMATIONS) {
        const Reslot__Confirmation *done =
            unpack(relay, &reslot__confirmation__descriptor, message);
        if (done->move_id[0] == LAST_MOVE) {
            send_outcome(relay, done->zone, done->move_id + 1, RESLOT__OUTCOME__STATUS__STORED);
        }
    } else {
        next.topic = message->topic == RESLOT__TOPIC__TOPIC_RECEIPTS ? RESLOT__TOPIC__TOPIC_EVENTS
                                                                     : RESLOT__TOPIC__TOPIC_PLANS;
        producer_send(relay->producer, &next);
    }
}

static struct consumer *join(const struct kafka_settings *kafka, const char *stage,
                             struct error *error)
{
    static const Reslot__Topic topics[] = {
        RESLOT__TOPIC__TOPIC_RECEIPTS, RESLOT__TOPIC__TOPIC_PICKS, RESLOT__TOPIC__TOPIC_EVENTS,
        RESLOT__TOPIC__TOPIC_PLANS, RESLOT__TOPIC__TOPIC_CONFIRMATIONS};
    if (strcmp(stage, "planner") == 0) {
        return consumer_create(kafka, stage, &topics[2], 1, error);
    }
    return consumer_create(kafka, stage, &topics[strcmp(stage, "ingest") == 0 ? 0 : 3], 2, error);
}

int main(int argc, char **argv)
{
    require(argc == 3, "usage: bench_relay STAGE MOVES_PER_RECEIPT");
    signals_catch();
    struct error error;
    struct kafka_settings kafka = kafka_from_environment();
    struct redis_client *redis =
        redis_client_create(&(struct redis_settings){.url = setting("RESLOT_REDIS")}, &error);
    require(redis != NULL, error.message);
    struct relay relay = {.producer = producer_create(&kafka, &error),
                          .redis = redis_client_port(redis),
                          .moves_per_receipt = strtod(argv[2], NULL)};
    struct consumer *consumer = join(&kafka, argv[1], &error);
    require(relay.producer != NULL && consumer != NULL, error.message);

    const Reslot__Envelope *messages[MOST_PER_POLL];
    while (!signals_stop_requested()) {
        size_t count = 0;
        require(consumer_poll(consumer, POLL_MS, messages, MOST_PER_POLL, &count, &error) ==
                    KAFKA_OK,
                error.message);
        record(&relay, messages, count);
        for (size_t i = 0; i < count; i++) {
            pass_on(&relay, messages[i]);
        }
        require(producer_flush(relay.producer, FLUSH_MS, &error) == KAFKA_OK, error.message);
        for (size_t i = 0; i < count; i++) {
            consumer_finish(consumer, messages[i]);
        }
        arena_free(&relay.arena);
    }
    consumer_destroy(consumer);
    producer_destroy(relay.producer);
    redis_client_destroy(redis);
    return 0;
}
