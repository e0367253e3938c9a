#include "tests/unit/pipeline/rig.h"
#include "tests/unit/shelf/sketch.h"

static void a_pick_counts_once_and_costs_no_move(void **state)
{
    (void)state;
    rig_start("Z", "AAA.");
    rig_pick("P1", 2);
    assert_string_equal(rig_shelf(), "A.A.");
    assert_int_equal(rig_message_count(RESLOT__TOPIC__TOPIC_MOVES), 0);
    rig_receipt("R1", "AA");
    rig_finish();
    rig_pick("P1", 2);
    assert_string_equal(rig_shelf(), "AAAA");
    assert_int_equal(rig_dead_letters(), 0);
}

static void picks_do_not_rebuild_the_solver(void **state)
{
    (void)state;
    rig_start("Z", "AAABBB.");
    for (int cell = 1; cell <= 6; cell++) {
        rig_receipt((char[]){'R', (char)('0' + cell), '\0'}, "B");
        rig_finish();
        rig_pick((char[]){'P', (char)('0' + cell), '\0'}, cell);
    }
    assert_int_equal(rig_dead_letters(), 0);
    assert_int_equal(rig_metric(RIG_PLANNER, METRIC_PLANS), 6);
    assert_int_equal(rig_metric(RIG_PLANNER, METRIC_SOLVER_BUILDS), 1);
}

static void a_pick_of_a_moving_box_cancels_its_move_and_frees_the_next(void **state)
{
    (void)state;
    rig_start("Z", "AABB.");
    rig_receipt("R1", "A");
    rig_pick("P1", 3);
    assert_int_equal(rig_open_count(), 1);
    assert_int_equal(rig_open(0)->action, RESLOT__MOVE__ACTION__PUTAWAY);
    rig_finish();
    assert_string_equal(rig_shelf(), "AAAB.");
}

static void a_pick_waits_for_the_confirmation_that_it_overtook(void **state)
{
    (void)state;
    rig_start("Z", "A.");
    rig_receipt("R1", "A");
    rig_pick("P1", 2);
    rig_wait(3 * (int64_t)RIG_HOLD_MS);
    assert_int_equal(rig_zone()->deferred.count, 1);
    rig_finish();
    assert_string_equal(rig_shelf(), "A.");
    assert_int_equal(rig_zone()->deferred.count, 0);
    assert_string_equal(rig_status("R1"), "STORED");
    assert_int_equal(rig_dead_letters(), 0);
}

static void a_pick_sent_long_before_the_box_came_does_not_take_it(void **state)
{
    (void)state;
    rig_start("Z", "A.");
    rig_receipt("R1", "A");
    rig_pick("P1", 2);
    rig_wait(61000);
    rig_finish();
    assert_string_equal(rig_shelf(), "AA");
    assert_contains(rig_cause(), "sent over a minute before a box was confirmed in cell \"2\"");
}

static void a_pick_by_id_overtakes_without_waiting(void **state)
{
    (void)state;
    rig_start("Z", "A.");
    rig_receipt_of_box("R1", "007");
    const Reslot__Move *move = rig_open(0);
    rig_pick_box("P1", "007");
    assert_string_equal(rig_status("R1"), "STORED");
    rig_confirm(move, "DONE");
    assert_string_equal(rig_shelf(), "A.");
    assert_int_equal(rig_dead_letters(), 0);
}

static void a_deferred_pick_expires_and_only_a_replay_applies_it(void **state)
{
    (void)state;
    rig_start("Z", "A..");
    rig_receipt("R1", "A");
    rig_pick("P1", 3);
    assert_int_equal(rig_dead_letters(), 0);
    rig_wait(RIG_HOLD_MS);
    assert_contains(rig_cause(), "cell \"3\" holds no box to pick");
    rig_done_in(rig_open(0), 3);
    rig_restart();
    assert_string_equal(rig_shelf(), "A.A");
    rig_replay();
    assert_string_equal(rig_shelf(), "A..");
}

static void a_late_pick_explains_a_missing_box_and_takes_no_other(void **state)
{
    (void)state;
    rig_start("Z", "AABB.");
    rig_receipt("R1", "A");
    rig_confirm(rig_open(0), "BOX_MISSING");
    rig_pick("P1", 3);
    rig_wait(RIG_HOLD_MS);
    rig_finish();
    assert_string_equal(rig_shelf(), "AAAB.");
    assert_int_equal(rig_dead_letters(), 0);
}

static void picks_of_nothing_are_dead_letters(void **state)
{
    (void)state;
    rig_start("Z", "A.");
    rig_pick("P1", 2);
    assert_contains(rig_cause(), "cell \"2\" holds no box to pick");
    rig_pick("P2", 3);
    assert_contains(rig_cause(), "zone \"Z\" has no cell \"3\"");
    rig_pick_box("P3", "007");
    assert_contains(rig_cause(), "zone \"Z\" has no box \"007\"");
    assert_string_equal(rig_shelf(), "A.");
}

static void a_pick_deferred_from_before_a_count_takes_no_later_box(void **state)
{
    (void)state;
    rig_start("Z", "A.");
    rig_receipt("R1", "A");
    rig_pick("P1", 2);
    rig_count(shelf_from_sketch("A."));
    assert_contains(rig_cause(), "cell \"2\" was counted while this waited");
    rig_finish();
    assert_string_equal(rig_shelf(), "AA");
}

