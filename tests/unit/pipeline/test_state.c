/* The open moves as state: what the services publish, as a new scanner reads it. */
#include "common/base/random.h"
#include "common/wire/open_moves.h"
#include "common/zone/messages.h"
#include "common/zone/state.h"
#include "tests/unit/pipeline/rig.h"

#define ZONES RESLOT__TOPIC__TOPIC_ZONES
#define PARTS RESLOT__TOPIC__TOPIC_OPEN_MOVES
#define MOVES RESLOT__TOPIC__TOPIC_MOVES

static struct arena arena;

static int stop(void **state)
{
    arena_free(&arena);
    return rig_stop(state);
}

static void add_topic(struct envelopes *log, Reslot__Topic topic)
{
    for (size_t i = 0; i < rig_message_count(topic); i++) {
        envelopes_append(&arena, log, rig_message(topic, i));
    }
}

static bool has_same_key(const Reslot__Envelope *left, const Reslot__Envelope *right)
{
    return left->key.len == right->key.len &&
           memcmp(left->key.data, right->key.data, left->key.len) == 0;
}

/* As Kafka leaves it: the last message of each key, unless that is a tombstone. */
static struct envelopes compact(struct envelopes log)
{
    struct envelopes kept = {0};
    for (size_t i = 0; i < log.count; i++) {
        bool is_last = log.items[i]->value.len > 0;
        for (size_t later = i + 1; is_last && later < log.count; later++) {
            is_last = !has_same_key(log.items[i], log.items[later]);
        }
        if (is_last) {
            envelopes_append(&arena, &kept, log.items[i]);
        }
    }
    return kept;
}

static struct envelopes state_log(void)
{
    struct envelopes log = {0};
    add_topic(&log, ZONES);
    add_topic(&log, PARTS);
    return log;
}

/* In any order. */
static struct open_moves *read_log(struct envelopes log, struct random *random)
{
    struct open_moves *moves = open_moves_create("a/1");
    for (size_t left = log.count; left > 0; left--) {
        size_t at = (size_t)random_below(random, (int32_t)left);
        open_moves_take(moves, log.items[at]);
        log.items[at] = log.items[left - 1];
    }
    return moves;
}

/* Destroys the model. */
static void assert_as_in_redis(struct open_moves *moves)
{
    const struct zone *zone = rig_zone();
    assert_int_equal(open_moves_count(moves), zone->open.count);
    for (const struct record *open = zone->open.first; open != NULL; open = open->next) {
        const Reslot__Move *move =
            open_moves_find(moves, message_move_id(&arena, zone, open->number));
        assert_non_null(move);
        assert_int_equal(move->revision, record_move(open)->revision);
    }
    assert_int_equal(open_moves_needs(moves).history_ms, 0);
    open_moves_destroy(moves);
}

static void confirm(const Reslot__Move *move, const char *result)
{
    rig_send(RESLOT__TOPIC__TOPIC_CONFIRMATIONS, "'move_id':'%s','result':'%s','device_id':'gun'",
             move->move_id, result);
}

static void do_something(struct random *random, int step)
{
    static const char *const results[] = {"DONE", "DONE", "CLAIMED", "BOX_MISSING"};
    int32_t choice = random_below(random, 12);
    if (choice == 0) {
        rig_load("A B B C . . . . . . . . . . . .");
    } else if (choice < 4 || rig_open_count() == 0) {
        rig_receipt(arena_format(&arena, "R%d", step), choice % 2 == 0 ? "AB" : "C");
    } else {
        confirm(rig_open((size_t)random_below(random, (int32_t)rig_open_count())),
                results[choice % 4]);
    }
}

/* Every announcement is there and no confirmation is, and a stalled worker has repeated some of the
 * state before Kafka compacted it. */
