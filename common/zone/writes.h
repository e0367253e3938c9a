/* The mutators of a zone, which check none of its rules. Private to common/zone. */
#ifndef COMMON_ZONE_WRITES_H
#define COMMON_ZONE_WRITES_H

#include "common/zone/zone.h"

void zone_put_box(struct zone *zone, int32_t cell, struct box box);
void zone_set_blocked(struct zone *zone, int32_t cell, bool blocked);

/* Copies a record of proto/stored.proto in, over the one of that number. */
void zone_put(struct zone *zone, uint64_t number, const ProtobufCMessage *message);
void zone_remove(struct zone *zone, uint64_t number);

#endif
