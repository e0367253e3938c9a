#include "common/redis/url.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/base/secret.h"

enum {
    DEFAULT_PORT = 6379,
    DEFAULT_SENTINEL_PORT = 26379,
    DEFAULT_TIMEOUT_MS = 5000,
    MOST_DIGITS = 7,
    LONGEST_PASSWORD = 4096,
};

static bool skip(const char **text, const char *start)
{
    bool matches = strncasecmp(*text, start, strlen(start)) == 0;
    *text += matches ? strlen(start) : 0;
    return matches;
}

static bool take_number(const char **text, int *number)
{
    size_t digits = strspn(*text, "0123456789");
    if (digits == 0 || digits > MOST_DIGITS) {
        return false;
    }
    *number = (int)strtol(*text, NULL, 10);
    *text += digits;
    return true;
}

/* NULL if it is empty. */
static const char *percent_decode(struct arena *arena, const char *start, const char *end)
{
    char *text = arena_alloc(arena, (size_t)(end - start) + 1, 1);
    size_t size = 0;
    for (const char *at = start; at < end; at++) {
        if (*at == '%' && end - at > 2 && isxdigit((unsigned char)at[1]) &&
            isxdigit((unsigned char)at[2])) {
            text[size++] = (char)strtol((char[]){at[1], at[2], '\0'}, NULL, 16);
            at += 2;
        } else {
            text[size++] = *at;
        }
    }
    return size > 0 ? text : NULL;
}

static void take_login(struct arena *arena, const char **text, struct redis_url *url)
{
    const char *end = strrchr(*text, '@');
    if (end == NULL) {
        return;
    }
    const char *colon = memchr(*text, ':', (size_t)(end - *text));
    url->login.user = percent_decode(arena, *text, colon != NULL ? colon : end);
    url->login.password = colon != NULL ? percent_decode(arena, colon + 1, end) : NULL;
    *text = end + 1;
}

static bool take_addresses(struct arena *arena, const char **text, struct redis_url *url)
{
    do {
        url->addresses =
            arena_extend(arena, url->addresses, url->address_count, sizeof *url->addresses);
        struct address *address = &url->addresses[url->address_count++];
        size_t size = strcspn(*text, ",/?");
        if (!address_parse(*text, size, address) || address->host[0] == '\0') {
            return false;
        }
        if (address->port == ADDRESS_NO_PORT) {
            address->port = url->names_sentinels ? DEFAULT_SENTINEL_PORT : DEFAULT_PORT;
        }
        *text += size;
    } while (url->names_sentinels && skip(text, ","));
    return true;
}

/* Up to one of `ends`; NULL if it is empty. */
static const char *take_text(struct arena *arena, const char **text, const char *ends)
{
    const char *start = *text;
    *text += strcspn(start, ends);
    return percent_decode(arena, start, *text);
}

static bool take_socket(struct arena *arena, const char **text, struct redis_url *url)
{
    if (**text != '/') {
        take_login(arena, text, url);
    }
    url->addresses = arena_alloc(arena, ++url->address_count, sizeof *url->addresses);
    url->socket_path = take_text(arena, text, "?");
    return url->socket_path != NULL;
}

static bool take_servers(struct arena *arena, const char **text, struct redis_url *url)
{
    if (strstr(*text, "://") != NULL) {
        url->has_tls = skip(text, "rediss");
        bool is_redis = url->has_tls || skip(text, "redis");
        url->names_sentinels = skip(text, "+sentinel");
        if (!is_redis || !skip(text, "://")) {
            return false;
        }
    }
    take_login(arena, text, url);
    if (!take_addresses(arena, text, url)) {
        return false;
    }
    if (url->names_sentinels && skip(text, "/")) {
        url->primary_name = take_text(arena, text, "/?");
    }
    return !skip(text, "/") || !isdigit((unsigned char)**text) || take_number(text, &url->database);
}

