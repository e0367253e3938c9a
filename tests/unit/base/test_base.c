#include "tests/unit/unit.h"

#include <stdio.h>

#include "common/base/arena.h"
#include "common/base/hash.h"
#include "common/base/names.h"

static void names_keep_their_numbers_through_growth_and_truncation(void **state)
{
    (void)state;
    struct names names = {0};
    char name[16];
    for (int32_t i = 0; i < 5000; i++) {
        snprintf(name, sizeof name, "A-%d", i);
        assert_int_equal(names_add(&names, name), i);
    }
    names_truncate(&names, 1000);
    for (int32_t i = 0; i < 5000; i++) {
        snprintf(name, sizeof name, "A-%d", i);
        assert_int_equal(names_find(&names, name), i < 1000 ? i : NAMES_ABSENT);
    }
    assert_int_equal(names_add(&names, "A-7"), 7);
    assert_int_equal(names_add(&names, "new"), 1000);
    assert_string_equal(names_at(&names, 1000), "new");
    names_free(&names);
}

static void an_extended_array_keeps_its_items(void **state)
{
    (void)state;
    struct arena arena = {0};
    size_t *items = NULL;
    for (size_t count = 0; count < 100; count++) {
        items = arena_extend(&arena, items, count, sizeof *items);
        items[count] = count;
        assert_int_equal(strlen(arena_format(&arena, "%*d", (int)count * 3 + 1, 7)), count * 3 + 1);
    }
    for (size_t i = 0; i < 100; i++) {
        assert_int_equal(items[i], i);
    }
    arena_free(&arena);
}

static void a_long_error_is_cut_between_characters(void **state)
{
    (void)state;
    struct error error;
    error_set(&error, "%1021s한글", "");
    assert_int_equal(strlen(error.message), 1021);
    error_set(&error, "cause");
    error_prefix(&error, "line %d", 3);
    assert_string_equal(error.message, "line 3: cause");
}

static void the_stored_hash_is_fnv1a(void **state)
{
    (void)state;
    assert_int_equal(hash_bytes(HASH_START, "foobar", 6), UINT64_C(0x85944171F73967E8));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names_keep_their_numbers_through_growth_and_truncation),
        cmocka_unit_test(an_extended_array_keeps_its_items),
        cmocka_unit_test(a_long_error_is_cut_between_characters),
        cmocka_unit_test(the_stored_hash_is_fnv1a),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
