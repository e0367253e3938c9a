/* Who may use a server: tokens by role, and the tricks by which another site's page could reach it.
 */
#ifndef COMMON_HTTP_GUARD_H
#define COMMON_HTTP_GUARD_H

#include "common/http/server.h"

enum {
    GUARD_SHORTEST_TOKEN = 16,
    GUARD_LONGEST_TOKEN = 256,
    GUARD_MOST_ROLES = 2, /* a role is a number from 0, and a set of roles has a bit for each */
    GUARD_ANY_ROLE = (1 << GUARD_MOST_ROLES) - 1,
};

/* Zeroed, it admits nobody. */
struct guard {
    bool on_loopback;
    bool asks; /* for a token, even on loopback; setting one turns it on */
    char tokens[GUARD_MOST_ROLES][GUARD_LONGEST_TOKEN + 1]; /* padded with NULs; may be empty */
};

enum guard_verdict {
    GUARD_ADMITTED,
    GUARD_FOREIGN_HOST,
    GUARD_NEEDS_TOKEN,
    GUARD_WRONG_ROLE,
    GUARD_CROSS_SITE,
};

/* White space around the token is dropped. No message quotes it. */
bool guard_set_token(struct guard *guard, int role, const char *bytes, size_t size,
                     struct error *error);

/* Whether the server may listen on [HOST]:PORT. Ask before binding it. `advice` says how to give a
 * token. */
bool guard_allows_address(const struct guard *guard, const char *address, const char *advice,
                          struct error *error);

/* Takes a request's Host and Authorization headers, each NULL if absent. */
enum guard_verdict guard_judge(const struct guard *guard, unsigned roles, const char *host,
                               const char *authorization);

/* Whether a browser sent a request for another site's page, by its Host, Origin and Sec-Fetch-Site
 * headers. Other clients send neither of the last two. */
bool guard_is_cross_site(const char *host, const char *origin, const char *fetch_site);

/* Responds with the cause of any verdict but GUARD_ADMITTED. */
void guard_refuse(struct http_request *request, enum guard_verdict verdict);

#endif
