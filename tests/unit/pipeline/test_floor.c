#include "common/zone/operations.h"
#include "tests/unit/pipeline/rig.h"
#include "tests/unit/shelf/sketch.h"

static void claim(const Reslot__Move *move, const char *device)
{
    rig_send(RESLOT__TOPIC__TOPIC_CONFIRMATIONS,
             "'move_id': '%s', 'result': 'CLAIMED', 'device_id': '%s'", move->move_id, device);
}

static bool block(void *cell, struct change *change, struct error *error)
{
    (void)error;
    return zone_block(change, *(int32_t *)cell - 1, true);
}

static bool tidy(void *packed, struct change *change, struct error *error)
{
    (void)error;
    zone_tidy(change, *(bool *)packed);
    return true;
}

static struct shelf with_id(const char *sketch, int cell, const char *box_id)
{
    struct shelf shelf = shelf_from_sketch(sketch);
    shelf.cells[cell - 1].box_id = memory_copy_text(box_id);
    return shelf;
}

static void the_next_plan_starts_from_where_a_box_really_is(void **state)
{
    (void)state;
    rig_start("Z", "A...B");
    rig_receipt("R1", "A");
    rig_done_in(rig_open(0), 3);
    assert_string_equal(rig_shelf(), "A.A.B");
    rig_receipt("R2", "AA");
    assert_int_equal(rig_finish(), 2);
    assert_string_equal(rig_shelf(), "AAAAB");
}

static void one_of_two_devices_gets_a_move_and_it_counts_once(void **state)
{
    (void)state;
    rig_start("Z", "A..");
    rig_receipt("R1", "A");
    const Reslot__Move *move = rig_open(0);
    claim(move, "first");
    claim(move, "second");
    assert_string_equal(rig_open(0)->assignee, "first");
    rig_confirm(move, "DONE");
    rig_done_in(move, 3);
    assert_string_equal(rig_shelf(), "AA.");
    assert_int_equal(rig_outcome("R1")->boxes_stored, 1);
}

static void a_claim_lapses_unless_it_is_renewed(void **state)
{
    (void)state;
    rig_start("Z", "A.");
    rig_receipt("R1", "A");
    claim(rig_open(0), "first");
    rig_wait(RIG_CLAIM_MS - 1000);
    claim(rig_open(0), "first");
    rig_wait(RIG_CLAIM_MS - 1000);
    assert_string_equal(rig_open(0)->assignee, "first");
    rig_wait(1000);
    assert_string_equal(rig_open(0)->assignee, "");
    claim(rig_open(0), "second");
    assert_string_equal(rig_open(0)->assignee, "second");
}

static void an_overdue_move_is_announced_again_and_again(void **state)
{
    (void)state;
    rig_start("Z", "A.");
    rig_receipt("R1", "A");
    rig_wait(RIG_OVERDUE_MS - 1000);
    assert_int_equal(rig_zone()->head.overdue_moves, 0);
    rig_wait(1000);
    assert_int_equal(rig_zone()->head.overdue_moves, 1);
    rig_wait(RIG_OVERDUE_MS);
    assert_int_equal(rig_open(0)->revision, 3);
    rig_finish();
    assert_int_equal(rig_zone()->head.overdue_moves, 0);
}

static void a_blocked_cell_sends_the_box_elsewhere(void **state)
{
    (void)state;
    rig_start("Z", "A..");
    rig_receipt("R1", "A");
    rig_confirm(rig_open(0), "CELL_BLOCKED");
    assert_int_equal(rig_finish(), 1);
    assert_string_equal(rig_shelf(), "A#A");
}

static void a_cell_is_blocked_even_if_the_box_was_picked_meanwhile(void **state)
{
    (void)state;
    rig_start("Z", "A.");
    rig_receipt_of_box("R1", "007");
    const Reslot__Move *move = rig_open(0);
    rig_pick_box("P1", "007");
    rig_confirm(move, "CELL_BLOCKED");
    assert_string_equal(rig_shelf(), "A#");
}

static void a_receipt_does_not_wait_for_a_missing_box(void **state)
{
    (void)state;
    rig_start("Z", "A.");
    rig_receipt("R1", "A");
    const Reslot__Move *move = rig_open(0);
    rig_edit(block, &(int32_t){2});
    assert_string_equal(rig_status("R1"), "WAITING");
    rig_confirm(move, "BOX_MISSING");
    assert_string_equal(rig_status("R1"), "STORED");
    assert_string_equal(rig_outcome("R1")->reason, "1 of 1 box went missing");
}

