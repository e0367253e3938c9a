#include "common/wire/codec.h"

#include <stdlib.h>
#include <string.h>

#include "common/wire/document.h"
#include "common/wire/frame.h"
#include "common/wire/json.h"
#include "common/wire/protobuf.h"

static ProtobufCBinaryData encode_json(struct arena *arena, const ProtobufCMessage *message)
{
    json_t *object = wire_to_json(message);
    char *text = json_dumps(object, JSON_COMPACT | JSON_REAL_PRECISION(15));
    json_decref(object);
    if (text == NULL) {
        memory_exhausted();
    }
    size_t size = strlen(text);
    ProtobufCBinaryData bytes = {size, arena_copy(arena, text, size)};
    free(text);
    return bytes;
}

ProtobufCBinaryData wire_encode(struct arena *arena, const ProtobufCMessage *message,
                                enum wire_format format)
{
    if (format == WIRE_JSON) {
        return encode_json(arena, message);
    }
    uint8_t *data = arena_alloc(arena, protobuf_c_message_get_packed_size(message), 1);
    return (ProtobufCBinaryData){protobuf_c_message_pack(message, data), data};
}

static void *take_from_arena(void *arena, size_t size)
{
    return arena_alloc(arena, 1, size);
}

static void leave_in_arena(void *arena, void *memory)
{
    (void)arena;
    (void)memory;
}

void *wire_unpack(struct arena *arena, const ProtobufCMessageDescriptor *type,
                  ProtobufCBinaryData bytes)
{
    ProtobufCAllocator allocator = {take_from_arena, leave_in_arena, arena};
    return protobuf_c_message_unpack(type, &allocator, bytes.len, bytes.data);
}

void *wire_decode(struct arena *arena, const ProtobufCMessageDescriptor *type,
                  ProtobufCBinaryData bytes, struct error *error)
{
    struct frame frame;
    if (!frame_open(&frame, bytes, error)) {
        return NULL;
    }
    if (frame.format == WIRE_PROTOBUF) {
        return protobuf_read(arena, type, frame.body, error);
    }
    json_t *document = document_open(frame.body, error);
    void *message = document == NULL ? NULL : wire_from_json(arena, type, document, error);
    json_decref(document);
    return message;
}
