#include "tests/unit/unit.h"

#include "common/report/drawing.h"
#include "common/report/table.h"
#include "common/text/brands.h"
#include "tests/unit/shelf/sketch.h"

static char printed[4096];

static FILE *open_printed(void)
{
    return fmemopen(printed, sizeof printed, "w");
}

static void columns_line_up_and_an_empty_optional_one_is_left_out(void **state)
{
    (void)state;
    struct table table = {0};
    table_add_columns(&table, TABLE_LEFT, "Brand", NULL);
    table_add_columns(&table, TABLE_IF_ANY, "Note", NULL);
    table_add_columns(&table, TABLE_RIGHT, "N", NULL);
    static const char *const values[] = {"노을공방", "", "7", "Élan", "", "120"};
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        table_add(&table, "%s", values[i]);
    }
    FILE *out = open_printed();
    table_print(&table, out);
    fclose(out);
    assert_string_equal(printed, "Brand       N\n"
                                 "노을공방    7\n"
                                 "Élan      120\n");
    table_free(&table);
}

static void a_drawing_tells_each_kind_of_cell(void **state)
{
    (void)state;
    struct shelf shelf = shelf_from_sketch("AA.A..BB#B.A");
    const bool marked[12] = {[1] = true, [11] = true};
    FILE *out = open_printed();
    drawing_print_cells(out, &shelf, -5, 99, marked);
    drawing_print_totals(out, &shelf);
    fclose(out);
    assert_string_equal(printed,
                        "   |A    |B   |A\n"
                        "1  AA_A..BB#B.a\n"
                        "    ^         ^\n"
                        "12 cells: 7 boxes of 2 brands, 4 free, 1 blocked; 1 hole, 1 stray.\n");
    shelf_free(&shelf);
}

static void the_whole_drawing_lists_the_runs(void **state)
{
    (void)state;
    struct shelf shelf = shelf_from_sketch("A.A..B");
    FILE *out = open_printed();
    drawing_print(out, &shelf);
    fclose(out);
    assert_contains(printed, "   Brand  From  To  Boxes  Holes  Gap after\n"
                             "A  A      1     3       2      1          2\n"
                             "B  B      6     6       1      0          0\n");
    shelf_free(&shelf);
}

static void brands_have_distinct_letters(void **state)
{
    (void)state;
    static const char *const names[] = {"Dunaby", "Dora", "노을공방", "가람", "Élan"};
    struct shelf shelf = {0};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        shelf_append(&shelf, names[i])->brand = brands_add(&shelf.brands, names[i]);
    }
    FILE *out = open_printed();
    drawing_print_cells(out, &shelf, 0, shelf_cell_count(&shelf), NULL);
    fclose(out);
    assert_contains(printed, "  DOZYL\n");
    shelf_free(&shelf);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(columns_line_up_and_an_empty_optional_one_is_left_out),
        cmocka_unit_test(a_drawing_tells_each_kind_of_cell),
        cmocka_unit_test(the_whole_drawing_lists_the_runs),
        cmocka_unit_test(brands_have_distinct_letters),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
