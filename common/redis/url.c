#include "common/redis/url.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/base/secret.h"

enum {
    DEFAULT_PORT = 6379,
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
    url->user = percent_decode(arena, *text, colon != NULL ? colon : end);
    url->password = colon != NULL ? percent_decode(arena, colon + 1, end) : NULL;
    *text = end + 1;
}

static bool take_address(const char **text, struct redis_url *url)
{
    size_t size = strcspn(*text, "/?");
    if (!address_parse(*text, size, &url->address) || url->address.host[0] == '\0') {
        return false;
    }
    if (url->address.port == ADDRESS_NO_PORT) {
        url->address.port = DEFAULT_PORT;
    }
    *text += size;
    if (skip(text, "/") && isdigit((unsigned char)**text)) {
        return take_number(text, &url->database);
    }
    return true;
}

static bool parse(struct arena *arena, const char *text, struct redis_url *url)
{
    if (skip(&text, "unix://")) {
        if (*text != '/') {
            take_login(arena, &text, url);
        }
        size_t size = strcspn(text, "?");
        url->socket_path = percent_decode(arena, text, text + size);
        text += size;
        if (url->socket_path == NULL) {
            return false;
        }
    } else {
        if (!skip(&text, "redis://") && strstr(text, "://") != NULL) {
            return false;
        }
        take_login(arena, &text, url);
        if (!take_address(&text, url)) {
            return false;
        }
    }
    if (skip(&text, "?timeout_ms=") && !take_number(&text, &url->timeout_ms)) {
        return false;
    }
    return *text == '\0' && url->timeout_ms > 0;
}

static bool read_password(struct arena *arena, const char *path, struct redis_url *url,
                          struct error *error)
{
    char *text = secret_read(arena, path, LONGEST_PASSWORD, error);
    if (text == NULL) {
        return false;
    }
    text[strcspn(text, "\r\n")] = '\0';
    url->password = text;
    return *url->password != '\0' || error_set(error, "its first line is empty");
}

bool redis_url_read(struct arena *arena, const struct redis_settings *settings,
                    struct redis_url *url, struct error *error)
{
    *url = (struct redis_url){.timeout_ms = DEFAULT_TIMEOUT_MS};
    const char *text = settings->url;
    if (skip(&text, "rediss://")) {
        return error_set(error, "rediss:// is refused: reslot does not speak TLS to Redis, and "
                                "will not fall back to plain text. Use a local stunnel, as in "
                                "docs/operating/access.md under \"TLS to Redis\"");
    }
    if (!parse(arena, text, url)) {
        return error_set(error, "the Redis URL is neither "
                                "redis://[USER[:PASSWORD]@]HOST[:PORT][/DB][?timeout_ms=N] "
                                "nor unix://PATH");
    }
    if (settings->password_file != NULL &&
        !read_password(arena, settings->password_file, url, error)) {
        return error_prefix(error, "cannot read the Redis password from %s",
                            settings->password_file);
    }
    if (url->user != NULL && url->password == NULL) {
        return error_set(error, "the Redis URL names a user but no password: give "
                                "--redis-password-file, or write redis://:PASSWORD@HOST");
    }
    return true;
}
