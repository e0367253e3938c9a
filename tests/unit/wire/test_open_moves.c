#include "common/base/random.h"
#include "common/wire/open_moves.h"
#include "tests/unit/unit.h"

#define MOVES RESLOT__TOPIC__TOPIC_MOVES
#define CONFIRMATIONS RESLOT__TOPIC__TOPIC_CONFIRMATIONS
#define MOVE(id, more) "{\"move_id\":\"" id "\",\"zone\":\"A\",\"action\":\"PUTAWAY\"" more "}"
#define RESULT(id, zone, result)                                                                   \
    "{\"move_id\":\"" id "\",\"zone\":\"" zone "\",\"device_id\":\"d\",\"result\":\"" result "\"}"

static void take(struct open_moves *moves, Reslot__Topic topic, const char *json, int64_t time_ms)
{
    Reslot__Envelope message = RESLOT__ENVELOPE__INIT;
    message.topic = topic;
    message.value = (ProtobufCBinaryData){strlen(json), (uint8_t *)json};
    message.timestamp_ms = time_ms;
    open_moves_take(moves, &message);
}

static void the_order_and_repeats_of_messages_do_not_matter(void **state)
{
    (void)state;
    struct sent {
        Reslot__Topic topic;
        const char *json;
        int64_t time_ms;
    } history[] = {
        {MOVES, MOVE("claimed", ",\"revision\":1"), 0},
        {CONFIRMATIONS, RESULT("claimed", "A", "CLAIMED"), 0},
        {MOVES, MOVE("claimed", ",\"revision\":2,\"assignee\":\"d\""), 0},
        {MOVES, MOVE("done", ",\"revision\":1"), 0},
        {CONFIRMATIONS, RESULT("done", "A", "DONE"), 0},
        {MOVES, MOVE("done", ",\"revision\":2"), 0},
        {MOVES, MOVE("missing", ""), 0},
        {CONFIRMATIONS, RESULT("missing", "A", "BOX_MISSING"), 0},
        {MOVES, MOVE("cancelled", ",\"cancelled\":true"), 0},
        {MOVES, MOVE("cancelled", ",\"revision\":9"), 0},
        {MOVES, MOVE("plain", ""), 0},
        {CONFIRMATIONS, RESULT("plain", "B", "DONE"), 0},
        {CONFIRMATIONS, RESULT("plain", "A", "RESULT_UNSPECIFIED"), 0},
        {MOVES, "{\"move_id\":\"elsewhere\",\"zone\":\"B\",\"action\":\"PUTAWAY\"}", 0},
        {MOVES, MOVE("escape", ",\"brand\":\"\\u001b[2J\""), 0},
        {MOVES, "rubbish", 0},
        {MOVES, MOVE("refused", ",\"revision\":1"), 0},
        {CONFIRMATIONS, RESULT("refused", "A", "DONE"), 50},
        {MOVES, MOVE("refused", ",\"revision\":2,\"refused_ms\":\"50\""), 0},
        {CONFIRMATIONS, RESULT("mended", "A", "DONE"), 50},
        {MOVES, MOVE("mended", ",\"revision\":2,\"refused_ms\":\"50\""), 0},
        {CONFIRMATIONS, RESULT("mended", "A", "DONE"), 51},
    };
    struct random random = {1};
    for (int round = 0; round < 200; round++) {
        struct open_moves *moves = open_moves_create("A");
        for (int32_t left = (int32_t)COUNT_OF(history); left > 0; left--) {
            int32_t at = random_below(&random, left);
            struct sent next = history[at];
            history[at] = history[left - 1];
            history[left - 1] = next;
            take(moves, next.topic, next.json, next.time_ms);
            next = history[random_below(&random, (int32_t)COUNT_OF(history))];
            take(moves, next.topic, next.json, next.time_ms);
        }
        assert_int_equal(open_moves_count(moves), 3);
        assert_int_equal(open_moves_find(moves, "refused")->revision, 2);
        assert_string_equal(open_moves_find(moves, "claimed")->assignee, "d");
        assert_non_null(open_moves_find(moves, "plain"));
        assert_true(open_moves_is_cancelled(moves, "cancelled"));
        assert_false(open_moves_is_cancelled(moves, "done"));
        open_moves_destroy(moves);
    }
}

static void moves_keep_the_order_of_their_first_announcements(void **state)
{
    (void)state;
    struct open_moves *moves = open_moves_create("A");
    take(moves, MOVES, MOVE("3", ""), 0);
    take(moves, MOVES, MOVE("1", ""), 0);
    take(moves, MOVES, MOVE("2", ""), 0);
    take(moves, MOVES, MOVE("3", ",\"revision\":2"), 0);
    take(moves, CONFIRMATIONS, RESULT("1", "A", "DONE"), 0);
    const Reslot__Move *move = open_moves_next(moves, NULL);
    assert_string_equal(move->move_id, "3");
    move = open_moves_next(moves, move);
    assert_string_equal(move->move_id, "2");
    assert_null(open_moves_next(moves, move));
    open_moves_destroy(moves);
}

static void only_old_closed_moves_are_forgotten(void **state)
{
    (void)state;
    struct open_moves *moves = open_moves_create("A");
    take(moves, MOVES, MOVE("open", ""), 10);
    take(moves, MOVES, MOVE("old", ",\"cancelled\":true"), 10);
    take(moves, MOVES, MOVE("new", ",\"cancelled\":true"), 30);
    open_moves_forget(moves, 20);
    assert_non_null(open_moves_find(moves, "open"));
    assert_false(open_moves_is_cancelled(moves, "old"));
    assert_true(open_moves_is_cancelled(moves, "new"));
    open_moves_destroy(moves);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_order_and_repeats_of_messages_do_not_matter),
        cmocka_unit_test(moves_keep_the_order_of_their_first_announcements),
        cmocka_unit_test(only_old_closed_moves_are_forgotten),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
