/* How often each client may ask: a token bucket for each address. Safe from any thread. */
#ifndef SERVICES_GATEWAY_RATE_LIMIT_H
#define SERVICES_GATEWAY_RATE_LIMIT_H

#include <stdbool.h>
#include <stdint.h>

enum {
    RATE_BURST_SECONDS = 5, /* a bucket holds what comes in this time */
    RATE_BUCKETS = 16384,   /* the few addresses with one hash share one */
};

/* Set the rate, and zero the rest. */
struct rate_limit {
    int64_t per_second; /* 0 for no limit */
    _Atomic int64_t full_at_ns[RATE_BUCKETS];
};

/* Counts a request, unless it is one too many. */
bool rate_limit_admits(struct rate_limit *limit, const char *address, int64_t now_ns);

#endif
