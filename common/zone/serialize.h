/* A zone as the bytes of proto/stored.proto: whole, or only what its undo log holds. */
#ifndef COMMON_ZONE_SERIALIZE_H
#define COMMON_ZONE_SERIALIZE_H

#include "common/zone/zone.h"

/* Whether the undo log holds anything to store. */
bool zone_has_changed(const struct zone *zone);

ProtobufCBinaryData zone_encode_delta(struct arena *arena, const struct zone *zone, int64_t now_ms);
ProtobufCBinaryData zone_encode_snapshot(struct arena *arena, const struct zone *zone);

/* They never change, so they are apart from the snapshot. The zone owns the bytes. */
ProtobufCBinaryData zone_labels(const struct zone *zone);

/* Neither sets the head. If the bytes are damaged they give false or NULL, and a zone that a delta
 * has failed on can only be destroyed. */
bool zone_apply_delta(struct zone *zone, ProtobufCBinaryData bytes);
struct zone *zone_from_snapshot(const char *name, ProtobufCBinaryData labels,
                                ProtobufCBinaryData bytes);

#endif
