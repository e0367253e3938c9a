#include "common/wire/codec.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/limits.h"
#include "common/text/text.h"
#include "common/wire/document.h"
#include "common/wire/json.h"

enum {
    COUNTED_FIELDS = 16, /* lists among a type's first fields are named with their item */
    ID_MAGIC = 0x00,
    ID_HEADER_BYTES = 5,
    GUID_MAGIC = 0x01,
    GUID_HEADER_BYTES = 17,
};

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

/* One field as it travels. */
struct protobuf_record {
    uint64_t id;
    ProtobufCWireType type;
    uint64_t number;             /* of a varint */
    ProtobufCBinaryData content; /* of a length-prefixed field */
};

static bool skip_bytes(ProtobufCBinaryData *bytes, uint64_t count)
{
    if (count > bytes->len) {
        return false;
    }
    bytes->data += count;
    bytes->len -= count;
    return true;
}

static bool take_varint(ProtobufCBinaryData *bytes, uint64_t *value)
{
    *value = 0;
    for (unsigned shift = 0; shift < 64 && bytes->len > 0; shift += 7) {
        uint8_t byte = *bytes->data++;
        bytes->len--;
        *value |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80) {
            return true;
        }
    }
    return false;
}

static bool take_record(ProtobufCBinaryData *bytes, struct protobuf_record *record)
{
    uint64_t tag = 0;
    if (!take_varint(bytes, &tag) || tag >> 3 == 0 || tag > UINT32_MAX) {
        return false;
    }
    *record = (struct protobuf_record){.id = tag >> 3, .type = (ProtobufCWireType)(tag & 7)};
    switch (record->type) {
    case PROTOBUF_C_WIRE_TYPE_VARINT:
        return take_varint(bytes, &record->number);
    case PROTOBUF_C_WIRE_TYPE_64BIT:
        return skip_bytes(bytes, 8);
    case PROTOBUF_C_WIRE_TYPE_32BIT:
        return skip_bytes(bytes, 4);
    case PROTOBUF_C_WIRE_TYPE_LENGTH_PREFIXED:
        if (!take_varint(bytes, &record->number)) {
            return false;
        }
        record->content = (ProtobufCBinaryData){record->number, bytes->data};
        return skip_bytes(bytes, record->number);
    default:
        return false;
    }
}

static bool refuse_malformed(const ProtobufCMessageDescriptor *type, const struct place *place,
                             struct error *error)
{
    return place_error(place, error, "is %s a %s in protobuf",
                       place == NULL ? "neither a JSON object nor" : "not", type->short_name);
}

static bool check_text(ProtobufCBinaryData text, const struct place *place, struct error *error)
{
    if (memchr(text.data, 0, text.len) != NULL) {
        return place_error(place, error, "holds a NUL character");
    }
    return text_is_utf8((const char *)text.data, text.len) ||
           place_error(place, error, "is not UTF-8");
}

static bool check_message(const ProtobufCMessageDescriptor *type, ProtobufCBinaryData bytes,
                          const struct place *place, struct error *error);

static bool check_field(const ProtobufCFieldDescriptor *field, const struct protobuf_record *record,
                        const struct place *place, struct error *error)
{
    bool has_content = record->type == PROTOBUF_C_WIRE_TYPE_LENGTH_PREFIXED;
    bool is_varint = record->type == PROTOBUF_C_WIRE_TYPE_VARINT;
    switch (field->type) {
    case PROTOBUF_C_TYPE_STRING:
        return has_content ? check_text(record->content, place, error)
                           : place_error(place, error, "is not protobuf text");
    case PROTOBUF_C_TYPE_MESSAGE:
        return has_content ? check_message(field->descriptor, record->content, place, error)
                           : refuse_malformed(field->descriptor, place, error);
    case PROTOBUF_C_TYPE_INT32:
    case PROTOBUF_C_TYPE_ENUM:
        return (is_varint &&
                (record->number <= UINT32_MAX || record->number >= (uint64_t)INT32_MIN)) ||
               place_error(place, error, "is not a 32-bit protobuf number");
    case PROTOBUF_C_TYPE_BOOL:
        return is_varint || place_error(place, error, "is not a protobuf bool");
    default:
        return true;
    }
}

/* No type holds itself, so the types bound the depth. */
static bool check_message(const ProtobufCMessageDescriptor *type, ProtobufCBinaryData bytes,
                          const struct place *place, struct error *error)
{
    size_t items[COUNTED_FIELDS] = {0};
    while (bytes.len > 0) {
        struct protobuf_record record;
        if (!take_record(&bytes, &record)) {
            return refuse_malformed(type, place, error);
        }
        const ProtobufCFieldDescriptor *field =
            protobuf_c_message_descriptor_get_field(type, (unsigned)record.id);
        if (field == NULL) {
            continue;
        }
        struct place here = {place, field->name, 0};
        if (field->label == PROTOBUF_C_LABEL_REPEATED && field - type->fields < COUNTED_FIELDS) {
            here.item = ++items[field - type->fields];
        }
        if (!check_field(field, &record, &here, error)) {
            return false;
        }
    }
    return true;
}

