/* Shelves beyond brute force. A shelf and its mirror image have the same optimum, but the search
 * takes another course on each, so a false proof shows as a difference. */
#include "tests/unit/exact/sample.h"
#include "tests/unit/unit.h"

static const struct shape shuffled = {
    .cells = 2000, .brands = 60, .gap_cells = 200, .swaps = 4000, .incoming = 20};

static struct sample sample;

static void assert_proved_within(struct shape shape, uint64_t seeds, int64_t effort)
{
    for (uint64_t seed = 0; seed < seeds; seed++) {
        sample_draw(&sample, shape, &(struct random){seed});
        sample_improve(&sample, effort);
        int32_t optimum = sample.layout.relocations;
        assert_int_equal(sample.lower_bound, optimum);
        sample_mirror(&sample);
        sample_improve(&sample, effort);
        assert_int_equal(sample.layout.relocations, optimum);
        assert_int_equal(sample.lower_bound, optimum);
    }
}

static void shops_are_proved_with_little_effort(void **state)
{
    (void)state;
    struct shape shape = {
        .cells = 7000, .brands = 60, .gap_cells = 700, .incoming = 60, .packed = true};
    assert_proved_within(shape, 20, 3000000);
    shape.brands = 300;
    shape.new_brands = 1;
    assert_proved_within(shape, 20, 10000000);
    shape.brands = 700;
    assert_proved_within(shape, 5, 30000000);
}

static void shelves_in_use_are_proved_with_little_effort(void **state)
{
    (void)state;
    struct shape shape = {
        .cells = 7000, .brands = 60, .gap_cells = 400, .picks = 300, .swaps = 25, .incoming = 80};
    assert_proved_within(shape, 20, 3000000);
    shape.packed = true;
    assert_proved_within(shape, 10, 10000000);
}

static void shelves_that_end_up_full_are_proved(void **state)
{
    (void)state;
    struct shape shape = {
        .cells = 600, .brands = 40, .new_brands = 2, .gap_cells = 50, .incoming = 600};
    assert_proved_within(shape, 15, 100000000);
    shape.picks = 20;
    shape.swaps = 10;
    assert_proved_within(shape, 15, 100000000);
}

static void an_effort_limit_gives_the_same_plan_each_time(void **state)
{
    (void)state;
    static struct span first[SAMPLE_MOST_BRANDS];
    sample_draw(&sample, shuffled, &(struct random){1});
    sample_improve(&sample, 15000000);
    int32_t bound = sample.lower_bound;
    assert_true(bound < sample.layout.relocations);
    memcpy(first, sample.spans, sizeof first);
    sample_reset(&sample);
    sample_improve(&sample, 15000000);
    assert_memory_equal(sample.spans, first, sizeof first);
    assert_int_equal(sample.lower_bound, bound);
}

static void a_shuffled_shelf_is_tidied_to_near_its_bound(void **state)
{
    (void)state;
    sample_draw(&sample, shuffled, &(struct random){2});
    sample_improve(&sample, 30000000);
    assert_true(sample.layout.relocations * 100 <= sample.lower_bound * 103);
}

static void the_time_limit_stops_a_search_that_has_no_other(void **state)
{
    (void)state;
    struct shape shape = {.cells = 7000, .brands = 300, .gap_cells = 700, .swaps = 20000};
    sample_draw(&sample, shape, &(struct random){3});
    struct reslot_options options = {.method = RESLOT_EXACT, .time_limit_ms = 20};
    assert_int_equal(
        exact_improve(&sample.problem, &options, NULL, &sample.layout, &sample.lower_bound),
        RESLOT_OK);
    sample_check(&sample);
    assert_true(sample.lower_bound < sample.layout.relocations);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shops_are_proved_with_little_effort),
        cmocka_unit_test(shelves_in_use_are_proved_with_little_effort),
        cmocka_unit_test(shelves_that_end_up_full_are_proved),
        cmocka_unit_test(an_effort_limit_gives_the_same_plan_each_time),
        cmocka_unit_test(a_shuffled_shelf_is_tidied_to_near_its_bound),
        cmocka_unit_test(the_time_limit_stops_a_search_that_has_no_other),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
