#include "tests/unit/files/reading.h"

#include "common/base/memory.h"

static const char *read_boxes(const char *boxes)
{
    char file[128];
    snprintf(file, sizeof file, "brand;boxes\nA;%s\n", boxes);
    return read_receipt(file);
}

static void two_boxes_in_every_spelling(void **state)
{
    (void)state;
    static const char *const spellings[] = {"2",       "2.0",    "\"2\"",  "2,00",  " 2 ",
                                            "+2",      "002",    "'2",     "2.",    "2E+00",
                                            "2.000e0", "\uFF12", "=\"2\"", "2.0000"};
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        assert_string_equal(read_boxes(spellings[i]), "A=2");
    }
    assert_string_equal(read_boxes("1.20E+01"), "A=12");
}

static void what_is_not_a_count_is_refused_with_its_line(void **state)
{
    (void)state;
    static const char *const wrong[] = {"-2",  "0",   "1.5", "0.000", "two",      "2 boxes",
                                        "0x2", "NaN", "2e",  "2E-01", "1.25E+01", "\u00B2"};
    for (size_t i = 0; i < COUNT_OF(wrong); i++) {
        char expected[128];
        snprintf(expected, sizeof expected,
                 "f.csv, line 2: boxes must be a whole number of at least 1, not '%s'", wrong[i]);
        assert_string_equal(read_boxes(wrong[i]), expected);
    }
    assert_string_equal(read_boxes(""), "f.csv, line 2: the number of boxes is missing");
}

static void a_count_with_two_readings_is_not_guessed(void **state)
{
    (void)state;
    assert_contains(read_boxes("1.000"), "line 2: boxes '1.000' is ambiguous");
    assert_contains(read_boxes("1,200"), "line 2: boxes '1,200' is ambiguous");
    assert_contains(read_boxes("1.2E+03"), "may have been rounded");
    assert_contains(read_receipt("brand,boxes\nA,1,5\n"), "line 2: '5' is in column 3");
}

static void rows_of_a_brand_add_up_under_the_first_spelling(void **state)
{
    (void)state;
    assert_string_equal(read_receipt("brand,boxes\nOak,2\nElm,1\n OAK ,3\n"), "Oak=5 Elm=1");
}

static void ids_come_one_to_a_row_or_as_a_list(void **state)
{
    (void)state;
    assert_string_equal(read_receipt("brand,box_id\nA,007\nB,7\na,1E5\n"), "A=2[007][1E5] B=1[7]");
    assert_string_equal(read_receipt("brand,boxes,box_ids\nA,2,\"x, y\"\nA,1,\n"), "A=2[x][y] A=1");
    assert_contains(read_receipt("brand,boxes,box_id\nA,2,x\n"),
                    "line 2: boxes is 2, but the number of ids is 1");
    assert_string_equal(read_receipt("brand,box_id\nA,x\n\nB,x\n"),
                        "f.csv, line 4: box 'x' is already on line 2, where the brand is 'A', not "
                        "'B'; rows for one box must agree");
}

static void a_total_is_not_taken_for_a_brand(void **state)
{
    (void)state;
    assert_contains(read_receipt("brand,boxes\nA,2\nB,3\nTotal,5\n"),
                    "line 4: this looks like the total");
    assert_contains(read_receipt("brand,boxes\nA,2\nSubtotal,2\nB,3\nC,1\n"),
                    "line 3: this looks like the total");
    assert_contains(read_receipt("brand,boxes\nTotal,5\nA,2\nB,3\n"),
                    "line 2: this looks like the total");
    assert_contains(read_receipt("brand,boxes\nA,2\n,2\n"), "line 3: the brand is missing");
    assert_string_equal(read_receipt("brand,boxes\nA,2\nTotal,1\n"), "A=2 Total=1");
}

static void a_header_alone_brings_nothing(void **state)
{
    (void)state;
    assert_string_equal(read_receipt("brand,boxes\n"), "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_boxes_in_every_spelling),
        cmocka_unit_test(what_is_not_a_count_is_refused_with_its_line),
        cmocka_unit_test(a_count_with_two_readings_is_not_guessed),
        cmocka_unit_test(rows_of_a_brand_add_up_under_the_first_spelling),
        cmocka_unit_test(ids_come_one_to_a_row_or_as_a_list),
        cmocka_unit_test(a_total_is_not_taken_for_a_brand),
        cmocka_unit_test(a_header_alone_brings_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
