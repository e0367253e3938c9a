/* Copies of the zones that a server is asked about, each caught up from Redis when it is asked for.
 * Past the bounds, the one that was asked for longest ago is dropped. */
#ifndef COMMON_STORE_LIVE_CACHE_H
#define COMMON_STORE_LIVE_CACHE_H

#include "common/base/limits.h"
#include "common/store/live.h"

enum {
    LIVE_CACHE_MOST_ZONES = 64,
    LIVE_CACHE_MOST_CELLS = LIMIT_ZONE_CELLS,
};

struct live_copy {
    struct live live;
    void *kept; /* the server's own; NULL at first */
    struct live_copy *next;
    char name[];
};

/* Set the first three fields, and zero the rest. */
struct live_cache {
    struct store store;
    struct redis_port redis;
    void (*release)(void *kept); /* may be NULL */

    struct live_copy *copies; /* the latest asked for comes first */
};

enum live_cache_result {
    LIVE_CACHE_FOUND,
    LIVE_CACHE_NO_SHELF, /* Redis answered, but has none of that name that can be read */
    LIVE_CACHE_UNAVAILABLE,
};

/* `*copy` is valid until the next call. The error is set unless it is found. */
enum live_cache_result live_cache_read(struct live_cache *cache, const char *name,
                                       struct live_copy **copy, struct error *error);

void live_cache_free(struct live_cache *cache);

#endif
