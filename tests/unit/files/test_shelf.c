#include "tests/unit/files/reading.h"

#include <stdlib.h>

#include "common/base/memory.h"
#include "common/base/random.h"
#include "common/files/shelf_file.h"
#include "common/text/brands.h"

static void labels_and_ids_stay_text(void **state)
{
    (void)state;
    const char *file = "cell,brand,box_id\n01,A,007\n1,A,7\n1.0,A,1E5\n1-2,,\n";
    assert_string_equal(read_shelf(file), file);
}

static void a_blocked_cell_keeps_its_box(void **state)
{
    (void)state;
    assert_string_equal(read_shelf("Blocked,Box ID,Brand,Cell\nTRUE,x,A,1\nno,,a,2\n1,,,3\n"),
                        "cell,brand,box_id,blocked\n1,A,x,yes\n2,A,,\n3,,,yes\n");
    assert_contains(read_shelf("cell,brand,blocked\n1,,maybe\n"), "line 2: blocked is 'maybe'");
}

static void a_label_alone_is_a_free_cell_but_a_footer_is_not(void **state)
{
    (void)state;
    assert_string_equal(read_shelf("cell,brand\n1,A\n2\n"), "cell,brand\n1,A\n2,\n");
    assert_contains(read_shelf("cell,brand\n1,A\n2;B\n"), "line 3: '2;B' has no brand column");
    assert_contains(read_shelf("cell,brand\n1,A\n1 row selected\n"), "line 3: ");
    assert_contains(read_shelf("cell,brand\n1,A\nTotal,1\n"), "line 3: 'Total' looks like a total");
    assert_contains(read_shelf("cell,brand,blocked\n1,A,\ncell,brand\n2,B\n"),
                    "line 3: this looks like the header of another file");
}

static void contradictions_name_their_lines(void **state)
{
    (void)state;
    assert_string_equal(read_shelf("cell,brand\n1,A\n2,A\n1,B\n"),
                        "f.csv, line 4: cell '1' is already on line 2, where the brand is 'A', not "
                        "'B'; rows for one cell must agree");
    assert_string_equal(read_shelf("cell,brand,box_id\n1,A,x\n2,A,x\n"),
                        "f.csv, line 3: box 'x' is already on line 2");
    assert_string_equal(read_shelf("cell,brand,box_id\n1,,x\n"),
                        "f.csv, line 2: box 'x' has no brand");
    assert_string_equal(read_shelf("cell,brand\n,A\n"), "f.csv, line 2: the cell has no label");
    assert_string_equal(read_shelf("cell,brand\n"), "f.csv: there is no cell below the header");
}

static void x_and_y_are_metres_however_they_are_written(void **state)
{
    (void)state;
    assert_string_equal(
        read_shelf("cell;brand;X;Y\n1;A;0;0,6\n2;;-2.50;1,200\n3;;'-0;6E-01\n4;;\uFF13;.1\n"),
        "cell,brand,x,y\n1,A,0,0.6\n2,,-2.5,1.2\n3,,0,0.6\n4,,3,0.1\n");
    assert_string_equal(read_shelf("cell,brand,x,y\n1,A,,\n"), "cell,brand\n1,A\n");
    assert_string_equal(read_shelf("cell,brand,x\n1,A,ok\n"), "cell,brand\n1,A\n");
}

static void a_bad_x_or_y_is_refused_with_its_line(void **state)
{
    (void)state;
    static const char *const wrong[] = {"nan", "inf", "0x10", "1.234,5", "3 m", "-", ".", "1e"};
    for (size_t i = 0; i < COUNT_OF(wrong); i++) {
        char file[64];
        snprintf(file, sizeof file, "cell;brand;x;y\n1;A;0;%s\n", wrong[i]);
        assert_contains(read_shelf(file), "line 2: y must be a number of metres");
    }
    assert_contains(read_shelf("cell,brand,x,y\n1,A,1e999,0\n"), "line 2: x is 1e999, beyond");
    assert_contains(read_shelf("cell,brand,x,y\n1,A,1,\n"), "line 2: y is missing");
    assert_contains(read_shelf("cell,brand,x,y\n1,A,1,1\n2,,,\n"), "line 3: x is missing");
    assert_contains(read_shelf("cell,brand,x,y\n1,A,,\n2,,1,1\n"), "line 3: the cells above have");
    assert_contains(read_shelf("cell,brand,y\n1,A,2\n"), "only one of the columns x and y");
}

