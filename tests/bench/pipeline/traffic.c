/* The ERP and the scanners of the benchmark, for reslot and the relay alike.
 *
 *     bench_traffic CELLS BRANDS PERCENT_FULL
 *         prints that sample shelf
 *     bench_traffic CELLS BRANDS PERCENT_FULL ZONES WARM_UP RECEIPTS BOXES IN_FLIGHT PAUSE_MS SCANS
 *         sends receipts for it to the zones z0, z1... in turn, confirms every move, and prints as
 *         JSON what it measured of those after the warm-up. If SCANS is 0 it confirms nothing,
 *         every receipt is alike, and one is done once it is planned. */
#include <string.h>

#include "common/base/clock.h"
#include "common/files/shelf_file.h"
#include "common/runtime/signals.h"
#include "common/shelf/sample.h"
#include "tests/bench/pipeline/common.h"

enum {
    SILENCE_MS = 120000,
};

enum argument {
    CELLS = 1,
    BRANDS,
    PERCENT_FULL,
    ZONES,
    WARM_UP,
    RECEIPTS,
    BOXES,
    IN_FLIGHT,
    PAUSE_MS,
    SCANS,
    ARGUMENT_COUNT,
};

struct traffic {
    int32_t arguments[ARGUMENT_COUNT];
    struct shelf shelf;
    struct random random;
    struct incoming *receipts;
    struct producer *producer;
    struct consumer *consumer;
    struct arena arena;

    int32_t sent, done;
    int64_t moves;
    int64_t last_sent_ns;
    bool awaits_move;
    double *first_move_ms; /* with one receipt in flight, for each */
};

static void send_receipt(struct traffic *traffic)
{
    const struct incoming *incoming = &traffic->receipts[traffic->sent];
    struct arena *arena = &traffic->arena;
    Reslot__Receipt receipt = RESLOT__RECEIPT__INIT;
    receipt.receipt_id = arena_format(arena, "R%d", traffic->sent);
    receipt.zone = arena_format(arena, "z%d", traffic->sent % traffic->arguments[ZONES]);
    receipt.n_lines = incoming->line_count;
    receipt.lines = arena_alloc(arena, receipt.n_lines, sizeof *receipt.lines);
    for (size_t i = 0; i < receipt.n_lines; i++) {
        receipt.lines[i] = arena_alloc(arena, 1, sizeof **receipt.lines);
        reslot__receipt__line__init(receipt.lines[i]);
        receipt.lines[i]->brand = incoming->lines[i].brand;
        receipt.lines[i]->boxes = incoming->lines[i].boxes;
    }
    traffic->sent++;
    traffic->awaits_move = true;
    traffic->last_sent_ns = clock_steady_ns();
    send_message(traffic->producer, arena, RESLOT__TOPIC__TOPIC_RECEIPTS, receipt.zone,
                 &receipt.base);
}

static void take_move(struct traffic *traffic, const Reslot__Move *move)
{
    if (traffic->awaits_move) {
        traffic->awaits_move = false;
        traffic->first_move_ms[traffic->sent - 1] =
            (double)(clock_steady_ns() - traffic->last_sent_ns) / 1e6;
    }
    Reslot__Confirmation done = RESLOT__CONFIRMATION__INIT;
    done.move_id = move->move_id;
    done.zone = move->zone;
    done.result = RESLOT__CONFIRMATION__RESULT__DONE;
    send_message(traffic->producer, &traffic->arena, RESLOT__TOPIC__TOPIC_CONFIRMATIONS, done.zone,
                 &done.base);
    traffic->moves++;
}

static void take(struct traffic *traffic, const Reslot__Envelope *message)
{
    bool is_move = message->topic == RESLOT__TOPIC__TOPIC_MOVES;
    void *content = wire_unpack(&traffic->arena,
                                is_move ? &reslot__move__descriptor : &reslot__outcome__descriptor,
                                message->value);
    require(content != NULL, "a message is not protobuf");
    if (is_move) {
        if (traffic->arguments[SCANS]) {
            take_move(traffic, content);
        }
        return;
    }
    const Reslot__Outcome *outcome = content;
    traffic->done +=
        outcome->status == (traffic->arguments[SCANS] ? RESLOT__OUTCOME__STATUS__STORED
                                                      : RESLOT__OUTCOME__STATUS__PLANNED);
    require(outcome->status == RESLOT__OUTCOME__STATUS__STORED ||
                outcome->status == RESLOT__OUTCOME__STATUS__PLANNED,
            outcome->reason);
}