void *wire_read_protobuf(struct arena *arena, const ProtobufCMessageDescriptor *type,
                         ProtobufCBinaryData bytes, struct error *error)
{
    if (!check_message(type, bytes, NULL, error)) {
        return NULL;
    }
    void *message = wire_unpack(arena, type, bytes);
    if (message == NULL) {
        refuse_malformed(type, NULL, error);
    }
    return message;
}

char *wire_peek_text(struct arena *arena, ProtobufCBinaryData bytes, uint64_t field)
{
    struct protobuf_record record;
    struct error ignored;
    while (take_record(&bytes, &record)) {
        if (record.id == field && record.type == PROTOBUF_C_WIRE_TYPE_LENGTH_PREFIXED) {
            bool is_text = check_text(record.content, NULL, &ignored);
            return is_text ? arena_copy(arena, record.content.data, record.content.len) : NULL;
        }
    }
    return NULL;
}

static bool starts_with(ProtobufCBinaryData bytes, const char *start, size_t size)
{
    return bytes.len >= size && memcmp(bytes.data, start, size) == 0;
}

static bool is_space(uint8_t byte)
{
    return byte == ' ' || byte == '\n' || byte == '\r' || byte == '\t';
}

static bool has_control_byte(ProtobufCBinaryData bytes)
{
    for (size_t i = 0; i < bytes.len; i++) {
        if (bytes.data[i] < ' ' && !is_space(bytes.data[i])) {
            return true;
        }
    }
    return false;
}

/* Protobuf's first tag is usually a newline, and the length or the id after it may be a brace. But
 * the tag of the zone, 0x12, is a byte that JSON never holds. */
static bool is_json(ProtobufCBinaryData bytes)
{
    size_t first = starts_with(bytes, "\"", 1); /* a whole message may be JSON in a string */
    while (first < bytes.len && is_space(bytes.data[first])) {
        first++;
    }
    if (first == bytes.len || (bytes.data[first] != '{' && bytes.data[first] != '[')) {
        return false;
    }
    return first == 0 || !has_control_byte(bytes);
}

/* A count and as many indexes, all zigzag varints, in which an odd value is negative. */
static bool skip_indexes(ProtobufCBinaryData *bytes)
{
    uint64_t count = 0;
    if (!take_varint(bytes, &count) || count % 2 != 0 || count / 2 > LIMIT_NESTING) {
        return false;
    }
    for (uint64_t i = 0, index = 0; i < count / 2; i++) {
        if (!take_varint(bytes, &index)) {
            return false;
        }
    }
    return true;
}

/* Confluent's serializers write one of
 *
 *     0x00 | schema id, 4 bytes   | message indexes | protobuf
 *     0x01 | schema id, 16 bytes  | message indexes | protobuf
 *
 * and no indexes before JSON. No protobuf field has the number 0, so neither first byte can start a
 * plain message. The topic decides the type, so the schema is never looked up. */
static bool skip_confluent_header(ProtobufCBinaryData *bytes)
{
    size_t size = bytes->data[0] == ID_MAGIC ? ID_HEADER_BYTES : GUID_HEADER_BYTES;
    return skip_bytes(bytes, size) && (starts_with(*bytes, "{", 1) || starts_with(*bytes, "[", 1) ||
                                       (skip_indexes(bytes) && bytes->len > 0));
}

bool wire_check_size(ProtobufCBinaryData bytes, size_t limit, struct error *error)
{
    return bytes.len <= limit ||
           error_set(error, "the message has %zu bytes; the limit is %zu", bytes.len, limit);
}

bool wire_unframe(struct frame *frame, ProtobufCBinaryData bytes, struct error *error)
{
    if (bytes.len == 0) {
        return error_set(error, "the message is empty");
    }
    if (starts_with(bytes, "\xFF\xFE", 2) || starts_with(bytes, "\xFE\xFF", 2) ||
        starts_with(bytes, "{\0", 2)) {
        return error_set(error, "the message is UTF-16 text; send JSON as UTF-8");
    }
    if (bytes.data[0] <= GUID_MAGIC && !skip_confluent_header(&bytes)) {
        return error_set(error, "the message starts like Confluent's framing, but no protobuf or "
                                "JSON follows");
    }
    bool marked = starts_with(bytes, "\xEF\xBB\xBF", 3) && skip_bytes(&bytes, 3);
    *frame = (struct frame){marked || is_json(bytes) ? WIRE_JSON : WIRE_PROTOBUF, bytes};
    return true;
}

void *wire_decode(struct arena *arena, const ProtobufCMessageDescriptor *type,
                  ProtobufCBinaryData bytes, struct error *error)
{
    struct frame frame = {0};
    if (!wire_check_size(bytes, LIMIT_MESSAGE_BYTES, error) ||
        !wire_unframe(&frame, bytes, error)) {
        return NULL;
    }
    if (frame.format == WIRE_PROTOBUF) {
        return wire_read_protobuf(arena, type, frame.body, error);
    }
    json_t *document = document_open(frame.body, error);
    void *message = document == NULL ? NULL : wire_from_json(arena, type, document, error);
    json_decref(document);
    return message;
}
