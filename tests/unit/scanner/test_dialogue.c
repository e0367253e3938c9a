#include "services/cli/scanner/dialogue.h"
#include "tests/unit/scanner/rig.h"

#define PUTAWAY "'action':'PUTAWAY','to':'5'"
#define RELOCATE "'action':'RELOCATE','from':'1','to':'4'"
#define LABELLED RELOCATE ",'box_id':'007'"

static struct dialogue dialogue;
static int64_t now_ms;

static int setup(void **state)
{
    rig_setup(state);
    dialogue = (struct dialogue){.scanner = &((struct rig *)*state)->scanner};
    return 0;
}

static int teardown(void **state)
{
    dialogue_free(&dialogue);
    return rig_teardown(state);
}

/* Both return what the screen shows next. */
static const char *announce(struct rig *rig, const char *move_id, const char *fields)
{
    rig_announce(rig, move_id, fields);
    dialogue_step(&dialogue, now_ms);
    return rig_screen(rig);
}

static const char *scan(struct rig *rig, const char *text)
{
    dialogue_take(&dialogue, text, strlen(text), now_ms);
    dialogue_step(&dialogue, now_ms);
    return rig_screen(rig);
}

static void a_wrong_box_or_cell_is_refused(void **state)
{
    struct rig *rig = *state;
    assert_string_equal(announce(rig, "m", LABELLED),
                        "\nRELOCATE B, box 007: 1 -> 4  [m]\n  Scan box 007\n");
    assert_string_equal(scan(rig, "7"), "  Wrong box: 7\n  Scan box 007\n");
    assert_contains(scan(rig, "4"), "Wrong box");
    assert_string_equal(scan(rig, " 007 "), "  Scan cell 4\n");
    assert_string_equal(scan(rig, "007"), "  Scan cell 4\n");
    assert_contains(scan(rig, "04"), "Wrong cell: 04");
    assert_contains(scan(rig, "4\033[A"), "Unreadable");
    assert_string_equal(rig_sent(rig), "");
    assert_string_equal(scan(rig, "4"), "  Done.\n\nWaiting for a move in zone A.\n");
    assert_string_equal(rig_sent(rig), "m:DONE ");
    assert_contains(scan(rig, "4"), "No move is shown");
    assert_contains(scan(rig, "/missing"), "No move is shown");
    assert_string_equal(announce(rig, "m", LABELLED ",'revision':2"), "");
}

static void boxes_without_ids_are_known_by_their_cells(void **state)
{
    struct rig *rig = *state;
    rig_announce(rig, "a", "'action':'LIFT','from':'2'");
    rig_announce(rig, "b", RELOCATE);
    rig_announce(rig, "c", "'action':'DROP','to':'3'");
    assert_contains(announce(rig, "d", PUTAWAY), "LIFT B: 2 -> the cart");
    assert_contains(scan(rig, "/other"), "goes on the cart");
    assert_contains(scan(rig, "2"), "Scan cell 1");
    assert_contains(scan(rig, "4"), "Wrong cell");
    scan(rig, "1");
    assert_contains(scan(rig, "4"), "DROP B: the cart -> 3");
    assert_contains(scan(rig, "3"), "PUTAWAY B: the dock -> 5");
    scan(rig, "5");
    assert_string_equal(rig_sent(rig), "a:DONE b:DONE c:DONE d:DONE ");
}

static void exceptions_are_reported(void **state)
{
    struct rig *rig = *state;
    rig_announce(rig, "a", RELOCATE);
    rig_announce(rig, "b", PUTAWAY);
    announce(rig, "c", LABELLED);
    scan(rig, "/missing");
    scan(rig, "/BLOCKED");
    assert_contains(scan(rig, "/other"), "Scan the box first");
    scan(rig, "007");
    scan(rig, "/other");
    assert_contains(scan(rig, "007"), "the cell that the box is in now");
    scan(rig, "9");
    assert_string_equal(rig_sent(rig), "a:BOX_MISSING b:CELL_BLOCKED c:DONE@9 ");
}

