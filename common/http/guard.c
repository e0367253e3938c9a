#include "common/http/guard.h"

#include <arpa/inet.h>
#include <string.h>
#include <strings.h>

#include "common/text/text.h"

bool guard_set_token(struct guard *guard, int role, const char *bytes, size_t size,
                     struct error *error)
{
    text_trim(&bytes, &size);
    bool fits = size >= GUARD_SHORTEST_TOKEN && size <= GUARD_LONGEST_TOKEN;
    for (size_t i = 0; fits && i < size; i++) {
        fits = bytes[i] > ' ' && bytes[i] <= '~';
    }
    if (!fits) {
        return error_set(error,
                         "a token is %d to %d ASCII characters with no space; "
                         "openssl rand -hex 16 makes one",
                         GUARD_SHORTEST_TOKEN, GUARD_LONGEST_TOKEN);
    }
    memset(guard->tokens[role], 0, sizeof guard->tokens[role]);
    memcpy(guard->tokens[role], bytes, size);
    guard->asks = true;
    return true;
}

/* By its spelling alone: any other name could be pointed anywhere. */
static bool is_loopback(const char *host)
{
    struct in_addr four;
    struct in6_addr six;
    return strcasecmp(host, "localhost") == 0 ||
           (inet_pton(AF_INET, host, &four) == 1 && ntohl(four.s_addr) >> 24U == IN_LOOPBACKNET) ||
           (inet_pton(AF_INET6, host, &six) == 1 && IN6_IS_ADDR_LOOPBACK(&six));
}

bool guard_allows_address(const struct guard *guard, const char *address, const char *advice,
                          struct error *error)
{
    struct address parsed;
    if (!http_parse_address(address, &parsed, error)) {
        return false;
    }
    return guard->asks || is_loopback(parsed.host) ||
           error_set(error,
                     "listening on '%s' needs a token: %s. "
                     "Only localhost, 127.0.0.1 and [::1] go without",
                     address, advice);
}

/* Its time depends on neither the token's text nor its length. */
static bool is_token(const char *token, const char *offered)
{
    char padded[GUARD_LONGEST_TOKEN + 1] = {0};
    memcpy(padded, offered, strnlen(offered, sizeof padded));
    volatile unsigned difference = 0;
    for (size_t i = 0; i < sizeof padded; i++) {
        difference |= (unsigned)(unsigned char)padded[i] ^ (unsigned char)token[i];
    }
    return difference == 0 && token[0] != '\0';
}

enum guard_verdict guard_judge(const struct guard *guard, unsigned roles, const char *host,
                               const char *authorization)
{
    static const char scheme[] = "Bearer ";
    struct address named;
    /* Another site's page can reach loopback by pointing its own name there. */
    if (guard->on_loopback &&
        (host == NULL || !address_parse(host, strlen(host), &named) || !is_loopback(named.host))) {
        return GUARD_FOREIGN_HOST;
    }
    if (!guard->asks && guard->on_loopback) {
        return GUARD_ADMITTED;
    }
    unsigned shown = 0;
    if (authorization != NULL && strncasecmp(authorization, scheme, strlen(scheme)) == 0) {
        for (unsigned role = 0; role < GUARD_MOST_ROLES; role++) {
            shown |= (unsigned)is_token(guard->tokens[role], authorization + strlen(scheme))
                     << role;
        }
    }
    if (shown == 0) {
        return GUARD_NEEDS_TOKEN;
    }
    return (shown & roles) != 0 ? GUARD_ADMITTED : GUARD_WRONG_ROLE;
}

bool guard_is_cross_site(const char *host, const char *origin, const char *fetch_site)
{
    /* The browser's own word holds even behind a proxy that changes the Host, but it gives it only
     * over TLS and on loopback. */
    if (fetch_site != NULL && strcmp(fetch_site, "none") != 0) {
        return strcmp(fetch_site, "same-origin") != 0;
    }
    const char *site = origin == NULL ? NULL : strstr(origin, "://");
    return origin != NULL &&
           (site == NULL || host == NULL || strcasecmp(site + strlen("://"), host) != 0);
}

void guard_refuse(struct http_request *request, enum guard_verdict verdict)
{
    static const char *const causes[] = {
        [GUARD_FOREIGN_HOST] = "on loopback, the Host must be localhost or its address",
        [GUARD_NEEDS_TOKEN] = "send the token as Authorization: Bearer TOKEN",
        [GUARD_WRONG_ROLE] = "this token is for another role",
        [GUARD_CROSS_SITE] = "a page of another site may not send this",
    };
    http_refuse(request, verdict == GUARD_NEEDS_TOKEN ? HTTP_UNAUTHORIZED : HTTP_FORBIDDEN,
                causes[verdict]);
}
