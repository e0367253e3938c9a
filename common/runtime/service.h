/* What makes a service: step functions without I/O, which the engine runs. */
#ifndef COMMON_RUNTIME_SERVICE_H
#define COMMON_RUNTIME_SERVICE_H

#include "common/zone/change.h"

/* What one Kafka message asks of one zone. */
struct input {
    const char *zone;
    const ProtobufCMessage *message;
    const Reslot__Envelope *origin; /* what its dead letter would hold; NULL if it only wakes */
    const char *receipt_id;         /* or NULL */
    bool tells_erp;                 /* a dead letter also gets the outcome REJECTED */
    const char
        *idempotency_keys[INPUT_MOST_KEYS]; /* what the step will ask for; the rest are NULL */
};

struct decoded {
    struct input *inputs; /* in the arena */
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
     * copy of the zone lives, and starts as NULL.
     *
     * A service without it passes each input on to the events topic, if Redis knows the zone. */
    void (*step)(const void *settings, struct change *change, void **kept,
                 const struct input *const *inputs, size_t count);
    void (*release)(void *kept); /* may be NULL */

    /* When the zone needs a step even without an input; 0 if never. */
    int64_t (*due_ms)(const void *settings, const Stored__Head *head);
};

/* For a message with just one input, to be filled in. */
static inline struct input *decoded_single(struct arena *arena, struct decoded *decoded)
{
    decoded->inputs = arena_alloc(arena, 1, sizeof *decoded->inputs);
    decoded->input_count = 1;
    return decoded->inputs;
}

#endif