static void moves_can_be_skipped_and_found(void **state)
{
    struct rig *rig = *state;
    rig_announce(rig, "a", PUTAWAY);
    announce(rig, "b", LABELLED);
    assert_contains(scan(rig, "/skip"), "[b]");
    assert_contains(scan(rig, "/skip"), "[a]");
    scan(rig, "/find");
    assert_contains(scan(rig, "007"), "[b]");
    scan(rig, "/find");
    assert_contains(scan(rig, "008"), "No free move");
    assert_string_equal(rig_sent(rig), "");
}

static void a_move_is_shown_once_its_claim_is_won(void **state)
{
    struct rig *rig = *state;
    rig->scanner.device = "me";
    rig_announce(rig, "a", PUTAWAY);
    assert_string_equal(announce(rig, "b", RELOCATE), "Claiming a move...\n");
    assert_contains(scan(rig, "5"), "No move is shown");
    announce(rig, "a", PUTAWAY ",'revision':2,'assignee':'you'");
    assert_string_equal(rig_sent(rig), "a:CLAIMED b:CLAIMED ");
    now_ms += SCANNER_CLAIM_AGAIN_MS;
    assert_string_equal(announce(rig, "b", RELOCATE), "");
    assert_string_equal(rig_sent(rig), "b:CLAIMED ");
    assert_contains(announce(rig, "b", RELOCATE ",'revision':2,'assignee':'me'"), "[b]");
}

static void a_restart_resumes_the_move_that_was_held(void **state)
{
    struct rig *rig = *state;
    rig->scanner.device = "me";
    rig_announce(rig, "a", PUTAWAY);
    assert_contains(announce(rig, "b", RELOCATE ",'assignee':'me'"), "[b]");
}

static void only_a_scan_renews_a_lapsed_claim(void **state)
{
    struct rig *rig = *state;
    rig->scanner.device = "me";
    announce(rig, "a", RELOCATE ",'assignee':'me'");
    rig_sent(rig);
    now_ms += 600000;
    assert_string_equal(announce(rig, "a", RELOCATE ",'revision':2"), "");
    assert_string_equal(rig_sent(rig), "");
    scan(rig, "1");
    assert_string_equal(rig_sent(rig), "a:CLAIMED ");
    assert_contains(announce(rig, "a", RELOCATE ",'revision':3,'assignee':'you'"),
                    "STOP: you has taken this move");
    assert_false(dialogue_expects_scan(&dialogue));
}

static void a_cancellation_asks_where_the_box_in_hand_is(void **state)
{
    struct rig *rig = *state;
    announce(rig, "a", RELOCATE);
    assert_contains(announce(rig, "a", "'cancelled':true"), "cancelled.\n\nWaiting");
    announce(rig, "b", PUTAWAY);
    assert_contains(announce(rig, "b", "'cancelled':true"), "Put the box back (the dock)");
    scan(rig, "/skip");
    assert_string_equal(rig_sent(rig), "");
    announce(rig, "c", PUTAWAY);
    announce(rig, "c", "'cancelled':true");
    scan(rig, "5");
    announce(rig, "d", PUTAWAY);
    announce(rig, "d", "'cancelled':true");
    scan(rig, "/other");
    scan(rig, "6");
    assert_string_equal(rig_sent(rig), "c:DONE d:DONE@6 ");
}

static void nothing_is_done_until_kafka_has_it(void **state)
{
    struct rig *rig = *state;
    rig->kafka_is_down = true;
    announce(rig, "a", PUTAWAY);
    assert_string_equal(scan(rig, "5"), "");
    assert_int_equal(open_moves_count(rig->scanner.moves), 1);
}

#define dialogue_test(test) cmocka_unit_test_setup_teardown(test, setup, teardown)

int main(void)
{
    const struct CMUnitTest tests[] = {
        dialogue_test(a_wrong_box_or_cell_is_refused),
        dialogue_test(boxes_without_ids_are_known_by_their_cells),
        dialogue_test(exceptions_are_reported),
        dialogue_test(moves_can_be_skipped_and_found),
        dialogue_test(a_move_is_shown_once_its_claim_is_won),
        dialogue_test(a_restart_resumes_the_move_that_was_held),
        dialogue_test(only_a_scan_renews_a_lapsed_claim),
        dialogue_test(a_cancellation_asks_where_the_box_in_hand_is),
        dialogue_test(nothing_is_done_until_kafka_has_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
