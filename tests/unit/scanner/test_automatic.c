#include "services/cli/scanner/automatic.h"
#include "tests/unit/scanner/rig.h"

#define PUTAWAY "'action':'PUTAWAY','to':'5'"

static struct automatic with_three_moves(struct rig *rig)
{
    rig_announce(rig, "a", PUTAWAY);
    rig_announce(rig, "b", PUTAWAY ",'assignee':'you'");
    rig_announce(rig, "c", PUTAWAY);
    return (struct automatic){.scanner = &rig->scanner, .most_moves = INT64_MAX};
}

static void it_confirms_every_move_once_up_to_the_count(void **state)
{
    struct automatic automatic = with_three_moves(*state);
    automatic.most_moves = 2;
    assert_true(automatic_step(&automatic, 1));
    assert_string_equal(rig_sent(*state), "a:DONE b:DONE ");
    automatic.most_moves = 9;
    rig_announce(*state, "a", PUTAWAY ",'revision':2");
    assert_true(automatic_step(&automatic, 1));
    assert_false(automatic_step(&automatic, 1));
    assert_string_equal(rig_sent(*state), "c:DONE ");
    automatic_free(&automatic);
}

static void each_move_takes_the_pace(void **state)
{
    struct automatic automatic = with_three_moves(*state);
    automatic.pace_ms = 100;
    const struct {
        int64_t now_ms;
        const char *sent;
    } steps[] = {{1000, ""}, {1099, ""}, {1100, "a:DONE "}, {1100, ""}, {1200, "b:DONE "}};
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        assert_true(automatic_step(&automatic, steps[i].now_ms));
        assert_string_equal(rig_sent(*state), steps[i].sent);
    }
    automatic_free(&automatic);
}

static void with_a_device_it_does_only_what_it_wins(void **state)
{
    struct rig *rig = *state;
    struct automatic automatic = with_three_moves(rig);
    rig->scanner.device = "me";
    automatic_step(&automatic, 1);
    automatic_step(&automatic, 2);
    assert_string_equal(rig_sent(rig), "a:CLAIMED c:CLAIMED ");
    rig_announce(rig, "a", PUTAWAY ",'revision':2,'assignee':'me'");
    automatic_step(&automatic, SCANNER_CLAIM_AGAIN_MS);
    assert_string_equal(rig_sent(rig), "a:DONE c:CLAIMED ");
    rig_announce(rig, "c", PUTAWAY ",'revision':2,'assignee':'you'");
    assert_false(automatic_step(&automatic, SCANNER_CLAIM_AGAIN_MS));
    automatic_free(&automatic);
}

static void a_refused_move_is_tried_once_more(void **state)
{
    struct automatic automatic = {.scanner = &((struct rig *)*state)->scanner, .most_moves = 9};
    rig_announce(*state, "a", PUTAWAY ",'refused_ms':50");
    assert_true(automatic_step(&automatic, 1));
    assert_int_equal(open_moves_count(automatic.scanner->moves), 0);
    rig_announce(*state, "a", PUTAWAY ",'refused_ms':60");
    assert_false(automatic_step(&automatic, 1));
    assert_string_equal(rig_sent(*state), "a:DONE ");
    automatic_free(&automatic);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(it_confirms_every_move_once_up_to_the_count),
        rig_test(a_refused_move_is_tried_once_more),
        rig_test(each_move_takes_the_pace),
        rig_test(with_a_device_it_does_only_what_it_wins),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
