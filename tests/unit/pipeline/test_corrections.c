/* A receipt's life after it was first sent: corrected, cancelled, and sent again. */
#include "common/zone/writes.h"
#include "tests/unit/pipeline/rig.h"

#define RECEIPTS RESLOT__TOPIC__TOPIC_RECEIPTS
#define OUTCOMES RESLOT__TOPIC__TOPIC_OUTCOMES

static void replace(const char *id, const char *old, const char *lines)
{
    rig_send(RECEIPTS, "'receipt_id': '%s', 'replaces': '%s', 'lines': [%s]", id, old, lines);
}

static void send_document(const char *id, const char *created, const char *rest)
{
    rig_send(RECEIPTS, "'receipt_id': '%s', 'created': '%s', %s", id, created, rest);
}

static void assert_outcome(const char *id, const char *status, uint32_t boxes, uint32_t stored,
                           uint32_t surplus)
{
    assert_string_equal(rig_status(id), status);
    assert_int_equal(rig_outcome(id)->boxes, boxes);
    assert_int_equal(rig_outcome(id)->boxes_stored, stored);
    assert_int_equal(rig_outcome(id)->boxes_surplus, surplus);
}

static void store_two_of_four(void)
{
    rig_start("Z", "A.......");
    rig_receipt("R1", "AAAA");
    rig_confirm(rig_open(0), "DONE");
    rig_confirm(rig_open(0), "DONE");
}

static void a_stored_receipt_cancelled_and_amended_alike_needs_no_move(void **state)
{
    (void)state;
    rig_start("Z", "A.......");
    rig_receipt("R1", "AAA");
    rig_finish();
    rig_cancel("R1");
    replace("R1-1", "R1", "{'brand': 'a', 'boxes': 3}");
    assert_int_equal(rig_open_count(), 0);
    assert_outcome("R1-1", "STORED", 3, 3, 0);
    assert_contains(rig_outcome("R1")->reason, "replaced by receipt \"R1-1\"");
    rig_restart();
    assert_string_equal(rig_shelf(), "AAAA....");
    assert_outcome("R1-1", "STORED", 3, 3, 0);
    assert_int_equal(rig_zone()->receipts.count + rig_zone()->open.count, 0);
    assert_null(rig_zone()->records);
    assert_int_equal(rig_dead_letters(), 0);
}

static void a_correction_upwards_puts_away_the_difference(void **state)
{
    (void)state;
    store_two_of_four();
    replace("R2", "R1", "{'brand': 'A', 'boxes': 5}");
    assert_outcome("R1", "CANCELLED", 4, 2, 0);
    assert_outcome("R2", "PLANNED", 5, 2, 0);
    assert_string_equal(rig_open(0)->receipt_id, "R2");
    assert_int_equal(rig_finish(), 3);
    assert_outcome("R2", "STORED", 5, 5, 0);
    assert_string_equal(rig_shelf(), "AAAAAA..");
}

static void a_correction_downwards_names_the_surplus_and_the_next_one_counts_it(void **state)
{
    (void)state;
    store_two_of_four();
    replace("R2", "R1", "{'brand': 'A', 'boxes': 1}");
    assert_int_equal(rig_open_count(), 0);
    assert_outcome("R2", "STORED", 1, 1, 1);
    assert_contains(rig_outcome("R2")->reason, "a surplus of 1 box");
    assert_contains(rig_outcome("R2")->reason, ": 1 of A");
    rig_wait(RIG_KEEP_CANCELLED_MS);
    replace("R3", "R2", "{'brand': 'A', 'boxes': 3}");
    assert_int_equal(rig_finish(), 1);
    assert_outcome("R3", "STORED", 3, 3, 0);
}

static void boxes_are_netted_by_id_and_else_by_brand(void **state)
{
    (void)state;
    rig_start("Z", "A......B");
    rig_send(RECEIPTS, "'receipt_id': 'R1', 'lines': [{'brand': 'A', 'box_ids': ['1', '2']}, "
                       "{'brand': 'B', 'box_ids': ['3']}]");
    rig_finish();
    replace("R2", "R1", "{'brand': 'A', 'box_ids': ['2', '4']}, {'brand': 'B', 'boxes': 1}");
    assert_int_equal(rig_open_count(), 1);
    assert_string_equal(rig_open(0)->box_id, "4");
    assert_outcome("R2", "PLANNED", 3, 2, 1);
    assert_contains(rig_outcome("R2")->reason, "box 1 of A");
}

