#include "common/wire/protobuf.h"

#include <string.h>

#include "common/text/text.h"
#include "common/wire/place.h"

enum {
    COUNTED_FIELDS = 16, /* lists among a type's first fields are named with their item */
};

/* One field as it travels. */
struct record {
    uint64_t id;
    ProtobufCWireType type;
    uint64_t number;             /* of a varint */
    ProtobufCBinaryData content; /* of a length-prefixed field */
};

bool protobuf_skip(ProtobufCBinaryData *bytes, uint64_t count)
{
    if (count > bytes->len) {
        return false;
    }
    bytes->data += count;
    bytes->len -= count;
    return true;
}

bool protobuf_take_varint(ProtobufCBinaryData *bytes, uint64_t *value)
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

static bool take_record(ProtobufCBinaryData *bytes, struct record *record)
{
    uint64_t tag = 0;
    if (!protobuf_take_varint(bytes, &tag) || tag >> 3 == 0 || tag > UINT32_MAX) {
        return false;
    }
    *record = (struct record){.id = tag >> 3, .type = (ProtobufCWireType)(tag & 7)};
    switch (record->type) {
    case PROTOBUF_C_WIRE_TYPE_VARINT:
        return protobuf_take_varint(bytes, &record->number);
    case PROTOBUF_C_WIRE_TYPE_64BIT:
        return protobuf_skip(bytes, 8);
    case PROTOBUF_C_WIRE_TYPE_32BIT:
        return protobuf_skip(bytes, 4);
    case PROTOBUF_C_WIRE_TYPE_LENGTH_PREFIXED:
        if (!protobuf_take_varint(bytes, &record->number)) {
            return false;
        }
        record->content = (ProtobufCBinaryData){record->number, bytes->data};
        return protobuf_skip(bytes, record->number);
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

static bool check_field(const ProtobufCFieldDescriptor *field, const struct record *record,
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
        struct record record;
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

void *protobuf_read(struct arena *arena, const ProtobufCMessageDescriptor *type,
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