static void a_layout_has_former_labels_and_needs_no_brands(void **state)
{
    (void)state;
    struct source source = source_of(text("cell,was\nB1,A1\nA2,\n"));
    struct shelf_file file;
    struct error error;
    assert_true(shelf_file_parse(&file, &source, &(struct file_options){.shelf_use = SHELF_LAYOUT},
                                 &error));
    assert_false(file.has_brands);
    assert_string_equal(shelf_file_was(&file, 0), "A1");
    assert_null(shelf_file_was(&file, 1));
    shelf_file_free(&file);
    source_free(&source);
}

static void formulas_are_written_as_text(void **state)
{
    (void)state;
    assert_string_equal(read_shelf("cell,brand\n=1+1,@SUM(A1)\n-1,+A\n2,a;=B1\n3,''=x\n4,O'Neil\n"),
                        "cell,brand\n'=1+1,'@SUM(A1)\n'-1,'+A\n2,\"a;'=B1\"\n3,''=x\n4,O'Neil\n");
}

static void draw_name(char *name, struct random *random)
{
    static const char *const pieces[] = {"=", "+",   "-", "@",  "'", "\"",     ",",      ";",
                                         "|", "a b", "7", "노", "é", "\uFF1D", "=\"1\"", "; ="};
    for (int32_t count = 1 + random_below(random, 4); count > 0; count--) {
        name = stpcpy(name, pieces[random_below(random, (int32_t)COUNT_OF(pieces))]);
    }
}

static void assert_loads_back(const char *label, const char *brand)
{
    struct shelf shelf = {0};
    *shelf_append(&shelf, label) =
        (struct cell){.brand = brands_add(&shelf.brands, brand), .box_id = memory_copy_text(label)};
    struct source source = {.name = "f.csv"};
    FILE *out = open_memstream(&source.bytes, &source.size);
    shelf_file_write(out, &shelf);
    fclose(out);
    shelf_free(&shelf);

    struct shelf_file file;
    struct error error;
    if (!shelf_file_parse(&file, &source, &(struct file_options){0}, &error)) {
        fail_msg("%s, %s: %s", label, brand, error.message);
    }
    assert_string_equal(shelf_label(&file.shelf, 0), label);
    assert_string_equal(shelf_brand_name(&file.shelf, 0), brand);
    assert_int_equal(shelf_find_box(&file.shelf, label), 0);
    shelf_file_free(&file);
    source_free(&source);
}

static void what_is_written_loads_back_unchanged(void **state)
{
    (void)state;
    struct random random = {1};
    for (int round = 0; round < 3000; round++) {
        char label[32];
        char brand[32];
        draw_name(label, &random);
        draw_name(brand, &random);
        assert_loads_back(label, brand);
    }
    assert_loads_back("Total", "Total");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(labels_and_ids_stay_text),
        cmocka_unit_test(a_blocked_cell_keeps_its_box),
        cmocka_unit_test(a_label_alone_is_a_free_cell_but_a_footer_is_not),
        cmocka_unit_test(contradictions_name_their_lines),
        cmocka_unit_test(x_and_y_are_metres_however_they_are_written),
        cmocka_unit_test(a_bad_x_or_y_is_refused_with_its_line),
        cmocka_unit_test(a_layout_has_former_labels_and_needs_no_brands),
        cmocka_unit_test(formulas_are_written_as_text),
        cmocka_unit_test(what_is_written_loads_back_unchanged),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
