/* Messages to bytes and back, as protobuf or JSON. Results live in the caller's arena. */
#ifndef COMMON_WIRE_CODEC_H
#define COMMON_WIRE_CODEC_H

#include <protobuf-c/protobuf-c.h>

#include "common/base/arena.h"
#include "common/base/error.h"

enum wire_format {
    WIRE_PROTOBUF,
    WIRE_JSON,
};

ProtobufCBinaryData wire_encode(struct arena *arena, const ProtobufCMessage *message,
                                enum wire_format format);

/* Plain protobuf that reslot wrote itself, of any size. NULL if it is not. */
void *wire_unpack(struct arena *arena, const ProtobufCMessageDescriptor *type,
                  ProtobufCBinaryData bytes);

/* A message from outside, in any form that is read: protobuf, Confluent-framed protobuf, JSON, or
 * JSON in a Kafka Connect envelope. Every string is UTF-8 and whole. NULL with the cause if not. */
void *wire_decode(struct arena *arena, const ProtobufCMessageDescriptor *type,
                  ProtobufCBinaryData bytes, struct error *error);

#endif
