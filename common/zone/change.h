/* One change to a zone, which is committed whole or not at all: the writes in the zone's journal,
 * the messages to publish afterwards, and the inputs to remember. No I/O; the time is an input. */
#ifndef COMMON_ZONE_CHANGE_H
#define COMMON_ZONE_CHANGE_H

#include "common/zone/idempotency.h"
#include "common/zone/zone.h"

enum actor {
    ACTOR_PLANNER,
    ACTOR_EXECUTOR,
    ACTOR_OPERATOR, /* a command; it has no outbox, and uses the executor's */
    ACTOR_COUNT,
};

enum {
    OUTBOX_COUNT = ACTOR_OPERATOR,
};

/* A line for the log, once the change is committed. */
struct note {
    bool warns;
    const char *receipt_id; /* or NULL */
    const char *text;
};

/* Set the first five fields, and give it the idempotency keys that its inputs ask for. */
struct change {
    struct zone *zone;
    struct arena *arena;
    enum actor actor;
    const char *prefix; /* of topics */
    int64_t now_ms;

    struct idempotency_keys keys;
    struct envelopes outboxes[OUTBOX_COUNT];
    struct note *notes;
    size_t note_count;
    const Reslot__Plan *plan; /* if it made one */
    int32_t dead_letters;
    bool built_solver;
};

/* How an input fared. */
enum verdict {
    VERDICT_APPLIED,
    VERDICT_EARLY, /* it may have overtaken another input */
    VERDICT_REFUSED,
};

/* Into the actor's own outbox. */
void change_send(struct change *change, Reslot__Topic topic, const ProtobufCMessage *message);
void change_dead_letter(struct change *change, const Reslot__Envelope *origin,
                        const char *receipt_id, const char *cause);

/* A dead letter, remembered so that a repeat of the message is not applied later on. */
void change_refuse(struct change *change, const Reslot__Envelope *origin, const char *receipt_id,
                   const char *cause);

void change_note(struct change *change, bool warns, const char *receipt_id, const char *format, ...)
    PRINTF_LIKE(4, 5);

/* Stores the move with a higher revision, for the executor to publish. */
void change_announce(struct change *change, Stored__Move move);

/* Stores the receipt with this status, and tells the ERP. */
void change_report(struct change *change, Stored__Receipt receipt, Reslot__Outcome__Status status,
                   const char *reason);

/* The same for STORED or CANCELLED, with a reason that counts the boxes. */
void change_finish(struct change *change, Stored__Receipt receipt, Reslot__Outcome__Status status);

/* Counts one of a receipt's boxes as put away. If it was finished, the ERP is told again. */
void change_count_stored(struct change *change, uint64_t receipt);

/* Asks for a plan no later than `due_ms`. */
void change_want_plan(struct change *change, int64_t due_ms);

enum {
    PLAN_AT_ONCE = 1, /* as a due time: whatever the planner's clock says */
};

/* Lowers one of the head's earliest times, where 0 is none. */
static inline void keep_earliest(int64_t *earliest_ms, int64_t time_ms)
{
    if (time_ms != 0 && (*earliest_ms == 0 || time_ms < *earliest_ms)) {
        *earliest_ms = time_ms;
    }
}

#endif
