#include "common/kafka/lanes.h"
#include "tests/unit/unit.h"

static struct arena arena;

static struct kafka_message *make(const char *key, int64_t offset, size_t bytes)
{
    struct kafka_message *message = arena_alloc(&arena, 1, sizeof *message);
    message->envelope.key = (ProtobufCBinaryData){strlen(key), (uint8_t *)key};
    message->envelope.offset = offset;
    message->original_bytes = bytes;
    return message;
}

static struct lanes *flooded(struct kafka_message **first)
{
    struct lanes *lanes = arena_alloc(&arena, 1, sizeof *lanes);
    for (int64_t offset = 0; offset < LANE_MOST_UNFINISHED; offset++) {
        *first = make("busy", offset, 1);
        assert_true(lanes_offer(lanes, *first));
    }
    return lanes;
}

static void another_key_passes_a_flood_that_keeps_its_own_order(void **state)
{
    (void)state;
    struct kafka_message *out = NULL;
    struct lanes *lanes = flooded(&out);
    assert_false(lanes_offer(lanes, make("busy", 5000, 1)));
    assert_true(lanes_offer(lanes, make("quiet", 5001, 1)));
    assert_null(lanes_take(lanes, false));
    lanes_finish(lanes, out);
    assert_false(lanes_offer(lanes, make("busy", 5002, 1)));
    assert_int_equal(lanes_take(lanes, false)->envelope.offset, 5000);
    assert_null(lanes_take(lanes, false));
    assert_int_equal(lanes_take(lanes, true)->envelope.offset, 5002);
    assert_null(lanes_take(lanes, true));
    arena_free(&arena);
}

static void what_is_set_aside_is_bounded(void **state)
{
    (void)state;
    struct kafka_message *out = NULL;
    struct lanes *lanes = flooded(&out);
    lanes_offer(lanes, make("busy", 5000, LANES_MOST_ASIDE_BYTES - 1));
    assert_false(lanes_are_full(lanes));
    lanes_offer(lanes, make("busy", 5001, 1));
    assert_true(lanes_are_full(lanes));
    lanes_take(lanes, true);
    assert_false(lanes_are_full(lanes));
    arena_free(&arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(another_key_passes_a_flood_that_keeps_its_own_order),
        cmocka_unit_test(what_is_set_aside_is_bounded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
