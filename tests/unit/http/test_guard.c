#include "tests/unit/unit.h"

#include "common/base/memory.h"
#include "common/http/guard.h"

#define TOKEN "0123456789abcdef"

static struct guard guard_with_token(bool on_loopback)
{
    struct guard guard = {.on_loopback = on_loopback};
    struct error error;
    assert_true(guard_set_token(&guard, 0, TOKEN "\n", strlen(TOKEN "\n"), &error));
    return guard;
}

/* The addresses are only read; nothing is bound. */
static void only_loopback_goes_without_a_token(void **state)
{
    (void)state;
    const char *loopback[] = {"127.0.0.1:0", "127.8.9.1:80", "LocalHost:80", "[::1]:80"};
    const char *others[] = {":80",          "0.0.0.0:80",           "[::]:80",
                            "192.0.2.1:80", "127.0.0.1.example:80", "localhost.example:80"};
    struct guard without = {0};
    struct guard with = guard_with_token(false);
    struct error error;
    for (size_t i = 0; i < COUNT_OF(loopback); i++) {
        assert_true(guard_allows_address(&without, loopback[i], "give one", &error));
    }
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        assert_false(guard_allows_address(&without, others[i], "give one", &error));
        assert_contains(error.message, "needs a token");
        assert_true(guard_allows_address(&with, others[i], "give one", &error));
    }
    assert_false(guard_allows_address(&with, "8080", "give one", &error));
    assert_contains(error.message, "HOST:PORT");
}

static void loopback_answers_only_to_its_own_names(void **state)
{
    (void)state;
    const char *own[] = {"localhost", "localhost:8080", "127.0.0.1:1", "[::1]:8080"};
    const char *foreign[] = {NULL, "", "shop.example", "127.0.0.1.example", "localhost@example"};
    struct guard without = {.on_loopback = true};
    struct guard with = guard_with_token(true);
    for (size_t i = 0; i < COUNT_OF(own); i++) {
        assert_int_equal(guard_judge(&without, GUARD_ANY_ROLE, own[i], NULL), GUARD_ADMITTED);
        assert_int_equal(guard_judge(&with, GUARD_ANY_ROLE, own[i], NULL), GUARD_NEEDS_TOKEN);
    }
    for (size_t i = 0; i < COUNT_OF(foreign); i++) {
        assert_int_equal(guard_judge(&without, GUARD_ANY_ROLE, foreign[i], NULL),
                         GUARD_FOREIGN_HOST);
        assert_int_equal(guard_judge(&with, GUARD_ANY_ROLE, foreign[i], "Bearer " TOKEN),
                         GUARD_FOREIGN_HOST);
    }
}

static void elsewhere_only_the_whole_token_admits(void **state)
{
    (void)state;
    const char *wrong[] = {NULL,
                           "",
                           "Bearer ",
                           TOKEN,
                           "Bearer 0123456789abcde",
                           ("Bearer " TOKEN "0"),
                           ("Basic " TOKEN)};
    struct guard with = guard_with_token(false);
    struct guard without = {0};
    for (size_t i = 0; i < COUNT_OF(wrong); i++) {
        assert_int_equal(guard_judge(&with, GUARD_ANY_ROLE, "localhost", wrong[i]),
                         GUARD_NEEDS_TOKEN);
        assert_int_equal(guard_judge(&without, GUARD_ANY_ROLE, "localhost", wrong[i]),
                         GUARD_NEEDS_TOKEN);
    }
    assert_int_equal(guard_judge(&with, GUARD_ANY_ROLE, "shop.example", "bearer " TOKEN),
                     GUARD_ADMITTED);
}

static void the_longest_token_is_not_a_prefix_of_others(void **state)
{
    (void)state;
    char header[2 * GUARD_LONGEST_TOKEN] = "Bearer ";
    char *token = header + strlen(header);
    memset(token, 'x', GUARD_LONGEST_TOKEN + 9);
    struct guard guard = {0};
    struct error error;
    assert_false(guard_set_token(&guard, 0, token, GUARD_LONGEST_TOKEN + 1, &error));
    assert_false(guard_set_token(&guard, 0, token, GUARD_SHORTEST_TOKEN - 1, &error));
    assert_false(guard_set_token(&guard, 0, header, GUARD_SHORTEST_TOKEN, &error));
    assert_true(guard_set_token(&guard, 0, token, GUARD_LONGEST_TOKEN, &error));
    assert_int_equal(guard_judge(&guard, GUARD_ANY_ROLE, NULL, header), GUARD_NEEDS_TOKEN);
    token[GUARD_LONGEST_TOKEN] = '\0';
    assert_int_equal(guard_judge(&guard, GUARD_ANY_ROLE, NULL, header), GUARD_ADMITTED);
}

static void a_token_admits_only_to_its_role(void **state)
{
    (void)state;
    struct guard guard = guard_with_token(false);
    assert_int_equal(guard_judge(&guard, 2, NULL, "Bearer "), GUARD_NEEDS_TOKEN);
    struct error error;
    assert_true(guard_set_token(&guard, 1, TOKEN "!", strlen(TOKEN "!"), &error));
    assert_int_equal(guard_judge(&guard, 1, NULL, "Bearer " TOKEN), GUARD_ADMITTED);
    assert_int_equal(guard_judge(&guard, 2, NULL, "Bearer " TOKEN), GUARD_WRONG_ROLE);
    assert_int_equal(guard_judge(&guard, 2, NULL, "Bearer " TOKEN "!"), GUARD_ADMITTED);
}

static void a_browser_may_send_only_from_the_same_origin(void **state)
{
    (void)state;
    assert_false(guard_is_cross_site("gate:81", NULL, NULL));
    assert_false(guard_is_cross_site("gate:81", "http://GATE:81", NULL));
    assert_false(guard_is_cross_site("localhost:81", "https://gate.example", "same-origin"));
    assert_true(guard_is_cross_site("gate:81", "http://gate:82", NULL));
    assert_true(guard_is_cross_site("gate:81", "null", NULL));
    assert_true(guard_is_cross_site(NULL, "http://gate:81", NULL));
    assert_true(guard_is_cross_site("gate:81", NULL, "same-site"));
    assert_true(guard_is_cross_site("gate:81", "http://gate:81", "cross-site"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_loopback_goes_without_a_token),
        cmocka_unit_test(loopback_answers_only_to_its_own_names),
        cmocka_unit_test(elsewhere_only_the_whole_token_admits),
        cmocka_unit_test(the_longest_token_is_not_a_prefix_of_others),
        cmocka_unit_test(a_token_admits_only_to_its_role),
        cmocka_unit_test(a_browser_may_send_only_from_the_same_origin),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
