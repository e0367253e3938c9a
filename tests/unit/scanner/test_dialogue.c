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

static void scans_are_taken_as_readers_send_them(void **state)
{
    struct rig *rig = *state;
    announce(rig, "a", "'action':'PUTAWAY','to':'A-02','box_id':'340123450000000017'");
    assert_string_equal(scan(rig, "]C1\03500340123450000000017"), "  Scan cell A-02\n");
    assert_contains(scan(rig, "ㅁ-02"), "Done.");
    announce(rig, "b", "'action':'PUTAWAY','to':'A-02','mixed_labels':true");
    assert_contains(scan(rig, "a-02"), "Wrong cell: a-02\n  Is Caps Lock on?");
    assert_contains(scan(rig, "Aß02"), "layout is German");
    scan(rig, "/ㅐ솓ㄱ");
    assert_contains(scan(rig, "ㅁ-02"), "layout is Korean");
    scan(rig, "]C0A-09");
    assert_string_equal(rig_sent(rig), "a:DONE b:DONE@A-09 ");
}

static void any_waiting_box_opens_its_move(void **state)
{
    struct rig *rig = *state;
    rig->scanner.device = "me";
    rig_announce(rig, "a", "'action':'PUTAWAY','to':'1','box_id':'A','assignee':'me'");
    rig_announce(rig, "b", "'action':'PUTAWAY','to':'2','box_id':'B'");
    announce(rig, "c", "'action':'PUTAWAY','to':'3','box_id':'C','assignee':'you'");
    assert_contains(scan(rig, "B"), "[b]\n  Scan cell 2\n");
    assert_contains(scan(rig, "C"), "Wrong cell: C");
    assert_contains(scan(rig, "2"), "Scan box A");
    assert_contains(scan(rig, "C"), "[c]\n  Scan cell 3\n");
    assert_contains(scan(rig, "3"), "Done.");
    assert_contains(rig_sent(rig), "b:CLAIMED b:DONE a:CLAIMED c:CLAIMED c:DONE ");
}

#define FIRST "'action':'RELOCATE','from':'1','to':'8','take':{'y_cm':100},'put':{'y_cm':800}"
#define SECOND "'action':'RELOCATE','from':'2','to':'7','take':{'y_cm':200},'put':{'y_cm':700}"

/* Returns what the screen shows with both boxes aboard. */
static const char *load_cart(struct rig *rig)
{
    rig->scanner.device = "me";
    dialogue.cart = 2;
    rig_announce(rig, "b", SECOND);
    announce(rig, "a", FIRST ",'assignee':'me'");
    assert_string_equal(scan(rig, "1"), "  Put the box on the cart.\nClaiming a move...\n");
    assert_contains(announce(rig, "b", SECOND ",'revision':2,'assignee':'me'"), "Scan cell 2");
    assert_string_equal(rig_sent(rig), "a:CLAIMED b:CLAIMED ");
    return scan(rig, "2");
}

static void a_cart_takes_several_boxes_before_it_puts_them(void **state)
{
    struct rig *rig = *state;
    assert_contains(load_cart(rig), "On the cart, 2 of 2: B from 1, B from 2\n  Scan cell 7\n");
    assert_contains(scan(rig, "8"), "Wrong cell");
    now_ms += SCANNER_CLAIM_AGAIN_MS;
    assert_contains(scan(rig, "7"), "[a]\n  On the cart, 1 of 2: B from 1\n  Scan cell 8\n");
    scan(rig, "8");
    assert_string_equal(rig_sent(rig), "b:DONE a:CLAIMED a:DONE ");
}

static void a_box_aboard_is_delivered_after_its_claim_has_lapsed(void **state)
{
    struct rig *rig = *state;
    load_cart(rig);
    rig_announce(rig, "a", FIRST ",'revision':3,'assignee':'you'");
    assert_string_equal(announce(rig, "b", SECOND ",'revision':3,'assignee':'you'"), "");
    scan(rig, "7");
    scan(rig, "8");
    assert_string_equal(rig_sent(rig), "b:DONE a:DONE ");
}

static void a_box_aboard_goes_back_when_its_move_ends(void **state)
{
    struct rig *rig = *state;
    load_cart(rig);
    assert_contains(announce(rig, "a", "'cancelled':true"), "STOP: the move of the box from 1");
    assert_contains(scan(rig, "/blocked"), "Put the box back and scan cell 2");
    assert_contains(scan(rig, "2"), "Put the box back and scan cell 1");
    assert_contains(scan(rig, "1"), "Waiting for a move");
    assert_string_equal(rig_sent(rig), "b:CELL_BLOCKED b:DONE@2 a:DONE@1 ");
}

static void the_next_stop_of_the_route_is_waited_for_briefly(void **state)
{
    struct rig *rig = *state;
    now_ms += 1;
    rig_announce(rig, "a", "'action':'LIFT','from':'1','cart':1,'take':{'rank':1}");
    announce(rig, "d", "'action':'PUTAWAY','to':'9','cart':1,'put':{'rank':4}");
    assert_string_equal(scan(rig, "1"), "  Done.\n");
    assert_contains(announce(rig, "b", "'action':'DROP','to':'1','cart':1,'put':{'rank':2}"),
                    "[b]");
    assert_string_equal(scan(rig, "1"), "  Done.\n");
    now_ms += 2000;
    assert_contains(scan(rig, ""), "[d]");
}

static void a_stopped_zone_stops_the_worker(void **state)
{
    struct rig *rig = *state;
    announce(rig, "a", RELOCATE);
    char json[] = "{\"zone\":\"A\",\"revision\":9,\"stopped\":\"the cause\"}";
    Reslot__Envelope message = RESLOT__ENVELOPE__INIT;
    message.topic = RESLOT__TOPIC__TOPIC_ZONES;
    message.key = open_moves_key(&rig->arena, "A", 9, 0);
    message.value = (ProtobufCBinaryData){strlen(json), (uint8_t *)json};
    open_moves_take(rig->scanner.moves, &message);
    assert_contains(scan(rig, ""),
                    "STOP: zone A has stopped: the cause\nSTOP: this move is cancelled");
    assert_contains(scan(rig, "1"), "No move is shown");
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
        dialogue_test(a_stopped_zone_stops_the_worker),
        dialogue_test(nothing_is_done_until_kafka_has_it),
        dialogue_test(scans_are_taken_as_readers_send_them),
        dialogue_test(any_waiting_box_opens_its_move),
        dialogue_test(a_cart_takes_several_boxes_before_it_puts_them),
        dialogue_test(a_box_aboard_is_delivered_after_its_claim_has_lapsed),
        dialogue_test(a_box_aboard_goes_back_when_its_move_ends),
        dialogue_test(the_next_stop_of_the_route_is_waited_for_briefly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
