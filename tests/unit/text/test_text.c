#include "tests/unit/unit.h"

#include "common/base/limits.h"
#include "common/text/brands.h"
#include "common/text/text.h"

static void assert_cleans(const char *given, const char *expected)
{
    struct arena arena = {0};
    struct error error;
    const char *name = text_clean_name(&arena, "brand", given, strlen(given), &error);
    assert_non_null(name);
    assert_string_equal(name, expected);
    arena_free(&arena);
}

static void assert_refuses(const char *given, size_t size, const char *cause)
{
    struct arena arena = {0};
    struct error error;
    assert_null(text_clean_name(&arena, "brand", given, size, &error));
    assert_contains(error.message, cause);
    assert_true(text_is_utf8(error.message, strlen(error.message)));
    arena_free(&arena);
}

static void names_are_trimmed_and_composed(void **state)
{
    (void)state;
    assert_cleans(" \tA B\r\n", "A B");
    assert_cleans("\uFEFF\u00A0\u200BA\u3000\u2060\u200E", "A");
    assert_cleans("\u00A0 ", "");
    assert_cleans("Cafe\u0301", "Caf\u00E9");
    assert_cleans("\u1112\u1161\u11AB", "한");
    assert_cleans("I \u2764\uFE0F ", "I \u2764\uFE0F");
    assert_cleans("007", "007");
}

static void bad_names_are_refused_in_a_printable_message(void **state)
{
    (void)state;
    assert_refuses("a\x1B[2J", 5, "brand 'a\\x1B[2J' holds a control character (U+001B)");
    assert_refuses("a\0b", 3, "U+0000");
    assert_refuses("a\xC2\x9Bz", 4, "U+009B");
    assert_refuses("a\xE2\x80\xAEz\xE2\x80\xAC", 8, "U+202E");
    assert_refuses("caf\xE9", 4, "'caf\\xE9' is not valid UTF-8");
    assert_refuses("\xED\xA0\x80", 3, "not valid UTF-8");
}

static void the_length_limit_is_exact(void **state)
{
    (void)state;
    char name[LIMIT_NAME_BYTES * 8] = {0};
    memset(name, 'x', LIMIT_NAME_BYTES);
    assert_cleans(name, name);
    memset(name, 'x', sizeof name);
    assert_refuses(name, LIMIT_NAME_BYTES + 1, "xx...' is longer than the limit of 256 bytes");
    assert_refuses(name, sizeof name, "longer than the limit");
}

static void spellings_of_a_brand_share_the_first(void **state)
{
    (void)state;
    static const char *const same[][2] = {
        {"Alder", "ALDER"},           {"Stra\u00DFe", "STRASSE"}, {"\uFF2F\uFF41\uFF4B", "oak"},
        {"Red Fir", "red \u00A0fir"}, {"Jo's", "Jo\u2019s"},      {"Elm", "E\u00ADlm"},
        {"\u00C9lan", "\u00E9LAN"},   {"Elan", "elan"},           {"RedFir", "redfir"},
    };
    struct brands brands = {0};
    for (int32_t i = 0; i < (int32_t)COUNT_OF(same); i++) {
        assert_int_equal(brands_find(&brands, same[i][0]), NAMES_ABSENT);
        assert_int_equal(brands_add(&brands, same[i][0]), i);
        assert_int_equal(brands_add(&brands, same[i][1]), i);
        assert_int_equal(brands_find(&brands, same[i][1]), i);
        assert_string_equal(names_at(&brands.spellings, i), same[i][0]);
    }
    brands_free(&brands);
}

static void korean_takes_two_columns_and_is_cut_between_characters(void **state)
{
    (void)state;
    assert_int_equal(text_width("a한글"), 5);
    assert_int_equal(text_width("e\u0301"), 1);
    assert_int_equal(text_fit("a한글", 4), strlen("a한"));
    assert_int_equal(text_fit("a한글", 5), strlen("a한글"));
    assert_int_equal(text_fit("한", 1), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names_are_trimmed_and_composed),
        cmocka_unit_test(bad_names_are_refused_in_a_printable_message),
        cmocka_unit_test(the_length_limit_is_exact),
        cmocka_unit_test(spellings_of_a_brand_share_the_first),
        cmocka_unit_test(korean_takes_two_columns_and_is_cut_between_characters),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
