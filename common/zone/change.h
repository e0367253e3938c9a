/* One change to a zone, which is committed whole or not at all: the writes in the zone's undo log,
 * the messages to publish afterwards, and the inputs to remember. No I/O; the time is an input. */
#ifndef COMMON_ZONE_CHANGE_H
#define COMMON_ZONE_CHANGE_H

#include "common/zone/idempotency.h"
#include "common/zone/zone.h"
#include "history.pb-c.h"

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

/* Of the confirmation that is being applied, for the history. */
struct scanner_report {
    const char *device_id;
    int64_t sent_ms;
};

/* Set the first five fields, and give it the idempotency keys that its inputs ask for. */
struct change {
    struct zone *zone;
    struct arena *arena;
    enum actor actor;
    const char *prefix; /* of topics */
    int64_t now_ms;

    bool has_backlog; /* more inputs for the zone may have been sent long ago */
    struct idempotency_keys keys;
    struct envelopes outboxes[OUTBOX_COUNT];
    struct note *notes;
    size_t note_count;
    Reslot__History__Entry **history;
    size_t history_count;
    struct scanner_report report;
    const Reslot__Plan *plan;   /* if it made one */
    int64_t first_confirmed_ms; /* the earliest timestamp of its confirmations; or 0 */
    int32_t dead_letters;
    bool built_solver;
};

/* Into the actor's own outbox. */
void change_send(struct change *change, Reslot__Topic topic, const ProtobufCMessage *message);

/* One service publishes all that concerns the floor, so that it arrives in order. */
void change_send_by_executor(struct change *change, Reslot__Topic topic,
                             const ProtobufCMessage *message);

void change_dead_letter(struct change *change, const Reslot__Envelope *origin,
                        const char *receipt_id, const char *cause);

/* Remembers this very Kafka message, so that a repeat of it is not applied later on. */
void change_bar_repeat(struct change *change, const Reslot__Envelope *origin);
bool change_is_barred(const struct change *change, const Reslot__Envelope *origin);

/* A dead letter, whose repeat is barred. */
void change_refuse(struct change *change, const Reslot__Envelope *origin, const char *receipt_id,
                   const char *cause);

void change_note(struct change *change, bool warns, const char *receipt_id, const char *format, ...)
    PRINTF_LIKE(4, 5);

#endif
