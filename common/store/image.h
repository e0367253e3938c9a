/* A zone's bytes as they pass between Redis and the journal. Nothing here decodes a zone, so what a
 * later release has stored passes through whole. All of it lives in the arena. */
#ifndef COMMON_STORE_IMAGE_H
#define COMMON_STORE_IMAGE_H

#include "common/store/chain.h"
#include "common/zone/change.h"

/* The bytes are not copied. */
void image_add_key(struct arena *arena, Stored__Image *image, ProtobufCBinaryData name,
                   ProtobufCBinaryData value);
void image_add_entry(struct arena *arena, Stored__Image *image, enum actor actor, uint64_t version,
                     ProtobufCBinaryData content);

/* The zone at the tip of a chain that has kept its content. NULL if that cannot be read. */
Stored__Image *image_of_chain(struct arena *arena, const struct chain *chain);

#endif