static void undo(const char *pick_id)
{
    rig_send(RESLOT__TOPIC__TOPIC_PICKS, "'pick_id': '%s', 'cancelled': true", pick_id);
}

static void an_undone_pick_puts_its_box_back_once(void **state)
{
    (void)state;
    rig_start("Z", "A..");
    rig_receipt_of_box("R1", "007");
    rig_finish();
    rig_pick("P1", 2);
    undo("P1");
    undo("P1");
    rig_pick("P1", 2);
    rig_restart();
    assert_string_equal(rig_shelf(), "AA.");
    assert_string_equal(zone_box(rig_zone(), 1).id, "007");
    assert_int_equal(rig_open_count() + rig_dead_letters(), 0);
}

static void an_undone_pick_whose_cell_is_taken_comes_in_as_a_box(void **state)
{
    (void)state;
    rig_start("Z", "AABB.");
    rig_pick("P1", 3);
    rig_receipt("R1", "A");
    rig_finish();
    undo("P1");
    assert_int_equal(rig_open(0)->action, RESLOT__MOVE__ACTION__PUTAWAY);
    assert_string_equal(rig_open(0)->brand, "B");
    assert_int_equal(rig_finish(), 1);
    assert_string_equal(rig_shelf(), "AAABB");
}

/* No message tells whether the box in the cell is on a cart already. */
static void an_undone_pick_does_not_take_a_cell_whose_box_is_being_carried_away(void **state)
{
    (void)state;
    rig_start("Z", "AABB..");
    rig_pick("P1", 3);
    rig_count(shelf_from_sketch("AABB.."));
    rig_receipt("R1", "A");
    const Reslot__Move *aboard = rig_open(0);
    assert_string_equal(aboard->from, "3");
    undo("P1");
    rig_confirm(aboard, "DONE");
    assert_string_equal(rig_shelf(), "AA.BB.");
    assert_int_equal(rig_finish(), 2);
    assert_string_equal(rig_shelf(), "AAABBB");
    assert_int_equal(rig_dead_letters(), 0);
}

static void an_undone_pick_cancels_an_unclaimed_move_into_its_cell(void **state)
{
    (void)state;
    rig_start("Z", "AABB.");
    rig_pick("P1", 3);
    rig_receipt("R1", "A");
    undo("P1");
    assert_string_equal(rig_shelf(), "AABB.");
    assert_int_equal(rig_finish(), 2);
    assert_string_equal(rig_shelf(), "AAABB");
}

static void an_undo_that_overtakes_its_pick_or_finds_it_deferred_takes_no_box(void **state)
{
    (void)state;
    rig_start("Z", "A.");
    undo("P1");
    rig_pick("P1", 1);
    rig_receipt("R1", "A");
    rig_pick("P2", 2);
    undo("P2");
    rig_finish();
    assert_string_equal(rig_shelf(), "AA");
    assert_int_equal(rig_dead_letters(), 0);
}

static void a_pick_that_was_deferred_can_be_undone_later(void **state)
{
    (void)state;
    rig_start("Z", "A.");
    rig_receipt("R1", "A");
    rig_pick("P1", 2);
    rig_finish();
    assert_string_equal(rig_shelf(), "A.");
    undo("P1");
    assert_string_equal(rig_shelf(), "AA");
}

static void a_pick_of_a_box_that_has_come_again_cannot_be_undone(void **state)
{
    (void)state;
    rig_start("Z", "A..");
    rig_receipt_of_box("R1", "007");
    rig_finish();
    rig_pick_box("P1", "007");
    rig_receipt_of_box("R2", "007");
    undo("P1");
    assert_contains(rig_cause(), "box \"007\" is in the zone again");
    assert_int_equal(rig_finish(), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG_TEST(a_pick_counts_once_and_costs_no_move),
        RIG_TEST(picks_do_not_rebuild_the_solver),
        RIG_TEST(a_pick_of_a_moving_box_cancels_its_move_and_frees_the_next),
        RIG_TEST(a_pick_waits_for_the_confirmation_that_it_overtook),
        RIG_TEST(a_pick_sent_long_before_the_box_came_does_not_take_it),
        RIG_TEST(a_pick_by_id_overtakes_without_waiting),
        RIG_TEST(a_deferred_pick_expires_and_only_a_replay_applies_it),
        RIG_TEST(a_late_pick_explains_a_missing_box_and_takes_no_other),
        RIG_TEST(picks_of_nothing_are_dead_letters),
        RIG_TEST(a_pick_deferred_from_before_a_count_takes_no_later_box),
        RIG_TEST(an_undone_pick_puts_its_box_back_once),
        RIG_TEST(an_undone_pick_whose_cell_is_taken_comes_in_as_a_box),
        RIG_TEST(an_undone_pick_does_not_take_a_cell_whose_box_is_being_carried_away),
        RIG_TEST(an_undone_pick_cancels_an_unclaimed_move_into_its_cell),
        RIG_TEST(an_undo_that_overtakes_its_pick_or_finds_it_deferred_takes_no_box),
        RIG_TEST(a_pick_that_was_deferred_can_be_undone_later),
        RIG_TEST(a_pick_of_a_box_that_has_come_again_cannot_be_undone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
