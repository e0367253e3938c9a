/* The local search alone. Small shelves are proved before it would start, so it is called here. */
#include "common/solver/exact/insert.h"
#include "common/solver/exact/polish.h"
#include "common/solver/exact/window.h"
#include "tests/unit/exact/sample.h"
#include "tests/unit/unit.h"

static struct sample sample;
static struct budget budget;
static struct stock stock;

/* The draft is the sample's own layout. */
static struct draft start(struct shape shape, uint64_t seed, int64_t effort_limit)
{
    shape.packed = seed % 2 == 0;
    sample_draw(&sample, shape, &(struct random){seed});
    budget = budget_start(0, effort_limit);
    assert_true(stock_init(&stock, &sample.problem, &budget));
    return (struct draft){sample.spans, sample.layout.span_count,
                          stock.box_count - sample.layout.relocations};
}

static void check(const struct draft *draft)
{
    sample.layout.span_count = draft->count;
    sample.layout.relocations = stock.box_count - draft->kept;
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
            draft_remove(&draft, &stock, index);
            assert_true(insert_brand(&draft, &stock, brand, &budget));
            check(&draft);
            assert_true(draft.kept >= kept);
        }
        stock_free(&stock);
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
        assert_true(window_improve(&draft, &stock, 0, draft.count, &budget));
        check(&draft);
        assert_int_equal(sample.layout.relocations, sample_optimum(&sample));
        stock_free(&stock);
    }
}

static void polishing_mends_most_of_a_poor_layout(void **state)
{
    (void)state;
    struct shape shape = {
        .cells = 7000, .brands = 700, .gap_cells = 300, .picks = 100, .swaps = 20, .incoming = 50};
    for (uint64_t seed = 0; seed < 4; seed++) {
        struct standing standing = {.stock = &stock, .budget = &budget};
        standing.best = start(shape, seed, 20000000);
        standing.most_kept = stock.box_count;
        int32_t ceiling = sample.layout.relocations;
        polish_to_the_end(&standing, &(struct polish){0});
        check(&standing.best);
        assert_true(sample.layout.relocations < ceiling / 2);
        stock_free(&stock);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_brand_inserted_again_loses_nothing),
        cmocka_unit_test(a_window_over_the_whole_shelf_is_optimal),
        cmocka_unit_test(polishing_mends_most_of_a_poor_layout),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
