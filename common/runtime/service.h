/* What makes a service: step functions without I/O, which the engine runs. */
#ifndef COMMON_RUNTIME_SERVICE_H
#define COMMON_RUNTIME_SERVICE_H

#include "common/wire/event.h"
#include "common/zone/change.h"

/* What one Kafka message asks of one zone. */
struct input {
    const char *zone;
    const ProtobufCMessage *message;
    const Reslot__Envelope *origin; /* what its dead letter would hold; NULL if it only wakes */
    const char *receipt_id;         /* or NULL */
    struct receipt_list rejected;   /* those that get the outcome REJECTED with a dead letter */
    int64_t patience_ms;            /* how long it may wait for others to share its commit */
    int64_t came_ms;                /* the engine sets it, if there is patience */
    const char
        *idempotency_keys[INPUT_MOST_KEYS]; /* what the step will ask for; the rest are NULL */
};

struct decoded {
    const struct names *zones; /* given to a service without `step`: all that may exist */
    struct input *inputs;      /* in the arena */
    size_t input_count;
    struct input refused; /* of a message that cannot be read: as much as is known */
};

struct service {
    const char *name;
    const Reslot__Topic *topics; /* the first is keyed by zone, and says who owns one */
    size_t topic_count;
    enum actor actor;     /* ACTOR_OPERATOR for a service without `step` */
    const void *settings; /* handed to each function */

    /* False, with the cause, if the message is a dead letter. */
    bool (*read)(const void *settings, struct arena *arena, const Reslot__Envelope *message,
                 struct decoded *decoded, struct error *error);

    /* Applies a zone's inputs, of which there may be none, and whatever is due. It may be given the
     * same ones again if the change is undone. `*kept` is the service's own for as long as this
     * copy of the zone lives, and starts as NULL. Steps of different zones may run at the same
     * time.
     *
     * A service without it passes each input on to the events topic, if Redis knows the zone. */
    void (*step)(const void *settings, struct change *change, void **kept,
                 const struct input *const *inputs, size_t count);
    void (*release)(void *kept); /* may be NULL */

    /* When the zone needs a step even without an input; 0 if never. */
    int64_t (*due_ms)(const void *settings, const Stored__Head *head, bool has_backlog);
};

static inline struct input input_of_event(struct arena *arena, Reslot__Event *event)
{
    struct input input = {.zone = event->zone, .message = &event->base, .origin = event->origin};
    struct event_list parts = event_split(arena, event);
    for (size_t i = 0; i < parts.count && parts.items[i]->receipt != NULL; i++) {
        receipt_list_add(arena, &input.rejected, parts.items[i]->receipt);
    }
    input.receipt_id = event->receipt == NULL ? NULL : event->receipt->receipt_id;
    return input;
}

/* For a message with just one input, to be filled in. */
static inline struct input *decoded_single(struct arena *arena, struct decoded *decoded)
{
    decoded->inputs = arena_alloc(arena, 1, sizeof *decoded->inputs);
    decoded->input_count = 1;
    return decoded->inputs;
}

#endif
