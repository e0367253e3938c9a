/* Kafka messages, apart from any Kafka client. What is made here lives in the caller's arena. */
#ifndef COMMON_WIRE_ENVELOPE_H
#define COMMON_WIRE_ENVELOPE_H

#include "common/wire/codec.h"
#include "common/wire/topic_table.h"

#define HEADER_CAUSE "cause"
#define HEADER_ZONE "zone"
#define HEADER_ORIGIN_TOPIC "origin-topic"
#define HEADER_ORIGIN_PARTITION "origin-partition"
#define HEADER_ORIGIN_OFFSET "origin-offset"
#define HEADER_ORIGIN_TIMESTAMP "origin-timestamp"
#define HEADER_REPLAY_OF "replay-of" /* on a replayed message: the dead letter that it was */

/* Messages to be written, in order. Zeroed, it is empty. */
struct envelopes {
    Reslot__Envelope **items;
    size_t count;
};

void envelopes_append(struct arena *arena, struct envelopes *list, Reslot__Envelope *envelope);

ProtobufCBinaryData envelope_copy_bytes(struct arena *arena, const void *data, size_t size);

/* The key and the value are not copied. */
Reslot__Envelope *envelope_of_bytes(struct arena *arena, Reslot__Topic topic,
                                    ProtobufCBinaryData key, ProtobufCBinaryData value);

/* `message`, keyed by `zone`. */
Reslot__Envelope *envelope_make(struct arena *arena, Reslot__Topic topic, const char *zone,
                                const ProtobufCMessage *message, enum wire_format format);

/* A copy of the original key and value, with headers for the cause and the origin. `zone` is NULL
 * where it is not known. */
Reslot__Envelope *envelope_dead_letter(struct arena *arena, const char *prefix,
                                       const Reslot__Envelope *origin, const char *zone,
                                       const char *cause);

/* Whether both are the same message that was read, whatever their parts. False for NULL. */
bool envelope_is_same(const Reslot__Envelope *first, const Reslot__Envelope *second);

/* Appends a dead letter to one zone's list. If the list's last dead letter has the same origin, the
 * cause is added to that one instead: a large message may have thousands of inputs. */
void envelopes_add_dead_letter(struct arena *arena, struct envelopes *list, const char *prefix,
                               const Reslot__Envelope *origin, const char *zone, const char *cause);

/* Copies the name and the value. Only for an envelope whose headers all came from here. */
void envelope_add_header(struct arena *arena, Reslot__Envelope *envelope, const char *name,
                         const char *value);

/* A header's value as text, or NULL. */
const char *envelope_header(struct arena *arena, const Reslot__Envelope *envelope,
                            const char *name);

#endif
