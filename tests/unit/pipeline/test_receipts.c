#include "tests/unit/pipeline/rig.h"

#define RECEIPTS RESLOT__TOPIC__TOPIC_RECEIPTS

static void a_move_is_published_when_its_cells_are_ready(void **state)
{
    (void)state;
    rig_start("Z", "AABB.");
    rig_receipt("R1", "A");
    assert_string_equal(rig_status("R1"), "PLANNED");
    assert_int_equal(rig_open_count(), 1);
    assert_string_equal(rig_open(0)->from, "3");
    assert_string_equal(rig_open(0)->to, "5");
    assert_int_equal(rig_finish(), 2);
    assert_string_equal(rig_shelf(), "AAABB");
    assert_string_equal(rig_status("R1"), "STORED");
}

static void one_box_id_under_two_receipts_is_placed_once(void **state)
{
    (void)state;
    rig_start("Z", "A...");
    rig_receipt_of_box("R1", "007");
    rig_receipt_of_box("R2", "007");
    assert_string_equal(rig_status("R2"), "REJECTED");
    assert_contains(rig_outcome("R2")->reason, "box \"007\" already came with receipt \"R1\"");
    assert_int_equal(rig_finish(), 1);
    rig_receipt_of_box("R3", "007");
    assert_contains(rig_outcome("R3")->reason, "box \"007\" is already in cell \"2\"");
    assert_string_equal(rig_shelf(), "AA..");
    assert_int_equal(rig_dead_letters(), 2);
}

static void two_receipts_before_any_confirmation_get_different_cells(void **state)
{
    (void)state;
    rig_start("Z", "A...");
    rig_receipt("R1", "A");
    rig_receipt("R2", "A");
    assert_int_equal(rig_open_count(), 2);
    assert_string_not_equal(rig_open(0)->to, rig_open(1)->to);
}

static void seven_of_ten_moves_remain_after_a_restart(void **state)
{
    (void)state;
    rig_start("Z", "A..........");
    rig_receipt("R1", "AAAAAAAAAA");
    for (int i = 0; i < 3; i++) {
        rig_confirm(rig_open(0), "DONE");
    }
    rig_restart();
    assert_int_equal(rig_open_count(), 7);
    assert_int_equal(rig_zone()->open.count, 7);
    assert_int_equal(rig_finish(), 7);
    assert_int_equal(rig_outcome("R1")->boxes_stored, 10);
    assert_int_equal(rig_dead_letters(), 0);
}

static void bad_counts_name_their_line(void **state)
{
    (void)state;
    rig_start("Z", "A....");
    static const char *const counts[] = {"-2", "0", "1.5"};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        rig_send(RECEIPTS,
                 "'receipt_id': 'R1', 'lines': [{'brand': 'A', 'boxes': 1}, "
                 "{'brand': 'A', 'boxes': %s}]",
                 counts[i]);
        assert_int_equal(rig_dead_letters(), i + 1);
        assert_contains(rig_cause(), "lines[2].boxes");
    }
    assert_int_equal(rig_open_count(), 0);
}

static void lines_of_one_brand_are_added_up_however_they_are_written(void **state)
{
    (void)state;
    rig_start("Z", "A.....");
    rig_send(RECEIPTS, "'receipt_id': 'R1', 'lines': [{'brand': 'A', 'boxes': 2.0}, "
                       "{'brand': ' a', 'boxes': '2'}]");
    assert_int_equal(rig_finish(), 4);
    assert_string_equal(rig_shelf(), "AAAAA.");
}

static void a_repeat_counts_once_and_a_reused_id_is_refused(void **state)
{
    (void)state;
    rig_start("Z", "A....");
    rig_receipt("R1", "A");
    rig_receipt("R1", "A");
    assert_int_equal(rig_finish(), 1);
    rig_receipt("R1", "A");
    assert_int_equal(rig_dead_letters(), 0);
    rig_receipt("R1", "AA");
    assert_contains(rig_cause(), "already used in this zone, with other content");
    assert_int_equal(rig_open_count(), 0);
    assert_string_equal(rig_status("R1"), "STORED");
}

static void waiting_receipts_wake_oldest_first(void **state)
{
    (void)state;
    rig_start("Z", "AAAA.");
    rig_receipt("old", "AA");
    rig_receipt("young", "AA");
    assert_string_equal(rig_status("old"), "WAITING");
    assert_contains(rig_outcome("old")->reason, "2 boxes to put away, and only 1 free cell");
    rig_receipt("small", "A");
    assert_string_equal(rig_status("small"), "PLANNED");
    rig_pick("P1", 1);
    assert_string_equal(rig_status("old"), "WAITING");
    rig_pick("P2", 2);
    assert_string_equal(rig_status("old"), "PLANNED");
    assert_string_equal(rig_status("young"), "WAITING");
}

