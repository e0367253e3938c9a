/* One spelling for a point in time, whichever way its document has travelled. */
#ifndef COMMON_ERP_TIMESTAMP_H
#define COMMON_ERP_TIMESTAMP_H

#include "common/base/arena.h"

/* "2026-03-02 09:14:07.482113" for that time as SQL or ISO 8601 writes it, or as seconds,
 * milliseconds, microseconds or nanoseconds since 1970. A time without an offset counts as UTC, as
 * it does for Debezium. Any other text is returned as it is. */
char *timestamp_normalise(struct arena *arena, char *text);

#endif
