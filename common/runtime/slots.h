/* What an engine keeps for each zone: the inputs that wait, its copy, and when to look again. */
#ifndef COMMON_RUNTIME_SLOTS_H
#define COMMON_RUNTIME_SLOTS_H

#include "common/runtime/checkpoints.h"
#include "common/runtime/service.h"
#include "common/store/store.h"

/* A Kafka message that is not finished. */
struct delivery {
    const Reslot__Envelope *message;
    struct arena arena; /* what was read from it */
    size_t waiting;     /* its inputs that are still in a slot */
    struct delivery *prev, *next;
};

struct waiting_input {
    const struct input *input;
    struct delivery *delivery;
    struct waiting_input *prev, *next;
};

struct slot {
    char *name;
    struct waiting_input *inputs;
    size_t retried;  /* the inputs of an undone step, which is tried again with no others */
    bool wants_look; /* read its head and outbox, even with nothing to do */
    bool is_slow;    /* its last step took long, so it gets a round to itself */

    struct zone *zone; /* or NULL */
    void *kept;        /* the service's */
    bool exists;       /* as of the last read, like the next two */
    bool stopped;
    Stored__Head head;

    struct checkpoint checkpoint; /* the furthest that Kafka is known to have */
    struct published published;
    bool owes_acknowledgement;

    int64_t published_ms;
    int64_t due_ms;   /* the service's; 0 if none, or if another worker owns the zone */
    int64_t retry_ms; /* leave it alone until then */
    int32_t failures;
    uint64_t turn; /* the engine's, at its latest round */

    bool is_busy;
    struct slot *busy_prev, *busy_next;
    struct slot *cached_prev, *cached_next;
    UT_hash_handle hh;
};

/* Zeroed and given a `release`, it is empty. */
struct slots {
    struct slot *table;
    struct slot *busy;   /* those with something to do soon, longest waiting first */
    struct slot *cached; /* those with a copy, least recently used first */
    struct slot *swept;  /* the next for the sweep to visit, or NULL */
    int64_t cached_cells;
    int32_t cached_count;
    void (*release)(void *kept);
};

enum {
    ACKNOWLEDGE_AFTER_MS = 100, /* until then, a commit may do it at no cost */
};

#define NEVER_MS INT64_MAX

/* The zone's slot, a new one if need be. */
struct slot *slots_get(struct slots *slots, const char *zone);
void slots_free(struct slots *slots);

/* When the slot needs a round, or NEVER_MS. */
int64_t slot_wake_ms(const struct slot *slot);

/* Makes sure that a round will come to the slot. */
void slots_wake(struct slots *slots, struct slot *slot);

/* After its round the slot goes to the back, rests, or is freed if it is of no known zone. */
void slots_file(struct slots *slots, struct slot *slot, int64_t now_ms);

/* store_catch_up, for the slot's copy. */
bool slots_catch_up(struct slots *slots, struct slot *slot, const struct store_view *view,
                    struct error *error);

/* Drops the slot's copy, or the least recently used ones until at most `cells` remain. */
void slots_drop_copy(struct slots *slots, struct slot *slot);
void slots_trim(struct slots *slots, int64_t cells);

#endif
