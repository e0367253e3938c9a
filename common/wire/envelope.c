#include "common/wire/envelope.h"

#include <inttypes.h>
#include <string.h>

enum {
    MOST_CAUSES_BYTES = 4096, /* of one dead letter; the log has each cause */
};

#define MORE_CAUSES "; and more"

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

bool envelope_is_same(const Reslot__Envelope *first, const Reslot__Envelope *second)
{
    return first != NULL && second != NULL && first->topic == second->topic &&
           first->partition == second->partition && first->offset == second->offset &&
           first->timestamp_ms == second->timestamp_ms;
}

/* The cause is a dead letter's first header, and the others say where it came from. */
static bool has_same_origin(const Reslot__Envelope *letter, const Reslot__Envelope *other)
{
    bool is_same = letter->n_headers == other->n_headers;
    for (size_t i = 1; is_same && i < letter->n_headers; i++) {
        ProtobufCBinaryData value = letter->headers[i]->value;
        is_same = value.len == other->headers[i]->value.len &&
                  memcmp(value.data, other->headers[i]->value.data, value.len) == 0;
    }
    return is_same;
}

static void add_cause(struct arena *arena, Reslot__Envelope *letter, const char *cause)
{
    const char *causes = envelope_header(arena, letter, HEADER_CAUSE);
    if (strstr(causes, cause) == NULL && strstr(causes, MORE_CAUSES) == NULL) {
        char *longer = strlen(causes) + strlen(cause) < MOST_CAUSES_BYTES
                           ? arena_format(arena, "%s; %s", causes, cause)
                           : arena_format(arena, "%s" MORE_CAUSES, causes);
        letter->headers[0]->value = (ProtobufCBinaryData){strlen(longer), (uint8_t *)longer};
    }
}

void envelopes_add_dead_letter(struct arena *arena, struct envelopes *list, const char *prefix,
                               const Reslot__Envelope *origin, const char *zone, const char *cause)
{
    size_t end = list->count;
    while (end > 0 && list->items[end - 1]->topic != RESLOT__TOPIC__TOPIC_DEAD_LETTERS) {
        end--;
    }
    Reslot__Envelope position = *origin;
    position.key.len = position.value.len = 0;
    if (end > 0 && has_same_origin(list->items[end - 1],
                                   envelope_dead_letter(arena, prefix, &position, zone, ""))) {
        add_cause(arena, list->items[end - 1], cause);
    } else {
        envelopes_append(arena, list, envelope_dead_letter(arena, prefix, origin, zone, cause));
    }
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