static void a_box_corrected_to_another_brand_goes_to_that_brand(void **state)
{
    (void)state;
    rig_start("Z", "A.CC.B");
    rig_receipt_of_box("R1", "007");
    rig_finish();
    replace("R2", "R1", "{'brand': 'B', 'box_ids': ['007']}");
    assert_outcome("R2", "STORED", 1, 1, 0);
    assert_int_equal(rig_finish(), 1);
    assert_null(strstr(rig_shelf(), "AA"));
    assert_non_null(strstr(rig_shelf(), "BB"));
}

static void a_recalled_move_does_not_stand_for_a_box_of_another_brand(void **state)
{
    (void)state;
    rig_start("Z", "AB...");
    rig_send(RECEIPTS, "'receipt_id': 'R1', 'lines': [{'brand': 'D', 'box_ids': ['007']}, "
                       "{'brand': 'B', 'boxes': 1}]");
    rig_confirm(rig_open(0), "DONE");
    rig_confirm(rig_open(0), "CELL_BLOCKED");
    assert_int_equal(rig_open(0)->action, RESLOT__MOVE__ACTION__RELOCATE);
    replace("R2", "R1", "{'brand': 'E', 'box_ids': ['007']}, {'brand': 'B', 'boxes': 1}");
    rig_finish();
    assert_string_equal(rig_shelf(), "AB#BE");
}

static void a_box_that_went_missing_is_not_netted_and_a_picked_one_is(void **state)
{
    (void)state;
    rig_start("Z", "A....");
    rig_receipt("R1", "AA");
    rig_confirm(rig_open(0), "BOX_MISSING");
    rig_finish();
    rig_pick("P1", (int)(strrchr(rig_shelf(), 'A') - strchr(rig_shelf(), 'A')) + 1);
    replace("R2", "R1", "{'brand': 'A', 'boxes': 2}");
    assert_outcome("R2", "PLANNED", 2, 1, 0);
}

static void a_done_that_crosses_the_correction_counts_towards_it(void **state)
{
    (void)state;
    store_two_of_four();
    const Reslot__Move *late = rig_open(0);
    replace("R2", "R1", "{'brand': 'A', 'boxes': 4}");
    rig_confirm(late, "DONE");
    assert_int_equal(rig_finish(), 1);
    assert_outcome("R2", "STORED", 4, 4, 0);
    assert_int_equal(rig_zone()->free_cells, 3);
}

static void a_done_with_an_id_that_crosses_the_correction_is_the_same_box(void **state)
{
    (void)state;
    rig_start("Z", "A..");
    rig_receipt_of_box("R1", "007");
    const Reslot__Move *late = rig_open(0);
    replace("R2", "R1", "{'brand': 'A', 'box_ids': ['007']}");
    rig_confirm(late, "DONE");
    assert_int_equal(rig_open_count(), 0);
    assert_outcome("R2", "STORED", 1, 1, 0);
    assert_string_equal(rig_shelf(), "AA.");
    assert_int_equal(rig_dead_letters(), 0);
}

static void a_box_that_is_back_on_the_dock_is_not_put_away_twice(void **state)
{
    (void)state;
    rig_start("Z", "A.......................");
    rig_receipt_of_box("R1", "007");
    rig_finish();
    rig_pick_box("P1", "007");
    rig_receipt("takes its cell", "A");
    rig_finish();
    rig_send(RESLOT__TOPIC__TOPIC_PICKS, "'pick_id': 'P1', 'cancelled': true");
    /* So many that the table of ids grows, which changes the order in which it finds them. */
    replace("R2", "R1",
            "{'brand': 'A', 'box_ids': ['007', 'a', 'b', 'c', 'd', 'e', 'f', 'g', 'h', 'i', 'j', "
            "'k', 'l', 'm', 'n', 'o', 'p']}");
    assert_outcome("R2", "PLANNED", 17, 1, 0);
    assert_int_equal(rig_finish(), 17);
}

static void a_box_picked_from_the_dock_takes_all_moves_of_its_place_along(void **state)
{
    (void)state;
    rig_start("Z", "B.CC");
    rig_receipt_of_box("R1", "007");
    replace("R2", "R1", "{'brand': 'A', 'boxes': 1}");
    rig_pick("P1", 4);
    rig_receipt("pushes it on", "B");
    rig_pick_box("P2", "007");
    assert_outcome("R2", "STORED", 1, 1, 0);
    rig_finish();
    assert_string_equal(rig_shelf(), "BBC.");
}

