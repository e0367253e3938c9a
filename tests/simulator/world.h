/* All that one seed makes.
 *
 *     erp.c, scanners.c --> kafka.c <--> workers.c <--> calls.c --> redis/ <-- operator.c
 *           |                  |        (the real      losses.c      |
 *        floor.c           published.c   services)    ledger.c --> committed.c
 *           +------------------+----------- promises --------------+
 *
 * Nothing here reads a clock or any randomness but the seed's, so a seed replays exactly. */
#ifndef TESTS_SIMULATOR_WORLD_H
#define TESTS_SIMULATOR_WORLD_H

#include <string.h>

#include "tests/simulator/floor.h"
#include "tests/simulator/kafka.h"
#include "tests/simulator/redis/server.h"
#include "tests/simulator/tally.h"

enum {
    MOST_ZONES = 3,
    HOUR_MS = 3600 * 1000,
    MEMORY_MS = 12 * HOUR_MS, /* of idempotency keys and cancelled moves; a night is longer */
};

/* What all seeds of a run share. */
struct setup {
    struct server *server;
    const struct redis_port *twin; /* a real Redis that must give the same replies; or NULL */
    bool plants_gaps; /* Kafka acknowledges some of the journal's messages, and drops them */
    bool traces;
    struct tally tally;
    int64_t wrong_picks; /* that left Redis unequal to the floor, with no dead letter */
};

enum worth {
    WORTH_RECEIPT, /* never a dead letter, unless Redis and Kafka have lost the zone */
    WORTH_FACT,    /* a true pick or confirmation; as a dead letter it calls for a count */
    WORTH_EITHER,  /* may rightly be applied or refused */
    WORTH_NOTHING, /* must become a dead letter */
};

/* An input from the ERP or a scanner. */
struct sent {
    struct floor *floor;
    Reslot__Envelope *message;
    enum worth worth;
    bool is_dead;
    bool may_repeat;
    struct sent *next;
};

struct world {
    struct setup *setup;
    struct arena arena;
    struct random random;
    struct store store;
    int64_t began_ms, now_ms;
    int64_t hold_ms;
    int32_t last_id;

    bool allows[FAULT_END];
    bool is_storm; /* faults happen, and new work comes in */
    int32_t harshness;

    struct kafka kafka;
    struct crew *crew;
    struct calls *calls;
    struct losses *losses;
    struct ledger *ledger;
    struct journal_settings journal; /* but for the first id */
    struct desk *desk;
    struct floor floors[MOST_ZONES];
    int32_t floor_count;
    struct sent *sent; /* newest first */

    bool has_news; /* since the shelves were last compared */
    bool has_failed;
    struct error failure;
};

static inline int32_t world_below(struct world *world, int32_t bound)
{
    return random_below(&world->random, bound);
}

static inline bool world_one_in(struct world *world, int32_t count)
{
    return world_below(world, count) == 0;
}

/* Whether the fault strikes now: in a storm, if the seed allows it, and about once in `rarity`. */
bool world_strikes(struct world *world, enum happening fault, int32_t rarity);
void world_count(struct world *world, enum happening happening);

/* Its arguments are only evaluated in a replay. */
#define TRACE(world, ...) ((world)->setup->traces ? world_trace((world), __VA_ARGS__) : (void)0)
void world_trace(const struct world *world, const char *format, ...) PRINTF_LIKE(2, 3);

/* Ends the seed. The first failure is kept. */
void world_fail(struct world *world, const char *format, ...) PRINTF_LIKE(2, 3);

/* NULL if there is no such zone. */
struct floor *world_floor(struct world *world, const char *name);

/* For a process that starts. */
struct journal_settings world_journal_settings(struct world *world);

/* A new id, such as R7. */
char *world_id(struct world *world, char letter);

/* Publishes an input, as protobuf or JSON. The clock moves on, so that no two share a time. */
struct sent *world_send(struct world *world, struct floor *floor, Reslot__Topic topic,
                        const ProtobufCMessage *message, enum worth worth);
struct sent *world_send_bytes(struct world *world, struct floor *floor, Reslot__Topic topic,
                              ProtobufCBinaryData bytes, enum worth worth);

/* Publishes it once more: with its first time, as a client's retry does, or as a new message. */
void world_resend(struct world *world, struct sent *sent, bool is_retry);

static inline bool are_same_bytes(ProtobufCBinaryData one, ProtobufCBinaryData other)
{
    return one.len == other.len && (one.len == 0 || memcmp(one.data, other.data, one.len) == 0);
}

#endif