/* Until `end` receipts are done. */
static void run(struct traffic *traffic, int32_t end)
{
    const Reslot__Envelope *messages[MOST_PER_POLL];
    struct error error;
    int64_t heard_ms = clock_steady_ms();
    while (traffic->done < end) {
        int32_t allowed = traffic->done + traffic->arguments[IN_FLIGHT];
        allowed = allowed < end ? allowed : end;
        if (traffic->sent < allowed && traffic->arguments[PAUSE_MS] > 0) {
            signals_wait(traffic->arguments[PAUSE_MS]);
        }
        while (traffic->sent < allowed) {
            send_receipt(traffic);
        }
        require(producer_flush(traffic->producer, FLUSH_MS, &error) == KAFKA_OK, error.message);
        size_t count = 0;
        require(consumer_poll(traffic->consumer, POLL_MS, messages, MOST_PER_POLL, &count,
                              &error) == KAFKA_OK,
                error.message);
        for (size_t i = 0; i < count; i++) {
            take(traffic, messages[i]);
            consumer_finish(traffic->consumer, messages[i]);
            heard_ms = clock_steady_ms();
        }
        require(clock_steady_ms() - heard_ms < SILENCE_MS, "the pipeline is silent");
        arena_free(&traffic->arena);
    }
}

static void measure(struct traffic *traffic)
{
    int32_t first = traffic->arguments[WARM_UP];
    int32_t end = first + traffic->arguments[RECEIPTS];
    int32_t boxes = traffic->arguments[BOXES];
    traffic->first_move_ms = memory_alloc((size_t)end, sizeof *traffic->first_move_ms);
    traffic->receipts = memory_alloc((size_t)end, sizeof *traffic->receipts);
    struct random start = traffic->random;
    for (int32_t i = 0; i < end; i++) {
        if (!traffic->arguments[SCANS]) {
            traffic->random = start; /* or a few long solves would decide which planner is last */
        }
        sample_receipt(&traffic->receipts[i], &traffic->shelf, (boxes + 1) / 2, boxes,
                       &traffic->random);
    }
    run(traffic, first);
    traffic->moves = 0;
    puts("warm"); /* the driver takes its first readings, and answers with a line */
    fflush(stdout);
    require(getchar() == '\n', "the driver has gone");

    int64_t began_ns = clock_steady_ns();
    run(traffic, end);
    printf("{\"seconds\": %.6f, \"moves\": %lld, \"first_move_ms\": [",
           (double)(clock_steady_ns() - began_ns) / 1e9, (long long)traffic->moves);
    for (int32_t i = first; i < end && traffic->arguments[IN_FLIGHT] == 1; i++) {
        printf("%s%.3f", i == first ? "" : ", ", traffic->first_move_ms[i]);
    }
    puts("]}");
}

int main(int argc, char **argv)
{
    require(argc == ZONES || argc == ARGUMENT_COUNT, "wrong number of arguments");
    static struct traffic traffic = {.random = {1}};
    for (int i = 1; i < argc; i++) {
        traffic.arguments[i] = (int32_t)strtol(argv[i], NULL, 10);
    }
    struct sample_shape shape = {traffic.arguments[CELLS], traffic.arguments[BRANDS],
                                 traffic.arguments[PERCENT_FULL]};
    sample_shelf(&traffic.shelf, shape, &traffic.random);
    if (argc == ZONES) {
        shelf_file_write(stdout, &traffic.shelf);
        return 0;
    }
    static const Reslot__Topic topics[] = {RESLOT__TOPIC__TOPIC_MOVES,
                                           RESLOT__TOPIC__TOPIC_OUTCOMES};
    struct error error;
    struct kafka_settings kafka = kafka_from_environment();
    traffic.producer = producer_create(&kafka, &error);
    traffic.consumer = consumer_create(&kafka, "traffic", topics, COUNT_OF(topics), &error);
    require(traffic.producer != NULL && traffic.consumer != NULL, error.message);
    measure(&traffic);
    consumer_destroy(traffic.consumer);
    producer_destroy(traffic.producer);
    return 0;
}