static void a_receipt_is_replaced_only_once(void **state)
{
    (void)state;
    store_two_of_four();
    replace("R2", "R1", "{'brand': 'A', 'boxes': 2}");
    replace("R3", "R1", "{'brand': 'A', 'boxes': 2}");
    assert_string_equal(rig_status("R3"), "REJECTED");
    assert_contains(rig_cause(), "already replaced by \"R2\"");
    assert_int_equal(rig_open_count(), 0);
}

static void a_refused_correction_leaves_the_old_receipt_and_keeps_the_chain(void **state)
{
    (void)state;
    store_two_of_four();
    replace("R2", "R1", "{'brand': 'A', 'boxes': 400}");
    assert_string_equal(rig_status("R2"), "REJECTED");
    assert_int_equal(rig_open_count(), 2);
    rig_send(RECEIPTS, "'receipt_id': 'R2', 'replaces': 'R1', 'cancelled': true");
    replace("R3", "R2", "{'brand': 'A', 'boxes': 4}");
    assert_int_equal(rig_finish(), 2);
    assert_outcome("R3", "STORED", 4, 4, 0);
}

static void a_correction_of_a_refused_one_is_sent_to_the_receipt_that_stands(void **state)
{
    (void)state;
    store_two_of_four();
    replace("R2", "R1", "{'brand': 'A', 'boxes': 400}");
    replace("R3", "R2", "{'brand': 'A', 'boxes': 4}");
    assert_string_equal(rig_status("R3"), "REJECTED");
    rig_cancel("R3");
    replace("R4", "R3", "{'brand': 'A', 'boxes': 4}");
    assert_contains(rig_outcome("R4")->reason, "\"R3\" was rejected, so \"R1\" still stands");
    replace("R4", "R1", "{'brand': 'A', 'boxes': 4}");
    assert_int_equal(rig_finish(), 2);
    assert_string_equal(rig_shelf(), "AAAAA...");
}

static void a_correction_that_overtakes_its_receipt_is_planned_alone(void **state)
{
    (void)state;
    rig_start("Z", "A.....");
    replace("R2", "R1", "{'brand': 'A', 'boxes': 2}");
    assert_contains(rig_outcome("R2")->reason, "knows no receipt \"R1\"");
    rig_receipt("R1", "AAA");
    assert_outcome("R1", "CANCELLED", 3, 0, 0);
    assert_int_equal(rig_finish(), 2);
}

static void a_correction_that_overtakes_another_is_netted_when_that_comes(void **state)
{
    (void)state;
    store_two_of_four();
    replace("R3", "R2", "{'brand': 'A', 'boxes': 3}");
    replace("R2", "R1", "{'brand': 'A', 'boxes': 5}");
    assert_int_equal(rig_finish(), 1);
    assert_outcome("R3", "STORED", 3, 3, 0);
    assert_string_equal(rig_status("R1"), "CANCELLED");
    assert_string_equal(rig_status("R2"), "CANCELLED");
}

/* As release 0.1 stored them: a digest for a finished receipt, and only a count for another. */
static bool keep_too_little(void *context, struct change *change, struct error *error)
{
    (void)context, (void)error;
    idempotency_set(change->arena, &change->keys, "rold", 7);
    for (struct record *each = change->zone->records; each != NULL; each = each->hh.next) {
        if (record_put_away(each) != NULL) {
            zone_remove(change->zone, each->number);
        }
    }
    return true;
}

static void what_an_older_release_kept_too_little_of_is_refused(void **state)
{
    (void)state;
    store_two_of_four();
    rig_edit(keep_too_little, NULL);
    replace("R2", "old", "{'brand': 'A', 'boxes': 1}");
    replace("R3", "R1", "{'brand': 'A', 'boxes': 1}");
    assert_contains(rig_outcome("R2")->reason, "an older release kept no record");
    assert_contains(rig_outcome("R3")->reason, "an older release kept no record");
    assert_int_equal(rig_open_count(), 2);
    rig_send(RECEIPTS, "'receipt_id': 'R2', 'replaces': 'old', 'cancelled': true");
    replace("R4", "R2", "{'brand': 'A', 'boxes': 1}");
    assert_string_equal(rig_status("R4"), "REJECTED");
}

static void a_cancel_takes_its_relocations_off_the_scanners(void **state)
{
    (void)state;
    rig_start("Z", "AABBBCCC..");
    rig_receipt("R1", "AA");
    assert_int_equal(rig_open(0)->action, RESLOT__MOVE__ACTION__RELOCATE);
    rig_cancel("R1");
    assert_int_equal(rig_finish(), 0);
    assert_string_equal(rig_shelf(), "AABBBCCC..");
}

