/* JSON from outside, and the values in it. Errors start with the value's place. */
#ifndef COMMON_WIRE_DOCUMENT_H
#define COMMON_WIRE_DOCUMENT_H

#include <jansson.h>
#include <protobuf-c/protobuf-c.h>

#include "common/base/arena.h"
#include "common/wire/place.h"

/* Parses within the nesting limit, refusing a key that is given twice. The caller owns the result.
 * NULL with the cause. */
json_t *document_parse(ProtobufCBinaryData text, struct error *error);

/* The same for the text of a JSON string. */
json_t *document_parse_string(const json_t *string, struct error *error);

/* document_parse, then takes off a string around the whole, and Kafka Connect's envelope. An
 * envelope without content gives JSON's null. */
json_t *document_open(ProtobufCBinaryData text, struct error *error);

/* What can be made of a text that may be too deep, repeat a key, hold NaN or not be UTF-8, for
 * naming it in a refusal. NULL if nothing can. */
json_t *document_salvage(ProtobufCBinaryData text);

/* False for a missing value (NULL) and for null. */
bool document_has(const json_t *value);

/* A string, or the digits of an integer: ids and labels are text however they are sent. */
bool document_text(struct arena *arena, const json_t *value, const struct place *place, char **text,
                   struct error *error);

/* 2, 2.0, "2", "2.0" or one of Debezium's decimals, from `least` to `most`. */
bool document_integer(const json_t *value, const struct place *place, int64_t least, int64_t most,
                      int64_t *number, struct error *error);

/* Sets the error to "PLACE must be WANTED, not VALUE". */
void document_explain(const json_t *value, const struct place *place, const char *wanted,
                      struct error *error);
#define document_refuse(value, place, wanted, error)                                               \
    (document_explain((value), (place), (wanted), (error)), false)

#endif
