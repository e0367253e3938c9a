/* What is under way when a zone's cells change. */
#include "common/zone/operations.h"
#include "tests/unit/pipeline/rig.h"

/* A label for each letter, and its former label or a space. */
struct listing {
    const char *labels;
    const char *was;
};

static bool relayout(void *context, struct change *change, struct error *error)
{
    const struct listing *listing = context;
    struct shelf cells = {0};
    char **was = arena_alloc(change->arena, strlen(listing->labels), sizeof *was);
    for (size_t i = 0; listing->labels[i] != '\0'; i++) {
        shelf_append(&cells, (char[]){listing->labels[i], '\0'});
        was[i] = listing->was[i] == ' ' ? NULL : arena_copy(change->arena, &listing->was[i], 1);
    }
    struct relayout matched;
    bool matches = zone_match_cells(change->arena, change->zone, &cells, was, &matched, error);
    if (matches) {
        zone_update(change, &matched);
    }
    shelf_free(&cells);
    return matches;
}

static void claim(const Reslot__Move *move)
{
    rig_send(RESLOT__TOPIC__TOPIC_CONFIRMATIONS,
             "'move_id': '%s', 'result': 'CLAIMED', 'device_id': 'gun'", move->move_id);
}

static void a_late_done_counts_in_a_relabelled_cell(void **state)
{
    (void)state;
    rig_start("Z", "A.");
    rig_receipt("R1", "A");
    const Reslot__Move *late = rig_open(0);
    rig_edit(relayout, &(struct listing){"X1", "2 "});
    assert_string_equal(rig_open(0)->to, "X");
    assert_string_equal(record_move(rig_zone()->cancelled.first)->to_label, "2");
    rig_confirm(late, "DONE");
    assert_int_equal(rig_open_count() + rig_dead_letters(), 0);
    assert_string_equal(rig_status("R1"), "STORED");
    assert_string_equal(rig_shelf(), "AA");
}

static void a_late_done_into_a_dropped_cell_asks_for_a_count(void **state)
{
    (void)state;
    rig_start("Z", "A..");
    rig_receipt("R1", "A");
    const Reslot__Move *late = rig_open(0);
    rig_edit(relayout, &(struct listing){"13", "  "});
    assert_string_equal(rig_open(0)->to, "3");
    rig_confirm(late, "DONE");
    assert_contains(rig_cause(), "count its cells");
}

static bool is_refused(void *listing, struct change *change, struct error *error)
{
    assert_false(relayout(listing, change, error));
    assert_contains(error->message, "gun is carrying a box to it");
    return true;
}

static void a_claimed_move_keeps_its_cell_and_its_claim(void **state)
{
    (void)state;
    rig_start("Z", "A..");
    rig_receipt("R1", "A");
    const Reslot__Move *move = rig_open(0);
    claim(move);
    rig_edit(is_refused, &(struct listing){"13", "  "});
    rig_edit(relayout, &(struct listing){"9321", "    "});
    assert_string_equal(rig_open(0)->move_id, move->move_id);
    assert_string_equal(rig_open(0)->assignee, "gun");
    assert_int_equal(rig_finish(), 1);
    assert_string_equal(rig_shelf(), "..AA");
}

static void a_deferred_pick_follows_its_cell(void **state)
{
    (void)state;
    rig_start("Z", "A.");
    rig_receipt("R1", "A");
    rig_pick("P1", 2);
    rig_edit(relayout, &(struct listing){"812", "   "});
    rig_finish();
    assert_string_equal(rig_shelf(), ".A.");
    assert_int_equal(rig_dead_letters(), 0);
}

static bool tidy(void *context, struct change *change, struct error *error)
{
    (void)context, (void)error;
    zone_tidy(change, false);
    return true;
}

static void a_lifted_box_still_gets_a_cell(void **state)
{
    (void)state;
    rig_start("Z", "ABAB");
    rig_receipt("R1", "A");
    rig_edit(tidy, NULL);
    assert_int_equal(rig_open(0)->action, RESLOT__MOVE__ACTION__LIFT);
    rig_confirm(rig_open(0), "DONE");
    rig_edit(relayout, &(struct listing){"01234", "     "});
    rig_finish();
    assert_string_equal(rig_status("R1"), "STORED");
    assert_int_equal(rig_zone()->free_cells + rig_zone()->cart.count, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG_TEST(a_late_done_counts_in_a_relabelled_cell),
        RIG_TEST(a_late_done_into_a_dropped_cell_asks_for_a_count),
        RIG_TEST(a_claimed_move_keeps_its_cell_and_its_claim),
        RIG_TEST(a_deferred_pick_follows_its_cell),
        RIG_TEST(a_lifted_box_still_gets_a_cell),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
