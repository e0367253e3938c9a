#include "tests/unit/files/reading.h"

#include <iconv.h>

#include "common/base/memory.h"

static const char *read_saved_as(const char *encoding, const char *mark, const char *brand,
                                 const char *flag)
{
    char original[256];
    char saved[1024];
    char *from = original;
    char *to = saved;
    size_t left =
        (size_t)snprintf(original, sizeof original, "%sbrand,boxes\r\n%s,2\r\n", mark, brand);
    size_t room = sizeof saved;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    assert_int_equal(iconv(converter, &from, &left, &to, &room), 0);
    iconv_close(converter);
    return read_receipt_with((struct bytes){saved, sizeof saved - room},
                             (struct file_options){.encoding = flag});
}

static void assert_survives(const char *encoding, const char *mark, const char *brand,
                            const char *flag)
{
    char expected[256];
    snprintf(expected, sizeof expected, "%s=2", brand);
    assert_string_equal(read_saved_as(encoding, mark, brand, flag), expected);
}

static void unicode_reads_with_or_without_a_mark(void **state)
{
    (void)state;
    static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE"};
    for (size_t i = 0; i < COUNT_OF(encodings); i++) {
        assert_survives(encodings[i], "\uFEFF", "노을 Élan \U0001F9E5", NULL);
        assert_survives(encodings[i], "", "노을 Élan \U0001F9E5", NULL);
    }
    assert_survives("UTF-32LE", "\uFEFF", "노을", NULL);
}

static void a_single_name_tells_the_code_page(void **state)
{
    (void)state;
    static const char *const korean[] = {"노을공방", "가람 Kids", "미르",
                                         "(주)소담", "똠방각하",  "시그니처"};
    static const char *const western[] = {"Élan", "Café",  "Müller & Söhne",
                                          "Jo’s", "Größe", "Nim®"};
    for (size_t i = 0; i < COUNT_OF(korean); i++) {
        assert_survives("CP949", "", korean[i], NULL);
    }
    for (size_t i = 0; i < COUNT_OF(western); i++) {
        assert_survives("WINDOWS-1252", "", western[i], NULL);
    }
}

static void doubt_shows_the_readings_and_the_flag_settles_it(void **state)
{
    (void)state;
    const char *message = read_saved_as("CP949", "", "치킨", NULL);
    assert_contains(message, "f.csv, line 2: the encoding is ambiguous");
    assert_contains(message, "reads '치킨'");
    assert_survives("CP949", "", "치킨", "cp949");
    assert_contains(read_saved_as("CP1251", "", "Берёзка", NULL), "--encoding");
    assert_survives("CP1251", "", "Берёзка", "cp1251");
}

static void a_file_that_shows_its_encoding_overrules_the_flag(void **state)
{
    (void)state;
    assert_survives("UTF-8", "", "노을", "cp949");
    assert_survives("UTF-16LE", "\uFEFF", "노을", "cp949");
}

static void damaged_text_is_refused_at_its_line(void **state)
{
    (void)state;
    assert_contains(read_receipt("brand,boxes\n노을공방,1\nA\xFF,1\n"),
                    "line 3: the text is not valid UTF-8");
    assert_contains(read_receipt_with(BYTES("\xFF\xFEx\0\n\0y"), (struct file_options){0}),
                    "line 2: the text is not valid UTF-16LE");
}

static void a_workbook_is_told_how_to_become_csv(void **state)
{
    (void)state;
    const char *message = read_shelf_with(BYTES("PK\x03\x04\x14\0\0\0"), (struct file_options){0});
    assert_contains(message, "f.csv: this is a workbook (.xlsx");
    assert_contains(message, "Save As, \"CSV UTF-8\"");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(unicode_reads_with_or_without_a_mark),
        cmocka_unit_test(a_single_name_tells_the_code_page),
        cmocka_unit_test(doubt_shows_the_readings_and_the_flag_settles_it),
        cmocka_unit_test(a_file_that_shows_its_encoding_overrules_the_flag),
        cmocka_unit_test(damaged_text_is_refused_at_its_line),
        cmocka_unit_test(a_workbook_is_told_how_to_become_csv),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
