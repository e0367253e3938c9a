/* Zones in Redis, format 1. This makes the calls of the scripts here and reads their replies; the
 * caller runs them. Everything lives in the caller's arena.
 * docs/internals/architecture.md lists the keys. */
#ifndef COMMON_STORE_STORE_H
#define COMMON_STORE_STORE_H

#include "common/redis/call.h"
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
    ProtobufCBinaryData labels, snapshot; /* both empty if the deltas are enough */
    const ProtobufCBinaryData *deltas;
    size_t delta_count;
    struct idempotency_keys keys;
    struct envelopes outbox;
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

/* Advances the zone's head, and makes the call that stores the change; NULL if there is nothing to
 * store. It also drops from the actor's outbox what is `published`. Afterwards accept the zone's
 * journal if store_committed, and else undo it. */
struct redis_call *store_commit(const struct store *store, struct change *change,
                                const struct store_view *view, struct published published);

/* Makes the change's zone, fresh from zone_create, the next generation after the view's. */
struct redis_call *store_load(const struct store *store, struct change *change,
                              const struct store_view *view);

bool store_committed(const struct redis_call *call);

struct redis_call *store_acknowledge(struct arena *arena, const struct store *store,
                                     const char *zone, enum actor actor,
                                     struct published published);
struct redis_call *store_stop(struct arena *arena, const struct store *store, const char *zone,
                              const struct store_view *view, const char *cause, uint64_t floor);
struct redis_call *store_register(struct arena *arena, const struct store *store, const char *zone);

/* The reply holds the names of all zones. */
struct redis_call *store_list(struct arena *arena, const struct store *store);

#endif
