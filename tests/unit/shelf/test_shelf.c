#include "tests/unit/unit.h"

#include <stdlib.h>

#include "common/shelf/census.h"
#include "common/shelf/sample.h"
#include "tests/unit/shelf/sketch.h"

static void the_solver_does_not_see_a_box_in_a_blocked_cell(void **state)
{
    (void)state;
    struct shelf shelf = shelf_from_sketch("AB.");
    shelf.cells[0].blocked = true;
    int32_t *contents = shelf_contents(&shelf);
    assert_memory_equal(contents, ((int32_t[]){RESLOT_BLOCKED, 1, RESLOT_FREE}),
                        3 * sizeof *contents);
    assert_null(shelf_append(&shelf, "2"));
    assert_int_equal(shelf_cell_count(&shelf), 3);
    free(contents);
    shelf_free(&shelf);
}

static void assert_census(const char *sketch, struct census expected)
{
    struct shelf shelf = shelf_from_sketch(sketch);
    struct census census = census_take(&shelf);
    assert_memory_equal(&census, &expected, sizeof census);
    shelf_free(&shelf);
}

static void holes_and_strays_are_counted(void **state)
{
    (void)state;
    assert_census("..", (struct census){.cells = 2, .free = 2});
    assert_census(".A#A.B",
                  (struct census){.cells = 6, .boxes = 3, .free = 2, .blocked = 1, .brands = 2});
    assert_census(
        "A.#.AB",
        (struct census){.cells = 6, .boxes = 3, .free = 2, .blocked = 1, .holes = 2, .brands = 2});
    assert_census("AB.AAA",
                  (struct census){.cells = 6, .boxes = 5, .free = 1, .strays = 1, .brands = 2});
}

static void a_sample_is_packed_and_has_the_shape_asked_for(void **state)
{
    (void)state;
    const struct sample_shape shapes[] = {
        SAMPLE_SHOP, {20000, 2000, 97}, {10, 10, 100}, {50, 1, 2}};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        struct shelf shelf = {0};
        sample_shelf(&shelf, shapes[i], &(struct random){i});
        struct census census = census_take(&shelf);
        assert_int_equal(census.cells, shapes[i].cells);
        assert_int_equal(census.brands, shapes[i].brands);
        assert_int_equal(census.boxes, shapes[i].cells * shapes[i].percent_full / 100);
        assert_true(census_is_packed(&census));
        for (int32_t brand = 0; brand < census.brands; brand++) {
            struct brands keys_alone = {.keys = shelf.brands.keys};
            assert_int_equal(brands_find(&keys_alone, shelf_brand_name(&shelf, brand)), brand);
        }
        shelf_free(&shelf);
    }
}

static void a_sample_receipt_brings_brands_of_the_shelf(void **state)
{
    (void)state;
    struct random random = {7};
    struct shelf shelf = {0};
    struct incoming receipt = {0};
    sample_shelf(&shelf, SAMPLE_SHOP, &random);
    sample_receipt(&receipt, &shelf, 8, 57, &random);
    assert_in_range(receipt.line_count, 1, 8);
    int32_t boxes = 0;
    for (size_t i = 0; i < receipt.line_count; i++) {
        assert_int_not_equal(brands_find(&shelf.brands, receipt.lines[i].brand), NAMES_ABSENT);
        boxes += receipt.lines[i].boxes;
    }
    assert_int_equal(boxes, 57);
    incoming_free(&receipt);
    shelf_free(&shelf);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_solver_does_not_see_a_box_in_a_blocked_cell),
        cmocka_unit_test(holes_and_strays_are_counted),
        cmocka_unit_test(a_sample_is_packed_and_has_the_shape_asked_for),
        cmocka_unit_test(a_sample_receipt_brings_brands_of_the_shelf),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
