/* A zone in Redis, for a command that looks at it or changes it beside the services. */
#ifndef COMMON_STORE_LIVE_H
#define COMMON_STORE_LIVE_H

#include "common/store/journal.h"
#include "common/store/store.h"

/* Set the first three fields, and the journal if it is to change anything. Zero the rest. */
struct live {
    struct store store;
    struct redis_port redis;
    const char *name;
    struct journal *journal;

    struct error unjournaled; /* why the journal could not be reached; else empty */
    bool is_in_redis_alone;   /* the change that was made, until a service sees it */

    struct zone *zone; /* as of the latest read; NULL if Redis has no shelf for it */
    struct store_view view;
    struct arena arena; /* of the latest read, and of the change that followed it */
};

void live_free(struct live *live);

/* Reads what has changed since the last read. False also if there is no such zone. */
bool live_read(struct live *live, struct error *error);

/* False, with nothing changed, to give up. It runs again if another commit came first.
 * To rewrite the zone whole, it sets the change's zone to a new one with the same head, which is
 * then taken over whatever happens. */
typedef bool live_edit(void *context, struct change *change, struct error *error);

/* Reads, edits, commits, and waits until the journal has the commit. Like the next two, it first
 * rebuilds a zone that Redis has lost. A stopped zone is refused. */
bool live_change(struct live *live, int64_t now_ms, live_edit *edit, void *context,
                 struct error *error);

/* Stores the shelf as the zone's next generation, and cancels what the last one left unfinished.
 * First `permit` sees `live` as read, with no zone if it is damaged; what it sends through the
 * change is published. The shelf is taken over. */
bool live_load(struct live *live, int64_t now_ms, struct shelf *shelf, live_edit *permit,
               void *context, struct error *error);

/* Cancels what is unfinished and empties the zone, which then counts as unknown. Its outboxes are
 * still published, and its idempotency keys are there if it is loaded again. `permit` is as above.
 */
bool live_retire(struct live *live, int64_t now_ms, live_edit *permit, void *context,
                 struct error *error);

/* A zone without its shelf. */
struct live_summary {
    const char *name;
    const Stored__Head *head; /* all zero if it cannot be read, or Redis has lost it */
    const char *trouble;      /* why it is stopped or cannot be read; else NULL */
};

/* All zones, by name. They live in `arena`. */
bool live_list(const struct live *live, struct arena *arena, struct live_summary **zones,
               size_t *count, struct error *error);

#endif
