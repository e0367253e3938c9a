/* Who may see the shelf map. */
#ifndef SERVICES_WEB_GUARD_H
#define SERVICES_WEB_GUARD_H

#include <stddef.h>

#include "common/base/error.h"

enum {
    GUARD_SHORTEST_TOKEN = 16,
    GUARD_LONGEST_TOKEN = 256,
};

/* Zeroed, it admits nobody. */
struct guard {
    bool on_loopback;
    char token[GUARD_LONGEST_TOKEN + 1]; /* padded with NULs; empty if there is none */
};

enum guard_verdict {
    GUARD_ADMITTED,
    GUARD_FOREIGN_HOST,
    GUARD_NEEDS_TOKEN,
};

/* White space around the token is dropped. No message quotes it. */
bool guard_set_token(struct guard *guard, const char *bytes, size_t size, struct error *error);

/* Whether the server may listen on [HOST]:PORT. Ask before binding it. */
bool guard_allows_address(const struct guard *guard, const char *address, struct error *error);

/* Takes a request's Host and Authorization headers, each NULL if absent. */
enum guard_verdict guard_judge(const struct guard *guard, const char *host,
                               const char *authorization);

#endif
