/* Zones in Redis, formats 1 and 2. This makes the calls of the scripts here and reads their
 * replies; the caller runs them. Everything lives in the caller's arena. docs/internals/journal.md
 * lists the keys. */
#ifndef COMMON_STORE_STORE_H
#define COMMON_STORE_STORE_H

#include "common/redis/call.h"
#include "common/store/chain.h"
#include "common/zone/change.h"

struct store {
    const char *prefix;
    int64_t remember_ms; /* how long idempotency keys are kept; 0 forgets none */
};

/* How far a service has published a zone's outbox. */
struct published {
    uint64_t generation;
    uint64_t version;
};

struct store_query {
    const char *zone;
    bool wants_shelf;
    const struct zone *known; /* the caller's copy, or NULL */
    enum actor actor;         /* whose outbox is read */
    struct published published;
    const char **idempotency_keys;
    size_t key_count;
};

/* A zone as one read found it. */
struct store_view {
    const Stored__Head *head; /* NULL if Redis has no shelf for the zone */
    const char *stopped;      /* the cause, or NULL */
    uint64_t floor;           /* of a stopped zone: the newest generation that was published */
    const char *stamp;        /* what a write that follows from this view checks */
    bool is_damaged;
    bool is_format_1;                     /* it has not joined the journal */
    ProtobufCBinaryData labels, snapshot; /* both empty if the deltas are enough */
    const ProtobufCBinaryData *deltas;
    size_t delta_count;
    struct idempotency_keys keys;
    struct envelopes outbox;
    uint64_t published_version; /* the outbox has nothing unpublished up to this one */
};

struct redis_call *store_read(struct arena *arena, const struct store *store,
                              const struct store_query *query);

/* False if the call failed or the zone is in a later release's format; also if it is damaged, but
 * then the view has a stamp, so that it can be loaded anew. */
bool store_view(struct arena *arena, const struct store_query *query, const struct redis_call *call,
                struct store_view *view, struct error *error);

/* Brings `*zone`, which the query named as known, up to the view. If that fails it is destroyed and
 * set to NULL: read again without it. */
bool store_catch_up(struct zone **zone, const char *name, const struct store_view *view,
                    struct error *error);

enum commit_kind {
    COMMIT_CHANGE,  /* the zone's undo log, if there is anything to store */
    COMMIT_JOIN,    /* the same even if there is not; it takes the zone to format 2 */
    COMMIT_REWRITE, /* a new zone with the view's head, stored whole */
    COMMIT_LOAD,    /* a zone fresh from zone_create, as the generation after the view's */
};

struct commit_terms {
    enum commit_kind kind;
    const struct store_view *view;
    struct position tip, furthest; /* of the zone's chain; only a load needs the second */
    struct published published;    /* to be dropped from the actor's outbox */
};

/* The call that stores a change, and its link for the journal. */
struct commit {
    struct redis_call *call;
    uint64_t parent;
    Stored__Head head;
    Stored__Image image;
};

/* Advances the zone's head. NULL if there is nothing to store. Afterwards keep the zone's writes if
 * store_committed, and else undo them. */
struct commit *store_commit(const struct store *store, struct change *change,
                            struct commit_terms terms);

/* Of a commit, a restore or a stop: whether the zone was still as it had been read. */
bool store_committed(const struct redis_call *call);

/* Reads all of a zone, if it still has the stamp. */
struct redis_call *store_dump(struct arena *arena, const struct store *store, const char *zone,
                              uint64_t stamp);

/* Of a dump whose reply is not empty. NULL if the zone is damaged. */
Stored__Image *store_image(struct arena *arena, const char *zone, const struct redis_call *call,
                           const Stored__Head **head);

/* A chain keeps the deltas that Redis has long since replaced by a snapshot. If the image has any
 * of those, this does the same to it. */
void store_fold_log(struct arena *arena, const char *name, Stored__Image *image);

/* Replaces what the view found with a whole image. NULL if its head cannot be read. */
struct redis_call *store_restore(struct arena *arena, const struct store *store, const char *zone,
                                 const struct store_view *view, const Stored__Image *image);

struct redis_call *store_acknowledge(struct arena *arena, const struct store *store,
                                     const char *zone, enum actor actor,
                                     struct published published);
struct redis_call *store_stop(struct arena *arena, const struct store *store, const char *zone,
                              const struct store_view *view, const char *cause, uint64_t floor);
struct redis_call *store_register(struct arena *arena, const struct store *store, const char *zone);

/* The reply holds the names of all zones. */
struct redis_call *store_list(struct arena *arena, const struct store *store);

#endif