static void a_claimed_relocation_outlasts_the_cancel(void **state)
{
    (void)state;
    rig_start("Z", "AABBB..");
    rig_receipt("R1", "AA");
    const Reslot__Move *claimed = rig_open(0);
    rig_send(RESLOT__TOPIC__TOPIC_CONFIRMATIONS,
             "'move_id': '%s', 'result': 'CLAIMED', 'device_id': 'gun'", claimed->move_id);
    rig_cancel("R1");
    assert_string_equal(rig_open(0)->move_id, claimed->move_id);
    assert_int_equal(rig_finish(), 1);
}

static void a_relocation_that_is_still_needed_keeps_its_id(void **state)
{
    (void)state;
    rig_start("Z", "AAABB..CCDDD");
    rig_planner_settings()->batch_window_ms = 200;
    rig_receipt("stays", "A");
    rig_receipt("goes", "D");
    rig_wait(200);
    assert_int_equal(rig_open_count(), 2);
    const Reslot__Move *needed = rig_open(strcmp(rig_open(0)->brand, "B") != 0);
    rig_cancel("goes");
    assert_int_equal(rig_open_count(), 1);
    assert_string_equal(rig_open(0)->move_id, needed->move_id);
    assert_int_equal(rig_open(0)->revision, 1);
    assert_int_equal(rig_finish(), 2);
    assert_string_equal(rig_shelf(), "AAAABB.CCDDD");
    assert_string_equal(rig_status("stays"), "STORED");
}

static void a_cancelled_receipt_sent_again_is_told_how_to_reopen(void **state)
{
    (void)state;
    rig_start("Z", "A...");
    rig_receipt("R1", "A");
    rig_cancel("R1");
    uint32_t revision = rig_outcome("R1")->revision;
    rig_receipt("R1", "A");
    assert_int_equal(rig_open_count(), 0);
    assert_string_equal(rig_status("R1"), "CANCELLED");
    assert_int_equal(rig_outcome("R1")->revision, revision + 1);
    assert_contains(rig_outcome("R1")->reason, "a new id that replaces \"R1\"");
    replace("R2", "R1", "{'brand': 'A', 'boxes': 1}");
    assert_int_equal(rig_finish(), 1);
}

static void a_cancel_that_overtakes_its_receipt_wins(void **state)
{
    (void)state;
    rig_start("Z", "A...");
    rig_cancel("R1");
    assert_string_equal(rig_status("R1"), "CANCELLED");
    rig_receipt("R1", "AA");
    assert_outcome("R1", "CANCELLED", 2, 0, 0);
    assert_int_equal(rig_open_count() + rig_dead_letters(), 0);
}

static void a_deleted_documents_id_is_planned_anew(void **state)
{
    (void)state;
    static const char lines[] = "'lines': [{'brand': 'A', 'boxes': 1}]";
    rig_start("Z", "A...");
    send_document("R1", "2026-03-01 09:00", lines);
    send_document("R1", "2026-03-01 09:00", "'cancelled': true");
    send_document("R1", "2026-03-01 10:00", lines);
    assert_string_equal(rig_status("R1"), "PLANNED");
    rig_restart();
    assert_int_equal(rig_finish(), 1);
    assert_outcome("R1", "STORED", 1, 1, 0);
    assert_int_equal(rig_dead_letters(), 0);
}

static void a_cancel_without_a_date_is_not_repeated_on_a_later_document(void **state)
{
    (void)state;
    static const char lines[] = "'lines': [{'brand': 'A', 'boxes': 1}]";
    rig_start("Z", "A...");
    send_document("R1", "1", lines);
    rig_cancel("R1");
    send_document("R1", "2", lines);
    rig_restart();
    assert_string_equal(rig_status("R1"), "PLANNED");
}

static void any_message_of_a_document_dates_it(void **state)
{
    (void)state;
    static const char lines[] = "'lines': [{'brand': 'A', 'boxes': 1}]";
    rig_start("Z", "A...");
    rig_receipt("R1", "A");
    send_document("R1", "1", "'cancelled': true");
    send_document("R1", "2", lines);
    assert_string_equal(rig_status("R1"), "PLANNED");
    rig_cancel("R2");
    send_document("R2", "1", lines);
    send_document("R2", "2", lines);
    assert_string_equal(rig_status("R2"), "PLANNED");
}

