/* Between the files that implement store.h: a script's call, built argument by argument. */
#ifndef COMMON_STORE_CALLS_H
#define COMMON_STORE_CALLS_H

#include "common/store/store.h"

enum {
    TIME_DIGITS = 13, /* of the milliseconds that start an idempotency key's value */
};

struct call_builder {
    struct arena *arena;
    struct redis_call *call;
    const char *key_start; /* PREFIX:{ZONE}: */
};

/* `zone` is NULL for a call on the set of zones. */
struct call_builder call_begin(struct arena *arena, const struct store *store, const char *zone,
                               const char *script);

/* All keys come before the first argument. */
void call_add_key(struct call_builder *builder, const char *name);
void call_add_outbox_key(struct call_builder *builder, enum actor actor);
void call_add_zone_keys(struct call_builder *builder); /* those of zone.lua */

/* Neither bytes nor text are copied. */
void call_add_bytes(struct call_builder *builder, ProtobufCBinaryData bytes);
void call_add_text(struct call_builder *builder, const char *text);
void call_add_number(struct call_builder *builder, uint64_t number);

#endif
