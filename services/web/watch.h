/* Copies of the zones that are being looked at, each caught up from Redis when it is asked for.
 * Past the bounds, the one that was asked for longest ago is dropped. */
#ifndef SERVICES_WEB_WATCH_H
#define SERVICES_WEB_WATCH_H

#include "common/base/limits.h"
#include "common/store/live.h"
#include "services/web/changes.h"

enum {
    WATCH_MOST_ZONES = 64,
    WATCH_MOST_CELLS = LIMIT_ZONE_CELLS,
};

struct watched {
    char *name;
    struct live live;
    struct changes changes;
    struct watched *next;
};

/* Set the first three fields, and zero the rest. */
struct watch {
    struct store store;
    struct redis_port redis;
    uint64_t next_epoch; /* start where no other process does */

    struct watched *zones; /* the latest asked for comes first */
};

enum watch_result {
    WATCH_FOUND,
    WATCH_NO_SHELF, /* Redis answered, but has none of that name that can be read */
    WATCH_UNAVAILABLE,
};

/* `*zone` is valid until the next call. The error is set unless it is found. */
enum watch_result watch_read(struct watch *watch, const char *name, const struct watched **zone,
                             struct error *error);

void watch_free(struct watch *watch);

#endif
