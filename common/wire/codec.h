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

/* The steps of wire_decode, for a caller that looks into JSON before it knows the type. */

struct frame {
    enum wire_format format;
    ProtobufCBinaryData body; /* points into the message */
};

bool wire_check_size(ProtobufCBinaryData bytes, size_t limit, struct error *error);

/* Takes off Confluent's framing and a byte-order mark. Refuses an empty message. */
bool wire_unframe(struct frame *frame, ProtobufCBinaryData bytes, struct error *error);

/* wire_unpack, after a walk over the bytes that refuses what protobuf-c lets through: text that is
 * not UTF-8 or holds a NUL, and numbers that would be cut to 32 bits. NULL with the cause. */
void *wire_read_protobuf(struct arena *arena, const ProtobufCMessageDescriptor *type,
                         ProtobufCBinaryData bytes, struct error *error);

/* One text field of protobuf that may be malformed further on. NULL if it cannot be read. */
char *wire_peek_text(struct arena *arena, ProtobufCBinaryData bytes, uint64_t field);

#endif