static void receipts_within_the_batch_window_share_a_plan(void **state)
{
    (void)state;
    rig_start("Z", "A..B");
    rig_planner_settings()->batch_window_ms = 200;
    rig_receipt("R1", "A");
    rig_receipt("R2", "B");
    assert_int_equal(rig_open_count(), 0);
    rig_wait(200);
    assert_int_equal(rig_open_count(), 2);
    assert_string_equal(rig_outcome("R1")->plan_id, rig_outcome("R2")->plan_id);
}

static void a_cancellation_withdraws_what_is_not_put_away(void **state)
{
    (void)state;
    rig_start("Z", "A...");
    rig_receipt("R1", "AAA");
    rig_receipt("R2", "A");
    rig_confirm(rig_open(0), "DONE");
    rig_cancel("R1");
    assert_string_equal(rig_status("R1"), "CANCELLED");
    assert_int_equal(rig_outcome("R1")->boxes_stored, 1);
    assert_int_equal(rig_finish(), 1);
    assert_string_equal(rig_status("R2"), "STORED");
    rig_cancel("R1");
    assert_int_equal(rig_dead_letters(), 0);
    rig_cancel("R2");
    assert_string_equal(rig_status("R2"), "CANCELLED");
    assert_string_equal(rig_outcome("R2")->reason, "cancelled with 1 of 1 box put away");
    assert_int_equal(rig_dead_letters(), 0);
}

static void an_id_is_remembered_for_the_window_and_while_its_receipt_is_unfinished(void **state)
{
    (void)state;
    rig_start("Z", "AAAAA...");
    rig_receipt("stored", "A");
    rig_finish();
    rig_receipt("waits", "BBBBBBBB");
    rig_wait(RIG_REMEMBER_MS - 1000);
    rig_pick("P1", 1);
    rig_receipt("stored", "A");
    assert_int_equal(rig_open_count(), 0);
    rig_wait(2000);
    rig_pick("P2", 2);
    assert_int_equal(keyspace_find(&rig_redis()->keyspace, "test:{Z}:memos")->count, 2);
    rig_receipt("waits", "BBBBBBBB");
    rig_receipt("stored", "A");
    assert_int_equal(rig_open_count(), 1);
    assert_int_equal(rig_zone()->unplanned_boxes, 8);
}

static void a_repeat_in_another_order_or_case_is_the_same_receipt(void **state)
{
    (void)state;
    rig_start("Z", "A...B");
    rig_receipt("R1", "ABA");
    rig_receipt("R1", "baa");
    assert_int_equal(rig_dead_letters(), 0);
    rig_receipt("R1", "ABB");
    assert_contains(rig_cause(), "with other content");
    assert_int_equal(rig_finish(), 3);
}

static void a_very_large_plan_opens_whole_with_no_further_input(void **state)
{
    (void)state;
    static char sketch[12001];
    memset(sketch, '.', sizeof sketch - 1);
    rig_start("Z", sketch);
    rig_send(RECEIPTS, "'receipt_id': 'R1', 'lines': [{'brand': 'A', 'boxes': 12000}]");
    assert_int_equal(rig_open_count(), 12000);
    assert_true(rig_metric(RIG_EXECUTOR, METRIC_COMMITS) >= 2);
    assert_false(rig_zone()->head.has_more_to_open);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG_TEST(a_very_large_plan_opens_whole_with_no_further_input),
        RIG_TEST(a_repeat_in_another_order_or_case_is_the_same_receipt),
        RIG_TEST(a_move_is_published_when_its_cells_are_ready),
        RIG_TEST(one_box_id_under_two_receipts_is_placed_once),
        RIG_TEST(two_receipts_before_any_confirmation_get_different_cells),
        RIG_TEST(seven_of_ten_moves_remain_after_a_restart),
        RIG_TEST(bad_counts_name_their_line),
        RIG_TEST(lines_of_one_brand_are_added_up_however_they_are_written),
        RIG_TEST(a_repeat_counts_once_and_a_reused_id_is_refused),
        RIG_TEST(waiting_receipts_wake_oldest_first),
        RIG_TEST(receipts_within_the_batch_window_share_a_plan),
        RIG_TEST(a_cancellation_withdraws_what_is_not_put_away),
        RIG_TEST(an_id_is_remembered_for_the_window_and_while_its_receipt_is_unfinished),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
