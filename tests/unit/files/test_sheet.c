#include "tests/unit/files/reading.h"

#include "common/base/memory.h"

static void every_way_of_saving_reads_alike(void **state)
{
    (void)state;
    static const char *const files[] = {
        "brand,boxes\nOak,2\nElm,1\n",
        "brand,boxes\r\nOak,2\r\nElm,1",
        "brand,boxes\rOak,2\rElm,1\r",
        "brand,boxes\r\r\nOak,2\r\r\nElm,1\r\r\n\x1A",
        "brand;boxes\nOak;2\nElm;1\n",
        "brand\tboxes\nOak\t2\nElm\t1\n",
        "sep=~\nbrand~boxes\nOak~2\nElm~1\n",
        "\"sep=;\"\nbrand;boxes\nOak;2\nElm;1\n",
        "Goods in, 3 March\n\nbrand;boxes\nOak;2\nElm;1\n",
        "Brand\nThe 27\" rack\nbrand,boxes\nOak,2\nElm,1\n",
        "\n,,\nbrand,boxes,\n,,\nOak,2,\n \nElm,1,,,\n,,\n",
        " BOXES ,Brand\n2,Oak\n1,Elm\n",
        "note,brand,price,boxes\n\"two\nlines, \"\"quoted\"\"\",Oak,\"1,5\",2\n5\" wide,Elm,,1\n",
        "\"brand\", \"boxes\"\n\"Oak\", \"2\"\n\"Elm\", \"1\"\n",
        "brand,boxes\nOak,2\n\uFEFFbrand,boxes\nElm,1\n",
        "브랜드명,박스 수량\nOak,2\nElm,1\n",
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        assert_string_equal(read_receipt(files[i]), "Oak=2 Elm=1");
    }
}

static void lines_are_counted_as_an_editor_counts_them(void **state)
{
    (void)state;
    assert_contains(read_receipt("Title\r\n\r\nbrand,boxes,note\r\nA,1,\"x\r\ny\"\r\nB,0\r\n"),
                    "f.csv, line 6: ");
    assert_contains(read_receipt("brand,boxes\r\rB,0\r"), "f.csv, line 3: ");
}

static void an_open_quote_swallows_no_row(void **state)
{
    (void)state;
    assert_contains(read_receipt("brand,boxes,note\nA,1,\"x\nB,1,\nC,1,\"y\"\n"),
                    "line 2: a quote (\") is not closed");
}

static void a_missing_column_names_the_flag(void **state)
{
    (void)state;
    assert_string_equal(read_receipt("Goods in\nbrand,qty\nA,1\n"),
                        "f.csv, line 2: there is no column 'boxes' in 'brand,qty'; give it that "
                        "header, or name the column with --boxes-column");
    assert_contains(read_receipt("A,1\nB,2\n"), "put a header above the rows");
    assert_string_equal(read_receipt(""), "f.csv: the file is empty");
}

static void a_column_is_chosen_by_header_or_number(void **state)
{
    (void)state;
    struct file_options by_header = {.brand.header = "maker", .boxes.header = "QTY"};
    assert_string_equal(read_receipt_with(text("Maker,brand,qty\nA,B,3\n"), by_header), "A=3");

    const char *twice = "brand,boxes,Boxes\nA,1,2\n";
    assert_contains(read_receipt(twice), "line 1: columns 2 and 3 are both 'boxes'");
    assert_string_equal(read_receipt_with(text(twice), (struct file_options){.boxes.header = "3"}),
                        "A=2");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_way_of_saving_reads_alike),
        cmocka_unit_test(lines_are_counted_as_an_editor_counts_them),
        cmocka_unit_test(an_open_quote_swallows_no_row),
        cmocka_unit_test(a_missing_column_names_the_flag),
        cmocka_unit_test(a_column_is_chosen_by_header_or_number),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
