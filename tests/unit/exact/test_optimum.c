/* The exact method against brute force. RESLOT_TEST_SEEDS sets how many shelves a test draws. */
#include <stdlib.h>

#include "tests/unit/exact/sample.h"
#include "tests/unit/unit.h"

typedef struct shape shape_maker(struct random *random);

static struct sample sample;

static struct shape tidy(struct random *random)
{
    struct shape shape = {.cells = 4 + random_below(random, 45), .packed = true};
    shape.brands = 1 + random_below(random, 8);
    shape.new_brands = random_below(random, shape.brands < 3 ? shape.brands : 3);
    shape.gap_cells = 1 + random_below(random, shape.cells / 2);
    shape.incoming = 1 + random_below(random, shape.cells / 2);
    return shape;
}

static struct shape full_afterwards(struct random *random)
{
    struct shape shape = tidy(random);
    shape.cells += 30;
    shape.brands += 1;
    shape.incoming = shape.cells;
    return shape;
}

static struct shape with_holes(struct random *random)
{
    struct shape shape = tidy(random);
    shape.picks = 1 + random_below(random, shape.cells / 2);
    shape.packed = random_below(random, 3) == 0;
    return shape;
}

static struct shape with_strays(struct random *random)
{
    struct shape shape = with_holes(random);
    shape.picks /= 2;
    shape.swaps = 1 + random_below(random, 5);
    return shape;
}

static struct shape shuffled(struct random *random)
{
    struct shape shape = with_strays(random);
    shape.swaps = 2 * shape.cells;
    shape.incoming = random_below(random, 2) * shape.incoming;
    return shape;
}

static struct shape crowded(struct random *random)
{
    struct shape shape = {
        .cells = 90, .brands = 11, .new_brands = 2, .gap_cells = 24, .incoming = 90};
    shape.swaps = random_below(random, 2) * random_below(random, 60);
    shape.packed = random_below(random, 2) == 0;
    return shape;
}

static void expect(bool holds, const char *what, uint64_t seed, int32_t optimum)
{
    if (!holds) {
        fail_msg("seed %d, %s: the optimum is %d, but got %d with a bound of %d", (int)seed, what,
                 optimum, sample.layout.relocations, sample.lower_bound);
    }
}

static void check_seed(shape_maker *make, uint64_t seed)
{
    struct random random = {seed};
    sample_draw(&sample, make(&random), &random);
    int32_t optimum = sample_optimum(&sample);

    sample_improve(&sample, 0);
    expect(sample.layout.relocations == optimum && sample.lower_bound == optimum, "with no limit",
           seed, optimum);

    sample_reset(&sample);
    for (int32_t most_effort = 100; most_effort <= 100000; most_effort *= 10) {
        sample.lower_bound = 0;
        sample_improve(&sample, 1 + random_below(&random, most_effort));
        expect(sample.lower_bound <= optimum, "cut short", seed, optimum);
    }
}

static uint64_t seed_count(void)
{
    const char *wanted = getenv("RESLOT_TEST_SEEDS");
    return wanted != NULL ? strtoull(wanted, NULL, 10) : 1200;
}

static void check_seeds(shape_maker *make)
{
    for (uint64_t seed = 0; seed < seed_count(); seed++) {
        check_seed(make, seed);
    }
}

static void tidy_shelves(void **state)
{
    (void)state;
    check_seeds(tidy);
}

static void shelves_that_end_up_full(void **state)
{
    (void)state;
    check_seeds(full_afterwards);
}

static void shelves_with_holes(void **state)
{
    (void)state;
    check_seeds(with_holes);
}

static void shelves_with_strays(void **state)
{
    (void)state;
    check_seeds(with_strays);
}

static void shuffled_shelves(void **state)
{
    (void)state;
    check_seeds(shuffled);
}

/* These need prices, and often branches, far more than the smaller shelves do. */
static void crowded_shelves(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < seed_count() / 12; seed++) {
        check_seed(crowded, seed);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tidy_shelves),       cmocka_unit_test(shelves_that_end_up_full),
        cmocka_unit_test(shelves_with_holes), cmocka_unit_test(shelves_with_strays),
        cmocka_unit_test(shuffled_shelves),   cmocka_unit_test(crowded_shelves),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
