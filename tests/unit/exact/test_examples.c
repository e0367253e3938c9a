/* Shelves small enough to check by eye. */
#include "tests/unit/exact/sample.h"
#include "tests/unit/unit.h"

enum {
    GROUPED = false,
    PACKED = true,
};

static struct sample sample;

static void assert_optimum(const char *shelf, const char *incoming, bool packed, int32_t optimum)
{
    sample_parse(&sample, shelf, incoming, packed);
    sample_improve(&sample, 0);
    assert_int_equal(sample.layout.relocations, optimum);
    assert_int_equal(sample.lower_bound, optimum);
}

static void assert_layout(const char *expected)
{
    char drawn[80] = {0};
    memset(drawn, '.', (size_t)sample.problem.position_count);
    for (const struct span *span = sample.spans; span < sample.spans + sample.layout.span_count;
         span++) {
        memset(drawn + span->start, 'A' + span->brand, (size_t)span->length);
    }
    assert_string_equal(drawn, expected);
}

static void the_papers_figures(void **state)
{
    (void)state;
    assert_optimum("BBUU.", "B", PACKED, 1);
    assert_optimum("BBBUUUVV.", "B", PACKED, 2);
    assert_optimum("BUU...", "BB", PACKED, 1);
    assert_layout(".UUBBB");
}

static void the_example_in_the_docs(void **state)
{
    (void)state;
    assert_optimum("ABBBB..CCC..", "AAA", PACKED, 3);
    assert_layout("BBBBAAAACCC.");
}

static void holes_are_room_unless_packed(void **state)
{
    (void)state;
    assert_optimum("BB.B.BAA", "B", GROUPED, 0);
    assert_layout("BBBBBBAA");
    assert_optimum("BB.B.BAA", "", PACKED, 1);
    assert_optimum("B.BBAA", "A", GROUPED, 1);
}

static void a_stray_comes_home_or_its_brand_moves(void **state)
{
    (void)state;
    assert_optimum(".BBBAABAA.", "", GROUPED, 1);
    assert_optimum("BBAAAA..B", "", GROUPED, 2);
}

static void a_new_brand_goes_anywhere(void **state)
{
    (void)state;
    assert_optimum("CC.BB...", "AAA", PACKED, 0);
    assert_layout("CC.BBAAA");
    assert_optimum("....", "AAB", PACKED, 0);
}

static void a_carried_brand_takes_the_nearest_gap(void **state)
{
    (void)state;
    assert_optimum("...EEEEDDDDACCCC.....BBBB", "AA", PACKED, 1);
    assert_layout("...EEEEDDDD.CCCCAAA..BBBB");
    assert_optimum("BBBB.....CCCCADDDDEEEE...", "AA", PACKED, 1);
    assert_layout("BBBB..AAACCCC.DDDDEEEE...");
    assert_optimum("....CCCCABBBB...", "AA", PACKED, 1);
    assert_layout(".AAACCCC.BBBB...");
}

static void an_optimal_ceiling_is_kept(void **state)
{
    (void)state;
    assert_optimum("AA.BB..C", "AB", PACKED, 0);
    assert_optimum("A.A.", "", PACKED, 1);
    assert_layout("AA..");
    assert_optimum("BA", "", PACKED, 0);
}

static void a_bound_above_the_ceiling_is_refused(void **state)
{
    (void)state;
    sample_parse(&sample, "AB.", "A", PACKED);
    sample.lower_bound = sample.layout.relocations + 1;
    struct reslot_options options = {.method = RESLOT_EXACT};
    assert_int_equal(
        exact_improve(&sample.problem, &options, NULL, &sample.layout, &sample.lower_bound),
        RESLOT_INTERNAL_ERROR);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_papers_figures),
        cmocka_unit_test(the_example_in_the_docs),
        cmocka_unit_test(holes_are_room_unless_packed),
        cmocka_unit_test(a_stray_comes_home_or_its_brand_moves),
        cmocka_unit_test(a_new_brand_goes_anywhere),
        cmocka_unit_test(a_carried_brand_takes_the_nearest_gap),
        cmocka_unit_test(an_optimal_ceiling_is_kept),
        cmocka_unit_test(a_bound_above_the_ceiling_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
