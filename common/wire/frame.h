/* What form a message from outside has, and what is left of it without its framing. */
#ifndef COMMON_WIRE_FRAME_H
#define COMMON_WIRE_FRAME_H

#include "common/wire/codec.h"

struct frame {
    enum wire_format format;
    ProtobufCBinaryData body; /* points into the message */
};

/* Takes off Confluent's framing and a byte-order mark. Refuses an empty or too large message. */
bool frame_open(struct frame *frame, ProtobufCBinaryData bytes, struct error *error);

#endif
