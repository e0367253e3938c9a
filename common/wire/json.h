/* Protobuf's JSON mapping, for any message type, driven by its descriptor. It covers the field
 * types of proto/reslot.proto and 64-bit integers; another type ends the process. */
#ifndef COMMON_WIRE_JSON_H
#define COMMON_WIRE_JSON_H

#include "common/wire/document.h"

/* Fields have their proto names, and those that hold the default are left out. The caller owns the
 * result. */
json_t *wire_to_json(const ProtobufCMessage *message);

/* Names are read in camelCase too, and unknown ones are ignored. NULL with the cause. */
void *wire_from_json(struct arena *arena, const ProtobufCMessageDescriptor *type,
                     const json_t *object, struct error *error);

/* A field's value, under its proto name or else in camelCase. NULL if it is missing or null. */
const json_t *wire_json_field(const json_t *object, const char *name);

#endif