static void the_state_is_right_whatever_is_repeated_or_lost(void **state)
{
    (void)state;
    struct random random = {1};
    rig_start("a/1", "A B B C . . . . . . . . . . . .");
    for (int step = 0; step < 120; step++) {
        do_something(&random, step);
        rig_wait(1000);
        struct envelopes log = state_log();
        for (int repeats = 0; repeats < 5; repeats++) {
            envelopes_append(&arena, &log, log.items[random_below(&random, (int32_t)log.count)]);
        }
        log = compact(log);
        add_topic(&log, MOVES);
        assert_as_in_redis(read_log(log, &random));
        arena_free(&arena);
    }
    assert_true(compact(state_log()).count <= 2);
}

static void a_burst_is_published_at_a_bounded_rate_and_then_in_full(void **state)
{
    (void)state;
    enum {
        CLAIMS = 300
    };
    struct random random = {1};
    rig_start("a/1", "A . .");
    rig_receipt("R1", "AA");
    for (int i = 0; i < CLAIMS; i++) {
        confirm(rig_open(0), "CLAIMED");
    }
    assert_true(rig_message_count(PARTS) / 2 < CLAIMS / 3);
    struct open_moves *behind = read_log(compact(state_log()), &random);
    assert_true(open_moves_needs(behind).history_ms > SINCE_EVER);
    open_moves_destroy(behind);

    rig_wait(1000);
    assert_as_in_redis(read_log(compact(state_log()), &random));
    size_t published = rig_message_count(ZONES);
    rig_wait(60000);
    assert_int_equal(rig_message_count(ZONES), published);
}

static void a_state_without_all_its_parts_replaces_nothing(void **state)
{
    (void)state;
    enum {
        BOXES = 2000
    };
    struct random random = {1};
    char *sketch = arena_alloc(&arena, BOXES + 1, 2);
    for (size_t cell = 0; cell < BOXES; cell++) {
        memcpy(sketch + 2 * cell, " .", sizeof " .");
    }
    rig_start("a/1", sketch + 1);
    rig_send(RESLOT__TOPIC__TOPIC_RECEIPTS, "'receipt_id':'R1','lines':[{'brand':'A','boxes':%d}]",
             BOXES);
    struct envelopes log = compact(state_log());
    assert_true(log.count > 2);
    const Reslot__Envelope *last_part = log.items[--log.count];
    struct open_moves *moves = read_log(log, &random);
    assert_true(open_moves_needs(moves).parts_ms != 0);
    open_moves_take(moves, last_part);
    assert_string_equal(open_moves_next(moves, NULL)->move_id, rig_open(0)->move_id);
    assert_as_in_redis(moves);
}

static void a_cancellation_is_in_the_state_and_a_stop_closes_every_move(void **state)
{
    (void)state;
    struct random random = {1};
    rig_start("a/1", "A . . .");
    rig_receipt("R1", "AA");
    const char *missing = arena_copy_text(&arena, rig_open(0)->move_id);
    struct open_moves *moves = read_log(state_log(), &random);
    size_t seen = rig_message_count(PARTS);
    rig_confirm(rig_open(0), "BOX_MISSING");
    open_moves_take(moves, rig_message(PARTS, seen));
    assert_true(open_moves_is_cancelled(moves, missing));
    assert_int_equal(open_moves_count(moves), 1);
    open_moves_destroy(moves);

    for (int is_removed = 0; is_removed < 2; is_removed++) {
        struct envelopes log = state_log();
        Stored__Head head = rig_zone()->head;
        state_close(&arena, &log, "a/1", &head, is_removed ? NULL : "lost");
        log = compact(log);
        assert_int_equal(log.count, 1);
        add_topic(&log, MOVES);
        moves = read_log(log, &random);
        assert_int_equal(open_moves_count(moves), 0);
        assert_int_equal(open_moves_has_zone(moves), !is_removed);
        assert_int_equal(open_moves_stopped(moves) == NULL, is_removed);
        open_moves_destroy(moves);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(the_state_is_right_whatever_is_repeated_or_lost, stop),
        cmocka_unit_test_teardown(a_burst_is_published_at_a_bounded_rate_and_then_in_full, stop),
        cmocka_unit_test_teardown(a_state_without_all_its_parts_replaces_nothing, stop),
        cmocka_unit_test_teardown(a_cancellation_is_in_the_state_and_a_stop_closes_every_move,
                                  stop),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
