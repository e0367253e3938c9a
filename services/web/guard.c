#include "services/web/guard.h"

#include <arpa/inet.h>
#include <string.h>
#include <strings.h>

#include "common/base/address.h"
#include "common/text/text.h"

bool guard_set_token(struct guard *guard, const char *bytes, size_t size, struct error *error)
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
    memset(guard->token, 0, sizeof guard->token);
    memcpy(guard->token, bytes, size);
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

bool guard_allows_address(const struct guard *guard, const char *address, struct error *error)
{
    struct address parsed;
    if (!address_parse(address, strlen(address), &parsed) || parsed.port == ADDRESS_NO_PORT) {
        return error_set(error, "cannot listen on '%s': write it as HOST:PORT or :PORT", address);
    }
    return guard->token[0] != '\0' || is_loopback(parsed.host) ||
           error_set(error,
                     "listening on '%s' needs a token: give --token-file or set RESLOT_WEB_TOKEN. "
                     "Only localhost, 127.0.0.1 and [::1] go without",
                     address);
}

/* Its time depends on neither the token's text nor its length. */
static bool is_token(const struct guard *guard, const char *offered)
{
    char padded[sizeof guard->token] = {0};
    memcpy(padded, offered, strnlen(offered, sizeof padded));
    volatile unsigned difference = 0;
    for (size_t i = 0; i < sizeof padded; i++) {
        difference |= (unsigned)(unsigned char)padded[i] ^ (unsigned char)guard->token[i];
    }
    return difference == 0;
}

enum guard_verdict guard_judge(const struct guard *guard, const char *host,
                               const char *authorization)
{
    static const char scheme[] = "Bearer ";
    struct address named;
    /* Another site's page can reach loopback by pointing its own name there. */
    if (guard->on_loopback &&
        (host == NULL || !address_parse(host, strlen(host), &named) || !is_loopback(named.host))) {
        return GUARD_FOREIGN_HOST;
    }
    if (guard->token[0] == '\0') {
        return guard->on_loopback ? GUARD_ADMITTED : GUARD_NEEDS_TOKEN;
    }
    bool shown = authorization != NULL && strncasecmp(authorization, scheme, strlen(scheme)) == 0 &&
                 is_token(guard, authorization + strlen(scheme));
    return shown ? GUARD_ADMITTED : GUARD_NEEDS_TOKEN;
}
