/* When memory runs out the method says so, and its layout and bound are still true. */
#include "tests/unit/exact/sample.h"
#include "tests/unit/failing.h"
#include "tests/unit/unit.h"

static struct sample sample;

/* Fails one allocation. False if the search makes fewer than that. */
static bool survives(int64_t failing, int64_t effort_limit, int32_t known_relocations)
{
    struct reslot_options options = {.method = RESLOT_EXACT, .effort_limit = effort_limit};
    sample_reset(&sample);
    countdown = failing;
    enum reslot_status status =
        exact_improve(&sample.problem, &options, NULL, &sample.layout, &sample.lower_bound);
    bool has_failed = countdown <= 0;
    countdown = 0;
    assert_int_equal(status, has_failed ? RESLOT_NO_MEMORY : RESLOT_OK);
    sample_check(&sample);
    assert_true(sample.lower_bound <= known_relocations);
    return has_failed;
}

static void any_allocation_of_a_proof_may_fail(void **state)
{
    (void)state;
    struct shape shape = {
        .cells = 50, .brands = 9, .new_brands = 2, .gap_cells = 14, .incoming = 50};
    for (uint64_t seed = 0; seed < 12; seed++) {
        shape.swaps = (int32_t)(seed % 3) * 20;
        sample_draw(&sample, shape, &(struct random){seed});
        int32_t optimum = sample_optimum(&sample);
        int64_t failing = 1;
        while (survives(failing, 0, optimum)) {
            failing++;
        }
        assert_true(failing > 10);
    }
}

static void allocations_of_a_long_search_may_fail(void **state)
{
    (void)state;
    enum {
        EFFORT = 5000000
    };
    struct shape shape = {.cells = 1000, .brands = 40, .gap_cells = 100, .swaps = 2000};
    sample_draw(&sample, shape, &(struct random){1});
    sample_improve(&sample, EFFORT);
    int32_t known = sample.layout.relocations;
    int64_t failing = 1;
    while (survives(failing, EFFORT, known)) {
        failing += 1 + failing / 8;
    }
    assert_true(failing > 100);
}

/* The first hundreds include every allocation of the dives. */
static void each_early_allocation_on_a_shuffled_shelf_may_fail(void **state)
{
    (void)state;
    struct shape shape = {.cells = 500, .brands = 40, .gap_cells = 50, .swaps = 1000};
    sample_draw(&sample, shape, &(struct random){1});
    sample_improve(&sample, 2000000);
    int32_t known = sample.layout.relocations;
    for (int64_t failing = 1; failing <= 300; failing++) {
        assert_true(survives(failing, 2000000, known));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_allocation_of_a_proof_may_fail),
        cmocka_unit_test(allocations_of_a_long_search_may_fail),
        cmocka_unit_test(each_early_allocation_on_a_shuffled_shelf_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
