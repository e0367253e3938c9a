/* Seeded shelves, against the oracles and replayed on the model. */
#include "tests/unit/solver/oracles.h"
#include "tests/unit/unit.h"

static void replay_and_free(struct model *model, struct reslot_plan *plan, bool packed)
{
    model_replay(model, plan, packed);
    reslot_plan_free(plan);
}

static void drop_new_brands(struct model *model, int32_t brands)
{
    for (int32_t brand = 0; brand < brands; brand++) {
        if (model_boxes(model, brand) == 0) {
            model->incoming[brand] = 0;
        }
    }
}

static void the_objective_is_the_dense_solvers(void **state)
{
    (void)state;
    struct model model;
    for (uint64_t seed = 0; seed < 2000; seed++) {
        struct random random = {seed};
        bool is_shop = seed % 100 == 0;
        struct model_shape shape = {.cells = is_shop ? 7000 : 1 + random_below(&random, 200),
                                    .brands = 1 + random_below(&random, 60),
                                    .percent_full = 60 + random_below(&random, 40),
                                    .blocked = random_below(&random, 4)};
        model_invent(&model, shape, &random);
        model_receive(&model, random_below(&random, 80), shape.brands, &random);
        drop_new_brands(&model, shape.brands);
        struct reslot_plan plan = model_plan(&model, false);
        assert_int_equal(plan.assignment_objective, dense_objective(&model));
        replay_and_free(&model, &plan, false);
    }
}

/* These brands are too long to be worth carrying elsewhere, so the cheapest boundary also gives the
 * fewest relocations. */
static void a_new_brand_gets_the_cheapest_boundary(void **state)
{
    (void)state;
    enum {
        BRANDS = 4,
        LENGTH = 16,
        MOST_INCOMING = 4
    };
    struct model model;
    for (uint64_t seed = 0; seed < 150; seed++) {
        struct random random = {seed};
        model_parse(&model, "", "");
        for (int32_t brand = 0; brand <= BRANDS; brand++) {
            for (int32_t i = -random_below(&random, 3); i < (brand < BRANDS ? LENGTH : 0); i++) {
                model.cells[model.cell_count++] = i < 0 ? RESLOT_FREE : brand;
            }
        }
        model_receive(&model, 1, BRANDS, &random);
        int32_t room = model_room(&model);
        model.incoming[BRANDS] = room < MOST_INCOMING ? room : MOST_INCOMING;
        struct reslot_plan plan = model_plan(&model, false);
        assert_int_equal(plan.relocations, fewest_relocations(&model, true));
        replay_and_free(&model, &plan, false);
    }
}

static struct model_shape any_shape(int32_t cells, int32_t brands, struct random *random)
{
    struct model_shape shape = {.cells = 1 + random_below(random, cells)};
    shape.brands = 1 + random_below(random, brands);
    shape.percent_full = random_below(random, 4) == 0 ? 100 : random_below(random, 101);
    shape.picks = random_below(random, 2) * random_below(random, shape.cells / 4 + 2);
    shape.blocked = random_below(random, 2) * random_below(random, shape.cells / 4 + 2);
    int32_t swaps[] = {0, 0, 1, 3, 2 * shape.cells};
    shape.swaps = swaps[random_below(random, 5)];
    return shape;
}

static void the_lower_bound_is_true(void **state)
{
    (void)state;
    struct model model;
    int32_t proved_above_zero = 0;
    for (uint64_t seed = 0; seed < 2500; seed++) {
        struct random random = {seed};
        struct model_shape shape = any_shape(22, ORACLE_BRANDS - 1, &random);
        shape.percent_full = 50 + shape.percent_full / 2;
        model_invent(&model, shape, &random);
        model_receive(&model, random_below(&random, 10), shape.brands + 1, &random);
        bool packed = seed % 4 == 0;
        struct reslot_plan plan = model_plan(&model, packed);
        int32_t fewest = fewest_relocations(&model, packed || model_is_packed(&model));
        assert_in_range(fewest, plan.lower_bound, plan.relocations);
        proved_above_zero += plan.lower_bound == plan.relocations && fewest > 0;
        replay_and_free(&model, &plan, packed);
    }
    assert_true(proved_above_zero > 250);
}

static void every_shelf_gets_a_valid_plan(void **state)
{
    (void)state;
    struct model model;
    for (uint64_t seed = 0; seed < 4000; seed++) {
        struct random random = {seed};
        bool is_large = seed % 50 == 0;
        struct model_shape shape =
            any_shape(is_large ? MODEL_CELLS : 150, is_large ? MODEL_BRANDS - 10 : 20, &random);
        model_invent(&model, shape, &random);
        model_receive(&model, random_below(&random, shape.cells + 1), shape.brands + 5, &random);
        bool packed = random_below(&random, 3) == 0;
        struct reslot_plan plan = model_plan(&model, packed);
        replay_and_free(&model, &plan, packed);
    }
}

static void the_exact_methods_layouts_become_valid_plans(void **state)
{
    (void)state;
    struct model model;
    for (uint64_t seed = 0; seed < 600; seed++) {
        struct random random = {seed};
        struct model_shape shape = any_shape(30, 6, &random);
        model_invent(&model, shape, &random);
        model_receive(&model, random_below(&random, 10), shape.brands + 1, &random);
        struct reslot_options options = {RESLOT_EXACT, 0, 100000, seed % 4 == 0};
        struct reslot_solver *solver = model_solver(&model);
        struct reslot_plan plan;
        struct reslot_plan ceiling = model_plan(&model, options.packed);
        assert_int_equal(reslot_solver_plan(solver, &options, &plan), RESLOT_OK);
        assert_int_equal(plan.assignment_relocations, ceiling.relocations);
        replay_and_free(&model, &plan, options.packed);
        reslot_plan_free(&ceiling);
        reslot_solver_destroy(solver);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_objective_is_the_dense_solvers),
        cmocka_unit_test(a_new_brand_gets_the_cheapest_boundary),
        cmocka_unit_test(the_lower_bound_is_true),
        cmocka_unit_test(every_shelf_gets_a_valid_plan),
        cmocka_unit_test(the_exact_methods_layouts_become_valid_plans),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