static void an_amendment_that_is_deleted_and_made_again_is_netted(void **state)
{
    (void)state;
    store_two_of_four();
    send_document("R1-1", "1", "'replaces': 'R1', 'lines': [{'brand': 'A', 'boxes': 3}]");
    rig_finish();
    send_document("R1-1", "1", "'replaces': 'R1', 'cancelled': true");
    send_document("R1-1", "2", "'replaces': 'R1', 'lines': [{'brand': 'A', 'boxes': 4}]");
    assert_int_equal(rig_finish(), 1);
    assert_outcome("R1-1", "STORED", 4, 4, 0);
}

static void more_boxes_than_cells_are_rejected_and_leave_nothing(void **state)
{
    (void)state;
    rig_start("Z", "A...");
    rig_send(RECEIPTS, "'receipt_id': 'R1', 'lines': [{'brand': 'B', 'boxes': 100000}]");
    assert_string_equal(rig_status("R1"), "REJECTED");
    assert_contains(rig_cause(), "100000 boxes to put away can never fit: the zone has 4 cells");
    assert_int_equal(zone_weight(rig_zone()), 4);
    rig_receipt("R2", "AAAA");
    assert_string_equal(rig_status("R2"), "WAITING");
    assert_true(zone_weight(rig_zone()) > 4 + 5);
}

static void a_repeat_and_a_reused_id_are_both_answered(void **state)
{
    (void)state;
    rig_start("Z", "A...");
    rig_receipt("R1", "A");
    rig_finish();
    size_t outcomes = rig_message_count(OUTCOMES);
    rig_receipt("R1", "A");
    assert_int_equal(rig_message_count(OUTCOMES), outcomes + 1);
    assert_int_equal(rig_outcome("R1")->revision, 2);
    rig_receipt("R1", "AA");
    assert_outcome("R1", "STORED", 1, 1, 0);
    assert_contains(rig_outcome("R1")->reason, "other content under this id was refused");
}

static void a_receipt_is_netted_after_its_shelf_was_loaded_anew(void **state)
{
    (void)state;
    store_two_of_four();
    rig_load("BAAA....");
    replace("R2", "R1", "{'brand': 'A', 'boxes': 4}");
    assert_int_equal(rig_finish(), 2);
    assert_string_equal(rig_shelf(), "BAAAAA..");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG_TEST(a_stored_receipt_cancelled_and_amended_alike_needs_no_move),
        RIG_TEST(a_correction_upwards_puts_away_the_difference),
        RIG_TEST(a_correction_downwards_names_the_surplus_and_the_next_one_counts_it),
        RIG_TEST(boxes_are_netted_by_id_and_else_by_brand),
        RIG_TEST(a_box_corrected_to_another_brand_goes_to_that_brand),
        RIG_TEST(a_recalled_move_does_not_stand_for_a_box_of_another_brand),
        RIG_TEST(a_box_that_went_missing_is_not_netted_and_a_picked_one_is),
        RIG_TEST(a_done_that_crosses_the_correction_counts_towards_it),
        RIG_TEST(a_done_with_an_id_that_crosses_the_correction_is_the_same_box),
        RIG_TEST(a_box_that_is_back_on_the_dock_is_not_put_away_twice),
        RIG_TEST(a_box_picked_from_the_dock_takes_all_moves_of_its_place_along),
        RIG_TEST(a_receipt_is_replaced_only_once),
        RIG_TEST(a_refused_correction_leaves_the_old_receipt_and_keeps_the_chain),
        RIG_TEST(a_correction_of_a_refused_one_is_sent_to_the_receipt_that_stands),
        RIG_TEST(a_correction_that_overtakes_its_receipt_is_planned_alone),
        RIG_TEST(a_correction_that_overtakes_another_is_netted_when_that_comes),
        RIG_TEST(what_an_older_release_kept_too_little_of_is_refused),
        RIG_TEST(a_cancel_takes_its_relocations_off_the_scanners),
        RIG_TEST(a_claimed_relocation_outlasts_the_cancel),
        RIG_TEST(a_relocation_that_is_still_needed_keeps_its_id),
        RIG_TEST(a_cancelled_receipt_sent_again_is_told_how_to_reopen),
        RIG_TEST(a_cancel_that_overtakes_its_receipt_wins),
        RIG_TEST(a_deleted_documents_id_is_planned_anew),
        RIG_TEST(a_cancel_without_a_date_is_not_repeated_on_a_later_document),
        RIG_TEST(any_message_of_a_document_dates_it),
        RIG_TEST(an_amendment_that_is_deleted_and_made_again_is_netted),
        RIG_TEST(more_boxes_than_cells_are_rejected_and_leave_nothing),
        RIG_TEST(a_repeat_and_a_reused_id_are_both_answered),
        RIG_TEST(a_receipt_is_netted_after_its_shelf_was_loaded_anew),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
