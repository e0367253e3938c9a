/* The paper's figures, and one small shelf for each rule of docs/internals/assignment.md. */
#include <stdio.h>

#include "tests/unit/solver/model.h"
#include "tests/unit/unit.h"

struct example {
    const char *shelf;
    const char *incoming;
    bool packed;
    const char *moves; /* brand, from, '>', to; cells count from 1, as in the paper */
    const char *after;
    int64_t objective;
};

static void describe(const struct reslot_plan *plan, char *text, size_t size)
{
    size_t length = 0;
    for (size_t i = 0; i < plan->move_count && length < size; i++) {
        const struct reslot_move *move = &plan->moves[i];
        /* A precision of 0 prints nothing for no cell. */
        length += (size_t)snprintf(text + length, size - length, "%s%c%.0d>%.0d", i > 0 ? " " : "",
                                   'A' + move->brand, move->from + 1, move->to + 1);
    }
}

static void check(struct example example)
{
    struct model model;
    char moves[256] = "";
    model_parse(&model, example.shelf, example.incoming);
    struct reslot_plan plan = model_plan(&model, example.packed);
    describe(&plan, moves, sizeof moves);
    assert_string_equal(moves, example.moves);
    assert_int_equal(plan.assignment_objective, example.objective);
    model_replay(&model, &plan, example.packed);
    model_assert_shelf(&model, example.after);
    reslot_plan_free(&plan);
}

static void solves_the_papers_figures(void **state)
{
    (void)state;
    check((struct example){"BBUU.", "B", false, "U3>5 B>3", "BBBUU", 1});
    check((struct example){"BBBUUUVV.", "B", false, "V7>9 U4>7 B>4", "BBBBUUUVV", 2});
    check((struct example){"BUU...", "BB", false, "U2>4 U3>5 B>2 B>3", "BBBUU.", 2});
}

static void a_later_box_reroutes_an_earlier_one(void **state)
{
    (void)state;
    check((struct example){"AA.BB.CC.", "B", false, "B>3", "AABBB.CC.", 0});
    check((struct example){"AA.BB.CC.", "BA", false, "A>3 B>6", "AAABBBCC.", 0});
    check((struct example){"AA.BB.CC.", "BAA", false, "A>3 B4>6 C7>9 A>4 B>7", "AAAABBBCC", 2});
}

static void a_brand_shifted_past_its_length_moves_once(void **state)
{
    (void)state;
    check((struct example){"BU...", "BBB", false, "B>3 B>4 U2>5 B>2", "BBBBU", 3});
}

static void nothing_to_do_is_an_empty_plan(void **state)
{
    (void)state;
    check((struct example){"", "", false, "", "", 0});
    check((struct example){"##", "", true, "", "##", 0});
    check((struct example){"A.AB", "", false, "", "A.AB", -1});
}

static void new_brands_take_the_roomiest_gap_and_leave_room_to_grow(void **state)
{
    (void)state;
    check((struct example){"......", "AAB", false, "A>1 A>2 B>4", "AA.B..", -1});
    check((struct example){".A....B", "NN", false, "N>4 N>5", ".A.NN.B", -1});
}

static void a_new_brand_that_fits_no_gap_takes_the_cheapest(void **state)
{
    (void)state;
    check(
        (struct example){"..ABC.D.E.F", "NNN", false, "D7>6 N>8 E9>10 N>7 N>9", "..ABCDNNNEF", -1});
}

static void a_hole_is_room_for_its_brand_and_then_for_others(void **state)
{
    (void)state;
    check((struct example){".B.B.", "B", false, "B>3", ".BBB.", -1});
    check((struct example){"BUU.UV.", "B", false, "U2>4 B>2", "BBUUUV.", -1});
    check((struct example){"U.UV.V", "N", false, "U1>2 N>1", "NUUV.V", -1});
}

static void packing_closes_holes(void **state)
{
    (void)state;
    check((struct example){"B.BBB.UU.U", "", true, "B5>2 U10>6", "BBBB.UUU..", -1});
}

static void blocked_cells_are_skipped(void **state)
{
    (void)state;
    check((struct example){"B#BU#U#.", "B", false, "U4>8 B>4", "B#BB#U#U", 1});
}

static void a_stray_comes_home(void **state)
{
    (void)state;
    check((struct example){"BBB.UUBUU", "", false, "B7>4", "BBBBUU.UU", -1});
}

static void the_cart_is_for_a_cycle_that_nothing_else_opens(void **state)
{
    (void)state;
    check((struct example){"AABAABBABB", "", false, "A8> B3>8 A>3", "AAAAABBBBB", -1});
    check((struct example){"A.ABAABBABB", "A", false, "A9>2 B4>9 A>4", "AAAAAABBBBB", -1});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(solves_the_papers_figures),
        cmocka_unit_test(a_later_box_reroutes_an_earlier_one),
        cmocka_unit_test(a_brand_shifted_past_its_length_moves_once),
        cmocka_unit_test(nothing_to_do_is_an_empty_plan),
        cmocka_unit_test(new_brands_take_the_roomiest_gap_and_leave_room_to_grow),
        cmocka_unit_test(a_new_brand_that_fits_no_gap_takes_the_cheapest),
        cmocka_unit_test(a_hole_is_room_for_its_brand_and_then_for_others),
        cmocka_unit_test(packing_closes_holes),
        cmocka_unit_test(blocked_cells_are_skipped),
        cmocka_unit_test(a_stray_comes_home),
        cmocka_unit_test(the_cart_is_for_a_cycle_that_nothing_else_opens),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