static bool take_option(struct arena *arena, const char **text, struct redis_url *url,
                        const char **sentinel_password_file)
{
    const struct {
        const char *start;
        const char **value;
    } options[] = {
        {"ssl_ca_certs=", &url->tls.authorities},
        {"ssl_certfile=", &url->tls.certificate},
        {"ssl_keyfile=", &url->tls.key},
        {"ssl_server_name=", &url->tls.server_name},
        {"sentinel_username=", &url->sentinel_login.user},
        {"sentinel_password=", &url->sentinel_login.password},
        {"sentinel_password_file=", sentinel_password_file},
    };
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        if (skip(text, options[i].start)) {
            *options[i].value = take_text(arena, text, "&");
            return *options[i].value != NULL;
        }
    }
    return skip(text, "timeout_ms=") && take_number(text, &url->timeout_ms) && url->timeout_ms > 0;
}

static bool parse(struct arena *arena, const char *text, struct redis_url *url,
                  const char **sentinel_password_file, struct error *error)
{
    bool is_read =
        skip(&text, "unix://") ? take_socket(arena, &text, url) : take_servers(arena, &text, url);
    for (int number = 1; is_read && skip(&text, number == 1 ? "?" : "&"); number++) {
        if (!take_option(arena, &text, url, sentinel_password_file)) {
            return error_set(error,
                             "option %d of the Redis URL is unknown or has a wrong value; "
                             "docs/operating/access.md lists the options",
                             number);
        }
    }
    return (is_read && *text == '\0') ||
           error_set(error,
                     "the Redis URL is none of redis[s]://[USER[:PASSWORD]@]HOST[:PORT][/DB], "
                     "redis[s]+sentinel://HOST[:PORT],HOST[:PORT].../NAME and unix://PATH");
}

/* The file, if there is one, wins over the URL. */
static bool read_password(struct arena *arena, const char *path, struct redis_login *login,
                          struct error *error)
{
    if (path == NULL) {
        return true;
    }
    char *text = secret_read(arena, path, LONGEST_PASSWORD, error);
    if (text != NULL) {
        text[strcspn(text, "\r\n")] = '\0';
        error_set(error, "its first line is empty");
    }
    login->password = text;
    return (text != NULL && *text != '\0') ||
           error_prefix(error, "cannot read the Redis password from %s", path);
}

static bool check_options(const struct redis_url *url, struct error *error)
{
    const struct redis_tls_options *tls = &url->tls;
    if (url->login.user != NULL && url->login.password == NULL) {
        return error_set(error, "the Redis URL names a user but no password: give "
                                "--redis-password-file, or write redis://:PASSWORD@HOST");
    }
    if (url->sentinel_login.user != NULL && url->sentinel_login.password == NULL) {
        return error_set(error,
                         "the Redis URL has sentinel_username but no sentinel_password_file");
    }
    if (!url->has_tls && (tls->authorities || tls->certificate || tls->key || tls->server_name)) {
        return error_set(error,
                         "the Redis URL has options for TLS, but does not start with rediss");
    }
    return tls->key == NULL || tls->certificate != NULL ||
           error_set(error, "the Redis URL has ssl_keyfile but no ssl_certfile");
}

bool redis_url_read(struct arena *arena, const struct redis_settings *settings,
                    struct redis_url *url, struct error *error)
{
    *url = (struct redis_url){.timeout_ms = DEFAULT_TIMEOUT_MS};
    const char *sentinel_password_file = NULL;
    if (!parse(arena, settings->url, url, &sentinel_password_file, error) ||
        !read_password(arena, settings->password_file, &url->login, error) ||
        !read_password(arena, sentinel_password_file, &url->sentinel_login, error) ||
        !check_options(url, error)) {
        return false;
    }
    if (url->sentinel_login.password == NULL) {
        url->sentinel_login = url->login;
    }
    if (url->tls.server_name == NULL) {
        url->tls.server_name = url->addresses[0].host;
    }
    return true;
}
