/* The local search alone. Small shelves are proved before it would start, so it is called here. */
#include "common/solver/exact/insert.h"
#include "common/solver/exact/local_search.h"
#include "tests/unit/exact/sample.h"
#include "tests/unit/unit.h"

static struct sample sample;
static struct budget budget;
static struct instance instance;

/* The draft is the sample's own layout. */
static struct draft start(struct shape shape, uint64_t seed, int64_t effort_limit)
{
    shape.packed = seed % 2 == 0;
    sample_draw(&sample, shape, &(struct random){seed});
    budget = budget_start(0, effort_limit);
    assert_true(instance_init(&instance, &sample.problem, &budget));
    return (struct draft){sample.spans, sample.layout.span_count,
                          instance.box_count - sample.layout.relocations};
}

static void check(const struct draft *draft)
{
    sample.layout.span_count = draft->count;
    sample.layout.relocations = instance.box_count - draft->kept;
    sample_check(&sample);
}

static void assert_inserting_again_loses_nothing(struct shape shape, uint64_t seeds)
{
    for (uint64_t seed = 0; seed < seeds; seed++) {
        struct draft draft = start(shape, seed, 0);
        struct random random = {seed};
        for (int32_t round = 0; round < 20; round++) {
            int32_t kept = draft.kept;
            int32_t index = random_below(&random, draft.count);
            int32_t brand = draft.spans[index].brand;
            draft_remove(&draft, &instance, index);
            assert_true(insert_brand(&draft, &instance, brand, &budget));
            check(&draft);
            assert_true(draft.kept >= kept);
        }
        instance_free(&instance);
    }
}

static void a_brand_inserted_again_loses_nothing(void **state)
{
    (void)state;
    struct shape shape = {
        .cells = 60, .brands = 7, .gap_cells = 9, .picks = 6, .swaps = 5, .incoming = 7};
    assert_inserting_again_loses_nothing(shape, 300);
    shape.incoming = shape.cells;
    assert_inserting_again_loses_nothing(shape, 300);
}

static void a_window_over_the_whole_shelf_is_optimal(void **state)
{
    (void)state;
    struct shape shape = {
        .cells = 40, .brands = 7, .gap_cells = 9, .picks = 3, .swaps = 4, .incoming = 8};
    for (uint64_t seed = 0; seed < 100; seed++) {
        struct draft draft = start(shape, seed, 0);
        assert_true(window_improve(&draft, &instance, 0, draft.count, &budget));
        check(&draft);
        assert_int_equal(sample.layout.relocations, sample_optimum(&sample));
        instance_free(&instance);
    }
}

static void local_search_mends_most_of_a_poor_layout(void **state)
{
    (void)state;
    struct shape shape = {
        .cells = 7000, .brands = 700, .gap_cells = 300, .picks = 100, .swaps = 20, .incoming = 50};
    for (uint64_t seed = 0; seed < 4; seed++) {
        struct search search = {.instance = &instance, .budget = &budget};
        search.incumbent = start(shape, seed, 20000000);
        search.upper_bound = instance.box_count;
        int32_t ceiling = sample.layout.relocations;
        local_search_to_the_end(&search, &(struct local_search){0});
        check(&search.incumbent);
        assert_true(sample.layout.relocations < ceiling / 2);
        instance_free(&instance);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_brand_inserted_again_loses_nothing),
        cmocka_unit_test(a_window_over_the_whole_shelf_is_optimal),
        cmocka_unit_test(local_search_mends_most_of_a_poor_layout),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
