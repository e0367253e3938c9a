/* Confluent's serializers write one of
 *
 *     0x00 | schema id, 4 bytes   | message indexes | protobuf
 *     0x01 | schema id, 16 bytes  | message indexes | protobuf
 *
 * and no indexes before JSON. No protobuf field has the number 0, so neither first byte can start a
 * plain message. The topic decides the type, so the schema is never looked up. */
#include "common/wire/frame.h"

#include <string.h>

#include "common/base/limits.h"
#include "common/wire/protobuf.h"

enum {
    ID_MAGIC = 0x00,
    ID_HEADER_BYTES = 5,
    GUID_MAGIC = 0x01,
    GUID_HEADER_BYTES = 17,
};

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
    size_t first = 0;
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
    if (!protobuf_take_varint(bytes, &count) || count % 2 != 0 || count / 2 > LIMIT_NESTING) {
        return false;
    }
    for (uint64_t i = 0, index = 0; i < count / 2; i++) {
        if (!protobuf_take_varint(bytes, &index)) {
            return false;
        }
    }
    return true;
}

static bool skip_confluent_header(ProtobufCBinaryData *bytes)
{
    size_t size = bytes->data[0] == ID_MAGIC ? ID_HEADER_BYTES : GUID_HEADER_BYTES;
    return protobuf_skip(bytes, size) &&
           (starts_with(*bytes, "{", 1) || (skip_indexes(bytes) && bytes->len > 0));
}

bool frame_open(struct frame *frame, ProtobufCBinaryData bytes, struct error *error)
{
    if (bytes.len == 0) {
        return error_set(error, "the message is empty");
    }
    if (bytes.len > LIMIT_MESSAGE_BYTES) {
        return error_set(error, "the message has %zu bytes; the limit is %d", bytes.len,
                         LIMIT_MESSAGE_BYTES);
    }
    if (starts_with(bytes, "\xFF\xFE", 2) || starts_with(bytes, "\xFE\xFF", 2) ||
        starts_with(bytes, "{\0", 2)) {
        return error_set(error, "the message is UTF-16 text; send JSON as UTF-8");
    }
    if (bytes.data[0] <= GUID_MAGIC && !skip_confluent_header(&bytes)) {
        return error_set(error, "the message starts like Confluent's framing, but no protobuf or "
                                "JSON follows");
    }
    bool marked = starts_with(bytes, "\xEF\xBB\xBF", 3) && protobuf_skip(&bytes, 3);
    *frame = (struct frame){marked || is_json(bytes) ? WIRE_JSON : WIRE_PROTOBUF, bytes};
    return true;
}