static void a_late_done_counts_until_its_move_is_forgotten(void **state)
{
    (void)state;
    rig_start("Z", "A..");
    rig_receipt("R1", "AA");
    const Reslot__Move *moves[] = {rig_open(0), rig_open(1)};
    rig_send(RESLOT__TOPIC__TOPIC_RECEIPTS, "'receipt_id': 'R1', 'cancelled': true");
    assert_int_equal(rig_open_count(), 0);
    rig_confirm(moves[0], "DONE");
    assert_string_equal(rig_shelf(), "AA.");
    assert_string_equal(rig_outcome("R1")->reason, "cancelled with 1 of 2 boxes put away");
    assert_int_equal(rig_outcome("R1")->boxes_stored, 1);
    assert_int_equal(rig_zone()->receipts.count, 0);
    rig_wait(RIG_KEEP_CANCELLED_MS);
    assert_null(rig_zone()->records);
    rig_confirm(moves[1], "DONE");
    assert_contains(rig_cause(), "too old to tell");
    assert_string_equal(rig_shelf(), "AA.");
}

static void nothing_runs_out_until_the_backlog_is_read(void **state)
{
    (void)state;
    rig_start("Z", "A....");
    rig_receipt("R1", "AA");
    const Reslot__Move *late = rig_open(0);
    rig_cancel("R1");
    rig_receipt("R2", "B");
    rig_set_backlog(true);
    rig_wait(RIG_KEEP_CANCELLED_MS);
    rig_confirm(late, "DONE");
    assert_int_equal(rig_outcome("R1")->boxes_stored, 1);
    assert_int_equal(rig_zone()->overdue_moves, 0);
    assert_int_not_equal(rig_zone()->cancelled.count, 0);

    rig_set_backlog(false);
    rig_wait(RIG_KEEP_CANCELLED_MS);
    assert_int_equal(rig_zone()->overdue_moves, 1);
    assert_int_equal(rig_zone()->cancelled.count, 0);
}

static void a_done_into_a_taken_cell_is_deferred_then_refused_and_can_be_replayed(void **state)
{
    (void)state;
    rig_start("Z", "AA.");
    rig_receipt("R1", "A");
    rig_done_in(rig_open(0), 1);
    assert_int_equal(rig_open_count(), 0);
    rig_wait(RIG_HOLD_MS);
    assert_contains(rig_cause(), "ended in cell \"1\", which holds another box");
    assert_int_equal(rig_open_count(), 1);
    rig_pick("P1", 1);
    rig_replay();
    assert_string_equal(rig_shelf(), "AA.");
    assert_string_equal(rig_status("R1"), "STORED");
}

static void a_count_removes_a_box_from_a_full_zone(void **state)
{
    (void)state;
    rig_start("Z", "AABB");
    rig_receipt("R1", "B");
    rig_count(shelf_from_sketch("AAB."));
    assert_int_equal(rig_finish(), 1);
    assert_string_equal(rig_shelf(), "AABB");
    assert_string_equal(rig_status("R1"), "STORED");
}

static void a_count_that_moves_an_id_keeps_the_box_in_its_old_cell(void **state)
{
    (void)state;
    rig_start("Z", "...");
    rig_count(with_id("A..", 1, "007"));
    rig_count(with_id("AA.", 2, "007"));
    assert_string_equal(rig_shelf(), "AA.");
    assert_string_equal(zone_box(rig_zone(), 0).id, "");
    assert_string_equal(zone_box(rig_zone(), 1).id, "007");
}

static void a_count_confirms_a_move_and_takes_it_off_the_scanners(void **state)
{
    (void)state;
    rig_start("Z", "A.");
    rig_receipt("R1", "A");
    const Reslot__Move *move = rig_open(0);
    rig_count(shelf_from_sketch("AA"));
    assert_int_equal(rig_outcome("R1")->boxes_stored, 1);
    assert_int_equal(rig_open_count(), 0);
    rig_confirm(move, "DONE");
    assert_int_equal(rig_dead_letters(), 0);
}

