#include "common/redis/reply.h"
#include "common/redis/url.h"
#include "tests/unit/unit.h"

static const char *or_dash(const char *text)
{
    return text != NULL ? text : "-";
}

static void urls_are_taken_apart(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"redis://host", "- - host 6379 0 - 5000"},
        {"host:7000", "- - host 7000 0 - 5000"},
        {"REDIS://host/", "- - host 6379 0 - 5000"},
        {"redis://:a:b@c/d@host:1/2", "- a:b@c/d host 1 2 - 5000"},
        {"redis://me:%41%25%@[::1]:7000?timeout_ms=9", "me A%% ::1 7000 0 - 9"},
        {"unix:///run/a@b.sock", "- -  0 0 /run/a@b.sock 5000"},
        {"unix://me:word@/run/redis.sock", "me word  0 0 /run/redis.sock 5000"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct arena arena = {0};
        struct redis_url url;
        struct error error;
        assert_true(
            redis_url_read(&arena, &(struct redis_settings){.url = cases[i][0]}, &url, &error));
        assert_string_equal(arena_format(&arena, "%s %s %s %d %d %s %d", or_dash(url.login.user),
                                         or_dash(url.login.password), url.addresses[0].host,
                                         url.addresses[0].port, url.database,
                                         or_dash(url.socket_path), url.timeout_ms),
                            cases[i][1]);
        arena_free(&arena);
    }
}

static void urls_name_sentinels_and_tls(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"rediss://host?timeout_ms=9&ssl_ca_certs=/a%20b.pem",
         "1 host:6379 - 0 -:- tls host /a b.pem"},
        {"redis+sentinel://me:word@one,[::1]:7/my%20name/2",
         "2 ::1:7 my name 2 me:word plain one -"},
        {"rediss+sentinel://:word@one?sentinel_username=s&sentinel_password=t&ssl_server_name=n",
         "1 one:26379 - 0 s:t tls n -"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct arena arena = {0};
        struct redis_url url;
        struct error error;
        assert_true(
            redis_url_read(&arena, &(struct redis_settings){.url = cases[i][0]}, &url, &error));
        const struct address *last = &url.addresses[url.address_count - 1];
        assert_string_equal(
            arena_format(&arena, "%zu %s:%d %s %d %s:%s %s %s %s", url.address_count, last->host,
                         last->port, or_dash(url.primary_name), url.database,
                         or_dash(url.sentinel_login.user), or_dash(url.sentinel_login.password),
                         url.has_tls ? "tls" : "plain", url.tls.server_name,
                         or_dash(url.tls.authorities)),
            cases[i][1]);
        arena_free(&arena);
    }
}

static void wrong_urls_are_refused_without_being_quoted(void **state)
{
    (void)state;
    static const char *const cases[] = {
        "",
        "unix://",
        "redis://:secret@",
        "redis://me:secret",
        "redis://secret@host",
        "redis://:secret@host:65536",
        "redis://:secret@host:",
        "redis://:secret@host/one",
        "redis://:secret@[::1",
        "redis://:secret@host?ssl=true",
        "redis://:secret@host?timeout_ms=0",
        "redis://:secret@one,two",
        "redis://:secret@host?ssl_ca_certs=/ca.pem",
        "rediss://:secret@host?ssl_keyfile=/key.pem",
        "rediss://:secret@host?ssl_ca_certs=",
        "rediss://:secret@host?ssl_cert_reqs=none",
        "redis+sentinel://:secret@one,/name",
        "redis+sentinel://one/name?sentinel_username=secret",
        "+sentinel://:secret@host",
        "valkeys://:secret@host",
        "tls://host",
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct arena arena = {0};
        struct redis_url url;
        struct error error;
        if (redis_url_read(&arena, &(struct redis_settings){.url = cases[i]}, &url, &error)) {
            fail_msg("%s was taken", cases[i]);
        }
        assert_null(strstr(error.message, "secret"));
        arena_free(&arena);
    }
}

static int slot_of(const char *key)
{
    return redis_slot_of((ProtobufCBinaryData){strlen(key), (uint8_t *)key});
}

static void slots_follow_the_cluster_specification(void **state)
{
    (void)state;
    assert_int_equal(slot_of("123456789"), 0x31C3);
    assert_int_equal(slot_of("a{123456789}b{c}"), 0x31C3);
    assert_int_not_equal(slot_of("a{}{123456789}"), 0x31C3);
    assert_int_equal(slot_of("a{{b}}"), slot_of("{b"));
}

static void errors_pass_or_are_fatal(void **state)
{
    (void)state;
    assert_int_equal(redis_error_result("BUSY Redis is busy running a script"), REDIS_CALL_RETRY);
    assert_int_equal(redis_error_result("LOADING Redis is loading"), REDIS_CALL_RETRY);
    assert_int_equal(redis_error_result("CLUSTERDOWN The cluster is down"), REDIS_CALL_RETRY);
    assert_int_equal(redis_error_result("BUSYKEY Target key name exists"), REDIS_CALL_FATAL);
    assert_int_equal(redis_error_result("NOPERM no permissions"), REDIS_CALL_FATAL);

    struct address address;
    assert_true(redis_error_address("MOVED 3999 ::1:6381", &address));
    assert_string_equal(address.host, "::1");
    assert_int_equal(address.port, 6381);
    assert_true(redis_error_address("ASK 3999 :6382", &address));
    assert_string_equal(address.host, "");
    assert_false(redis_error_address("MOVED 3999", &address));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(urls_are_taken_apart),
        cmocka_unit_test(urls_name_sentinels_and_tls),
        cmocka_unit_test(wrong_urls_are_refused_without_being_quoted),
        cmocka_unit_test(slots_follow_the_cluster_specification),
        cmocka_unit_test(errors_pass_or_are_fatal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
