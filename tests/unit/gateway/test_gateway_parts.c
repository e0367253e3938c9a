#include "common/base/clock.h"
#include "services/gateway/board.h"
#include "services/gateway/outcome_cache.h"
#include "services/gateway/rate_limit.h"
#include "tests/unit/unit.h"

static struct arena arena;

static int release(void **state)
{
    (void)state;
    arena_free(&arena);
    return 0;
}

static Reslot__Envelope *message(Reslot__Topic topic, const char *key, const char *json,
                                 int64_t time_ms)
{
    Reslot__Envelope *made =
        envelope_of_bytes(&arena, topic, envelope_copy_bytes(&arena, key, strlen(key)),
                          envelope_copy_bytes(&arena, json, strlen(json)));
    made->timestamp_ms = time_ms;
    return made;
}

static void hear(struct outcome_cache *cache, int receipt, int revision, int64_t time_ms)
{
    const char *json = arena_format(
        &arena, "{\"zone\":\"A\",\"receipt_id\":\"R%d\",\"revision\":%d}", receipt, revision);
    outcome_cache_take(cache, message(RESLOT__TOPIC__TOPIC_OUTCOMES, "A", json, time_ms));
}

static void the_highest_revision_is_current_until_an_id_is_used_anew(void **state)
{
    (void)state;
    struct outcome_cache *cache = outcome_cache_create(10000);
    hear(cache, 1, 2, 1000);
    hear(cache, 1, 1, 2000);
    hear(cache, 1, 0, 1000 + DAY_MS);
    assert_int_equal(outcome_cache_find(cache, &arena, "A", "R1")->revision, 2);
    hear(cache, 1, 1, 1000 + DAY_MS);
    assert_int_equal(outcome_cache_find(cache, &arena, "A", "R1")->revision, 1);
    assert_null(outcome_cache_find(cache, &arena, "B", "R1"));
    outcome_cache_destroy(cache);
}

static void a_full_cache_drops_the_receipt_heard_of_longest_ago(void **state)
{
    (void)state;
    struct outcome_cache *cache = outcome_cache_create(1000);
    for (int receipt = 1; receipt <= 100; receipt++) {
        hear(cache, 0, receipt, 0);
        hear(cache, receipt, 1, 0);
    }
    assert_int_equal(outcome_cache_find(cache, &arena, "A", "R0")->revision, 100);
    assert_non_null(outcome_cache_find(cache, &arena, "A", "R99"));
    assert_null(outcome_cache_find(cache, &arena, "A", "R80"));
    outcome_cache_destroy(cache);
}

static void each_address_has_a_burst_and_then_its_rate(void **state)
{
    (void)state;
    static struct rate_limit limit = {.per_second = 10};
    int64_t now_ns = 1000000000;
    for (int i = 0; i < 10 * RATE_BURST_SECONDS; i++) {
        assert_true(rate_limit_admits(&limit, "192.0.2.1", now_ns));
    }
    assert_false(rate_limit_admits(&limit, "192.0.2.1", now_ns));
    assert_true(rate_limit_admits(&limit, "192.0.2.2", now_ns));
    assert_true(rate_limit_admits(&limit, "192.0.2.1", now_ns + 100000000));
    assert_false(rate_limit_admits(&limit, "192.0.2.1", now_ns + 100000000));
}

static void keep(void *kept, const char *json)
{
    *(const char **)kept = arena_copy_text(&arena, json);
}

static const char *show(struct board *board)
{
    const char *json = NULL;
    board_show(board, "A", (struct move_filter){.limit = 10}, keep, &json);
    return json;
}

static void a_stop_is_news_and_a_mistyped_name_is_no_zone(void **state)
{
    (void)state;
    struct board *board = board_create();
    assert_int_equal(board_needs(board).history_ms, SINCE_EVER);
    board_take(board, message(RESLOT__TOPIC__TOPIC_ZONES, "5/0/A", "{\"revision\":5}", 5));
    board_take(board, message(RESLOT__TOPIC__TOPIC_CONFIRMATIONS, "",
                              "{\"zone\":\"typo\",\"move_id\":\"m\",\"result\":1}", 5));
    assert_int_equal(board_needs(board).history_ms, 0);
    assert_contains(show(board), "\"cursor\":\"0-0\",\"stopped\":null");

    board_take(board, message(RESLOT__TOPIC__TOPIC_ZONES, "6/0/A",
                              "{\"revision\":6,\"stopped\":\"lost\"}", 6));
    board_wait(board, "A", "0-0", DAY_MS);
    board_forget(board, 100);
    assert_contains(show(board), "\"stopped\":\"lost\"");
    assert_true(board_has_zone(board, "A"));
    assert_false(board_has_zone(board, "typo"));
    board_destroy(board);
}

static void only_the_latest_refusals_are_kept_and_each_once(void **state)
{
    (void)state;
    struct board *board = board_create();
    for (int i = 0; i < 2 * (BOARD_MOST_REFUSALS + 1); i++) {
        const char *pick = arena_format(&arena, "{\"pick_id\":\"P%d\"}", i / 2);
        board_take(board, envelope_dead_letter(&arena, "x.y",
                                               message(RESLOT__TOPIC__TOPIC_PICKS, "", pick, 7),
                                               "A", "why"));
    }
    assert_contains(show(board),
                    "[{\"pick_id\":\"P1\",\"cause\":\"why\",\"sent_ms\":7},{\"pick_id\":\"P2\"");
    board_destroy(board);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_highest_revision_is_current_until_an_id_is_used_anew),
        cmocka_unit_test(a_full_cache_drops_the_receipt_heard_of_longest_ago),
        cmocka_unit_test(each_address_has_a_burst_and_then_its_rate),
        cmocka_unit_test(a_stop_is_news_and_a_mistyped_name_is_no_zone),
        cmocka_unit_test(only_the_latest_refusals_are_kept_and_each_once),
    };
    return cmocka_run_group_tests(tests, NULL, release);
}
