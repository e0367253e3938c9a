#include "common/kafka/message.h"

#include <stdlib.h>
#include <string.h>

/* `*space` is zeroed. */
static ProtobufCBinaryData place_bytes(uint8_t **space, const void *data, size_t size)
{
    ProtobufCBinaryData copy = {size, *space};
    if (size > 0) {
        memcpy(*space, data, size);
    }
    *space += size + 1;
    return copy;
}

struct kafka_message *kafka_message_copy(const Reslot__Envelope *envelope)
{
    size_t count = envelope->n_headers;
    size_t size = sizeof(struct kafka_message) + envelope->key.len + envelope->value.len + 2 +
                  count * (sizeof(Reslot__Envelope__Header *) + sizeof(Reslot__Envelope__Header));
    for (size_t i = 0; i < count; i++) {
        size += strlen(envelope->headers[i]->name) + envelope->headers[i]->value.len + 2;
    }
    struct kafka_message *message = memory_alloc(1, size);
    Reslot__Envelope__Header **pointers = (Reslot__Envelope__Header **)(message + 1);
    Reslot__Envelope__Header *headers = (Reslot__Envelope__Header *)(pointers + count);
    uint8_t *space = (uint8_t *)(headers + count);

    message->envelope = *envelope;
    message->envelope.key = place_bytes(&space, envelope->key.data, envelope->key.len);
    message->envelope.value = place_bytes(&space, envelope->value.data, envelope->value.len);
    message->envelope.headers = pointers;
    message->original_bytes = envelope->key.len + envelope->value.len;
    for (size_t i = 0; i < count; i++) {
        const Reslot__Envelope__Header *header = envelope->headers[i];
        pointers[i] = &headers[i];
        reslot__envelope__header__init(&headers[i]);
        headers[i].name = (char *)place_bytes(&space, header->name, strlen(header->name)).data;
        headers[i].value = place_bytes(&space, header->value.data, header->value.len);
    }
    return message;
}

static void view_headers(struct arena *arena, const rd_kafka_headers_t *headers,
                         Reslot__Envelope *view)
{
    view->n_headers = rd_kafka_header_cnt(headers);
    view->headers = arena_alloc(arena, view->n_headers, sizeof *view->headers);
    for (size_t i = 0; i < view->n_headers; i++) {
        const char *name = "";
        const void *value = NULL;
        size_t size = 0;
        rd_kafka_header_get_all(headers, i, &name, &value, &size);
        view->headers[i] = arena_alloc(arena, 1, sizeof **view->headers);
        view->headers[i]->name = (char *)name;
        view->headers[i]->value = (ProtobufCBinaryData){size, (uint8_t *)value};
    }
}

struct kafka_message *kafka_message_read(const struct kafka_handle *handle,
                                         const rd_kafka_message_t *fetched)
{
    Reslot__Envelope view = RESLOT__ENVELOPE__INIT;
    view.topic = kafka_topic_named(handle, rd_kafka_topic_name(fetched->rkt));
    view.key = (ProtobufCBinaryData){fetched->key_len, fetched->key};
    view.value = (ProtobufCBinaryData){fetched->len, fetched->payload};
    view.partition = fetched->partition;
    view.offset = fetched->offset;
    int64_t timestamp_ms = rd_kafka_message_timestamp(fetched, NULL);
    view.timestamp_ms = timestamp_ms > 0 ? timestamp_ms : 0;

    struct arena arena = {0};
    rd_kafka_headers_t *headers = NULL;
    if (rd_kafka_message_headers(fetched, &headers) == RD_KAFKA_RESP_ERR_NO_ERROR) {
        view_headers(&arena, headers, &view);
    }
    struct kafka_message *message = kafka_message_copy(&view);
    arena_free(&arena);
    return message;
}

void kafka_messages_free(struct kafka_message *list)
{
    while (list != NULL) {
        struct kafka_message *next = list->next;
        free(list);
        list = next;
    }
}
