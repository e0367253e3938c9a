/* What an engine keeps for each zone: the inputs that wait, its copy, and when to look again. */
#ifndef COMMON_RUNTIME_ZONE_TABLE_H
#define COMMON_RUNTIME_ZONE_TABLE_H

#include "common/runtime/service.h"
#include "common/store/store.h"

/* A Kafka message that is not finished. */
struct delivery {
    const Reslot__Envelope *message;
    struct arena arena; /* what was read from it */
    size_t waiting;     /* its inputs that are still in an entry */
    struct delivery *prev, *next;
};

struct waiting_input {
    const struct input *input;
    struct delivery *delivery;
    struct waiting_input *prev, *next;
};

/* What a round leaves to be done once the journal has the state that it led to. */
struct round_result {
    struct arena arena;
    struct position position;
    struct envelopes outbox; /* as it was read */
    bool has_committed;
    struct change change; /* if it has, but for its zone; else zero */
    size_t input_count;
    int64_t since_ms;
};

struct zone_entry {
    char *name;
    struct waiting_input *inputs;
    size_t input_count;
    int64_t inputs_due_ms; /* when the least patient of them must have its round */
    size_t retried;        /* the inputs of an undone step, which is tried again with no others */
    bool wants_look;       /* read its head and outbox, even with nothing to do */
    int32_t slow_rounds;   /* after a step that took long, this many count as heavy */
    bool is_aside;         /* a job has its copy and its result */

    struct zone *zone; /* or NULL */
    int64_t weight;    /* of that, as counted in the cache */
    void *kept;        /* the service's */
    bool exists;       /* as of the last read, like the next two */
    bool stopped;
    Stored__Head head;

    struct round_result result;
    bool is_awaiting; /* the journal's verdict on that */
    bool needs_repair, is_damaged;
    bool was_published; /* as the topic of zones shows */
    bool has_announced_stop;
    bool is_listed; /* in Redis's set of zones */

    int64_t changed_ms;         /* when a round last found or made a new version */
    struct published published; /* zero once Redis has been told */
    uint64_t published_flush;   /* the engine's flush that brings that to Kafka */
    int64_t snapshot_ms;
    int64_t published_ms;
    int64_t due_ms;   /* the service's; 0 if none, or if another worker owns the zone */
    int64_t retry_ms; /* leave it alone until then */
    int32_t failures;
    uint64_t turn; /* the engine's, at its latest round */

    bool is_busy;
    struct zone_entry *busy_prev, *busy_next;
    struct zone_entry *awaiting_prev, *awaiting_next;
    struct zone_entry *cached_prev, *cached_next;
    UT_hash_handle hh;
};

/* Zeroed and given a `release`, it is empty. */
struct zone_table {
    struct zone_entry *entries;
    struct zone_entry *busy;   /* those with something to do soon, longest waiting first */
    struct zone_entry *cached; /* those with a copy, least recently used first */
    struct zone_entry *awaiting;
    struct zone_entry *scanned; /* the next for the scan to visit, or NULL */
    struct delivery *waiting;   /* with an input in some entry */
    struct delivery *done;      /* to be finished once Kafka has what was sent */
    int64_t cached_cells;
    int32_t cached_count;
    void (*release)(void *kept);
};

enum {
    ROUND_MOST_INPUTS = 256, /* of a zone */
};

#define NEVER_MS INT64_MAX

/* The zone's entry, a new one if need be. */
struct zone_entry *zone_table_get(struct zone_table *zones, const char *zone);
void zone_table_free(struct zone_table *zones);

/* When what it has published is to be dropped from the outbox, or NEVER_MS. */
int64_t zone_entry_acknowledge_ms(const struct zone_entry *entry);

/* When the entry needs a round, or NEVER_MS. */
int64_t zone_entry_wake_ms(const struct zone_entry *entry);

void zone_entry_drop_result(struct zone_entry *entry);

/* Makes sure that a round will come to the entry. */
void zone_table_wake(struct zone_table *zones, struct zone_entry *entry);

void zone_table_add_input(struct zone_table *zones, struct zone_entry *entry,
                          struct waiting_input *waiting);

/* Makes every input due, however patient. */
void zone_table_hasten(struct zone_table *zones);

/* Takes the entry's first inputs out, to be finished after the next flush. */
void zone_table_finish_inputs(struct zone_table *zones, struct zone_entry *entry, size_t count);

/* After its round the entry goes to the back, rests, or is freed if it is of no known zone. */
void zone_table_requeue(struct zone_table *zones, struct zone_entry *entry, int64_t now_ms);

/* Takes the entry's copy out of the cache for a step, and puts it back at its new weight. */
void zone_table_lend(struct zone_table *zones, struct zone_entry *entry);
void zone_table_take_back(struct zone_table *zones, struct zone_entry *entry);

/* store_catch_up, for a copy that is lent. It changes nothing but the entry. */
bool zone_table_catch_up(const struct zone_table *zones, struct zone_entry *entry,
                         const struct store_view *view);

/* Drops the entry's copy, or the least recently used ones until at most `cells` remain. */
void zone_table_drop_copy(struct zone_table *zones, struct zone_entry *entry);
void zone_table_trim(struct zone_table *zones, int64_t cells);

#endif