static void a_count_confirms_no_move_whose_box_is_still_in_its_old_cell(void **state)
{
    (void)state;
    rig_start("Z", "AABB.");
    rig_receipt("R1", "A");
    const Reslot__Move *move = rig_open(0);
    rig_count(shelf_from_sketch("AABBB"));
    rig_pick("P1", 5);
    rig_confirm(move, "DONE");
    assert_string_equal(rig_shelf(), "AA.BB");
}

static void a_move_that_a_count_confirmed_is_not_ignored_if_it_is_done_later(void **state)
{
    (void)state;
    rig_start("Z", "AABB.");
    rig_receipt("R1", "A");
    const Reslot__Move *move = rig_open(0);
    rig_count(shelf_from_sketch("AA.BB"));
    rig_count(shelf_from_sketch("AABB."));
    rig_confirm(move, "DONE");
    assert_contains(rig_cause(), "count the cells concerned");
}

static void a_box_that_was_put_back_is_not_lost_to_an_earlier_report(void **state)
{
    (void)state;
    rig_start("Z", "AABB..");
    rig_receipt("R1", "A");
    const Reslot__Move *aboard = rig_open(0);
    assert_string_equal(aboard->from, "3");
    rig_edit(block, &(int32_t){5});
    const Reslot__Move *again = rig_open(0);
    assert_string_equal(again->from, "3");
    assert_string_not_equal(again->move_id, aboard->move_id);
    rig_done_in(aboard, 3);
    rig_wait(-1000); /* the report was sent first, and is overtaken */
    rig_confirm(again, "BOX_MISSING");
    assert_int_equal(rig_zone()->head.free_cells, 1);
    rig_finish();
    assert_string_equal(rig_status("R1"), "STORED");
    assert_int_equal(rig_zone()->head.free_cells, 0);
    assert_int_equal(rig_dead_letters(), 0);
}

static void tidying_a_full_shelf_goes_through_the_cart(void **state)
{
    (void)state;
    rig_start("Z", "ABAB");
    rig_edit(tidy, &(bool){false});
    assert_int_equal(rig_open_count(), 1);
    assert_int_equal(rig_open(0)->action, RESLOT__MOVE__ACTION__LIFT);
    assert_int_equal(rig_finish(), 3);
    assert_contains("AABB BBAA", rig_shelf());
}

static void only_a_packed_tidy_closes_holes(void **state)
{
    (void)state;
    rig_start("Z", "AA.A");
    rig_edit(tidy, &(bool){false});
    assert_int_equal(rig_finish(), 0);
    rig_edit(tidy, &(bool){true});
    assert_int_equal(rig_finish(), 1);
    assert_contains(rig_shelf(), "AAA");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG_TEST(the_next_plan_starts_from_where_a_box_really_is),
        RIG_TEST(one_of_two_devices_gets_a_move_and_it_counts_once),
        RIG_TEST(a_claim_lapses_unless_it_is_renewed),
        RIG_TEST(an_overdue_move_is_announced_again_and_again),
        RIG_TEST(a_blocked_cell_sends_the_box_elsewhere),
        RIG_TEST(a_cell_is_blocked_even_if_the_box_was_picked_meanwhile),
        RIG_TEST(a_receipt_does_not_wait_for_a_missing_box),
        RIG_TEST(a_late_done_counts_until_its_move_is_forgotten),
        RIG_TEST(nothing_runs_out_until_the_backlog_is_read),
        RIG_TEST(a_done_into_a_taken_cell_is_deferred_then_refused_and_can_be_replayed),
        RIG_TEST(a_count_removes_a_box_from_a_full_zone),
        RIG_TEST(a_count_that_moves_an_id_keeps_the_box_in_its_old_cell),
        RIG_TEST(a_count_confirms_a_move_and_takes_it_off_the_scanners),
        RIG_TEST(a_count_confirms_no_move_whose_box_is_still_in_its_old_cell),
        RIG_TEST(a_move_that_a_count_confirmed_is_not_ignored_if_it_is_done_later),
        RIG_TEST(a_box_that_was_put_back_is_not_lost_to_an_earlier_report),
        RIG_TEST(tidying_a_full_shelf_goes_through_the_cart),
        RIG_TEST(only_a_packed_tidy_closes_holes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
