/* The bounds and the dives for wide gaps. Small shelves never need them. */
#include "common/solver/exact/lagrangian.h"
#include "common/solver/exact/relaxation.h"
#include "tests/unit/exact/sample.h"
#include "tests/unit/unit.h"

static struct sample sample;

/* Whole quarters of a box, of either sign, and now and then beyond what a price may be. */
static void draw_prices(struct lagrangian *lagrangian, struct random *random)
{
    int32_t most = random_below(random, 8) == 0 ? 40000 : 1 + random_below(random, 12);
    for (int32_t i = 0; i < lagrangian->multiplier_count; i++) {
        lagrangian->multipliers[i].price = (random_below(random, 2 * most + 1) - most) / 4.0;
    }
}

static double value_of_last_path(const struct lagrangian *lagrangian)
{
    double value = lagrangian->fixed.kept;
    for (int32_t i = 0; i < lagrangian->path.count; i++) {
        struct span span = lagrangian->path.spans[i];
        value += span.brand == NO_BRAND ? 0 : instance_kept(lagrangian->instance, span);
    }
    for (int32_t i = 0; i < lagrangian->multiplier_count; i++) {
        value -= lagrangian->multipliers[i].price * lagrangian->multipliers[i].violation;
    }
    return value;
}

/* The spans of an optimal layout are fixed one by one, so that layout always remains. */
static void check_bounds(const struct instance *instance, struct random *random)
{
    struct budget budget = budget_start(0, 0);
    struct lagrangian lagrangian;
    assert_true(lagrangian_init(&lagrangian, instance, &budget));
    for (int32_t i = sample.layout.span_count; i-- > 0;) {
        int64_t bound = 0;
        draw_prices(&lagrangian, random);
        assert_true(lagrangian_solve(&lagrangian, &bound));
        assert_true(bound >= instance->box_count - sample.layout.relocations);
        double rounded_off = value_of_last_path(&lagrangian) - (double)bound;
        assert_true(rounded_off > -0.01 && rounded_off < 1.01);
        assert_true(lagrangian_fix(&lagrangian, sample.spans[i]));
        assert_false(lagrangian_fix(&lagrangian, sample.spans[i]));
    }
    lagrangian_free(&lagrangian);
}

static void at_any_prices_the_bound_is_true_and_is_the_value_of_its_path(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 1500; seed++) {
        struct random random = {seed};
        struct shape shape = {.cells = 30 + random_below(&random, 60),
                              .brands = 2 + random_below(&random, 6),
                              .new_brands = random_below(&random, 2),
                              .gap_cells = 1 + random_below(&random, 14),
                              .picks = random_below(&random, 6),
                              .swaps = random_below(&random, 3) * random_below(&random, 30),
                              .incoming = 1 + random_below(&random, 20),
                              .packed = seed % 3 == 0};
        sample_draw(&sample, shape, &random);
        sample_improve(&sample, 0);
        assert_int_equal(sample.layout.relocations, sample_optimum(&sample));
        struct budget budget = budget_start(0, 0);
        struct instance instance;
        assert_true(instance_init(&instance, &sample.problem, &budget));
        check_bounds(&instance, &random);
        assert_true(relaxation_by_brand(&instance, &budget) >=
                    instance.box_count - sample.layout.relocations);
        instance_free(&instance);
    }
}

/* A shelf and its mirror image have one optimum, so each one's bound holds for the other's plan. */
static void assert_gap_within(struct shape shape, int64_t effort, int32_t percent)
{
    for (uint64_t seed = 0; seed < 2; seed++) {
        sample_draw(&sample, shape, &(struct random){seed});
        sample_improve(&sample, effort);
        int32_t relocations = sample.layout.relocations;
        int32_t bound = sample.lower_bound;
        assert_true(100 * (relocations - bound) <= percent * relocations);
        sample_mirror(&sample);
        sample_improve(&sample, effort);
        assert_true(bound <= sample.layout.relocations && sample.lower_bound <= relocations);
    }
}

static void a_shelf_that_was_never_in_order_comes_within_two_percent(void **state)
{
    (void)state;
    struct shape shape = {
        .cells = 7000, .brands = 300, .gap_cells = 700, .swaps = 30000, .incoming = 80};
    assert_gap_within(shape, 50000000, 2);
}

static void a_shelf_filled_to_the_last_cell_comes_near_with_little_effort(void **state)
{
    (void)state;
    struct shape shape = {
        .cells = 7000, .brands = 120, .gap_cells = 600, .incoming = 7000, .packed = true};
    assert_gap_within(shape, 10000000, 15);
}

static void the_bound_by_brand_is_close_on_a_shuffled_shelf(void **state)
{
    (void)state;
    struct shape shape = {.cells = 7000, .brands = 60, .gap_cells = 700, .swaps = 30000};
    sample_draw(&sample, shape, &(struct random){1});
    sample_improve(&sample, 20000000);
    struct budget budget = budget_start(0, 0);
    struct instance instance;
    assert_true(instance_init(&instance, &sample.problem, &budget));
    int32_t bound = instance.box_count - relaxation_by_brand(&instance, &budget);
    assert_in_range(bound, sample.layout.relocations * 90 / 100, sample.layout.relocations);
    instance_free(&instance);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(at_any_prices_the_bound_is_true_and_is_the_value_of_its_path),
        cmocka_unit_test(a_shelf_that_was_never_in_order_comes_within_two_percent),
        cmocka_unit_test(a_shelf_filled_to_the_last_cell_comes_near_with_little_effort),
        cmocka_unit_test(the_bound_by_brand_is_close_on_a_shuffled_shelf),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
