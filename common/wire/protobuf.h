/* Protobuf from outside. */
#ifndef COMMON_WIRE_PROTOBUF_H
#define COMMON_WIRE_PROTOBUF_H

#include "common/wire/codec.h"

/* Both advance `bytes`, and are false if it ends too soon. */
bool protobuf_skip(ProtobufCBinaryData *bytes, uint64_t count);
bool protobuf_take_varint(ProtobufCBinaryData *bytes, uint64_t *value);

/* wire_unpack, after a walk over the bytes that refuses what protobuf-c lets through: text that is
 * not UTF-8 or holds a NUL, and numbers that would be cut to 32 bits. NULL with the cause. */
void *protobuf_read(struct arena *arena, const ProtobufCMessageDescriptor *type,
                    ProtobufCBinaryData bytes, struct error *error);

#endif
