#include "common/wire/envelope.h"

#include <inttypes.h>
#include <string.h>

void envelopes_append(struct arena *arena, struct envelopes *list, Reslot__Envelope *envelope)
{
    list->items = arena_extend(arena, list->items, list->count, sizeof *list->items);
    list->items[list->count++] = envelope;
}

ProtobufCBinaryData envelope_copy_bytes(struct arena *arena, const void *data, size_t size)
{
    return (ProtobufCBinaryData){size, arena_copy(arena, data, size)};
}

Reslot__Envelope *envelope_of_bytes(struct arena *arena, Reslot__Topic topic,
                                    ProtobufCBinaryData key, ProtobufCBinaryData value)
{
    Reslot__Envelope *envelope = arena_alloc(arena, 1, sizeof *envelope);
    reslot__envelope__init(envelope);
    envelope->topic = topic;
    envelope->key = key;
    envelope->value = value;
    return envelope;
}

Reslot__Envelope *envelope_make(struct arena *arena, Reslot__Topic topic, const char *zone,
                                const ProtobufCMessage *message, enum wire_format format)
{
    return envelope_of_bytes(arena, topic, envelope_copy_bytes(arena, zone, strlen(zone)),
                             wire_encode(arena, message, format));
}

void envelope_add_header(struct arena *arena, Reslot__Envelope *envelope, const char *name,
                         const char *value)
{
    Reslot__Envelope__Header *header = arena_alloc(arena, 1, sizeof *header);
    reslot__envelope__header__init(header);
    header->name = arena_copy_text(arena, name);
    header->value = envelope_copy_bytes(arena, value, strlen(value));
    envelope->headers =
        arena_extend(arena, envelope->headers, envelope->n_headers, sizeof *envelope->headers);
    envelope->headers[envelope->n_headers++] = header;
}

static void add_number(struct arena *arena, Reslot__Envelope *envelope, const char *name,
                       int64_t number)
{
    envelope_add_header(arena, envelope, name, arena_format(arena, "%" PRId64, number));
}

Reslot__Envelope *envelope_dead_letter(struct arena *arena, const char *prefix,
                                       const Reslot__Envelope *origin, const char *zone,
                                       const char *cause)
{
    Reslot__Envelope *letter =
        envelope_of_bytes(arena, RESLOT__TOPIC__TOPIC_DEAD_LETTERS,
                          envelope_copy_bytes(arena, origin->key.data, origin->key.len),
                          envelope_copy_bytes(arena, origin->value.data, origin->value.len));
    envelope_add_header(arena, letter, HEADER_CAUSE, cause);
    if (zone != NULL) {
        envelope_add_header(arena, letter, HEADER_ZONE, zone);
    }
    envelope_add_header(arena, letter, HEADER_ORIGIN_TOPIC,
                        arena_format(arena, "%s.%s", prefix, topic_suffix(origin->topic)));
    add_number(arena, letter, HEADER_ORIGIN_PARTITION, origin->partition);
    add_number(arena, letter, HEADER_ORIGIN_OFFSET, origin->offset);
    add_number(arena, letter, HEADER_ORIGIN_TIMESTAMP, origin->timestamp_ms);
    return letter;
}

const char *envelope_header(struct arena *arena, const Reslot__Envelope *envelope, const char *name)
{
    for (size_t i = 0; i < envelope->n_headers; i++) {
        const Reslot__Envelope__Header *header = envelope->headers[i];
        if (strcmp(header->name, name) == 0) {
            return arena_copy(arena, header->value.data, header->value.len);
        }
    }
    return NULL;
}
