/* What a zone remembers of past inputs, so that each counts once. Redis keeps the idempotency keys
 * for a stated window; a change is given those that its inputs ask for. Zeroed, there are none. */
#ifndef COMMON_ZONE_IDEMPOTENCY_H
#define COMMON_ZONE_IDEMPOTENCY_H

#include "common/wire/envelope.h"

enum idempotency_kind {
    KEY_OF_RECEIPT = 'r',
    KEY_OF_CANCEL = 'c',
    KEY_OF_PICK = 'p',
};

struct idempotency_keys {
    struct idempotency_entry {
        const char *key;
        uint64_t digest; /* of the input's content; 0 if nothing is remembered */
        bool changed;
    } * items;
    size_t count;
};

/* Of an input that was applied. */
const char *idempotency_key(struct arena *arena, enum idempotency_kind kind, const char *id);

/* Of a Kafka message that was refused. A repeat of that very message stays refused, while one sent
 * anew is judged afresh. */
const char *idempotency_refusal_key(struct arena *arena, const Reslot__Envelope *origin);

/* Never 0. */
uint64_t idempotency_digest(struct arena *arena, const ProtobufCMessage *message);

uint64_t idempotency_get(const struct idempotency_keys *keys, const char *key);

/* A digest of 0 forgets. The key is not copied. */
struct idempotency_entry *idempotency_set(struct arena *arena, struct idempotency_keys *keys,
                                          const char *key, uint64_t digest);

#endif
