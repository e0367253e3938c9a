/* Idempotency keys: what a zone remembers of past inputs, so that each counts once. Redis keeps
 * them for a stated window, and a change is given only those that its inputs ask for. */
#ifndef COMMON_ZONE_IDEMPOTENCY_H
#define COMMON_ZONE_IDEMPOTENCY_H

#include "common/wire/envelope.h"

/* The first letter of a stored key. */
enum idempotency_kind {
    KEY_OF_RECEIPT = 'r',
    KEY_OF_CANCEL = 'c', /* only read: release 0.1 kept no more of a cancelled receipt */
    KEY_OF_PICK = 'p',
    KEY_OF_REJECTED = 'j', /* of a correction; the value is the id of the receipt that stands */
};

/* Zeroed, there are none. All of it lives in one arena. */
struct idempotency_keys {
    struct idempotency_entry {
        const char *key;
        uint64_t digest;           /* of the input's content; 0 if nothing is remembered */
        ProtobufCBinaryData value; /* what came of the input; only the zone's rules read it */
        bool changed;
    } * items;
    size_t count;
    uint32_t *table; /* open addressing: an index into `items` plus 1, or 0 */
    size_t table_size;
};

/* Of an input that was applied. */
const char *idempotency_key(struct arena *arena, enum idempotency_kind kind, const char *id);

/* Of a Kafka message that was refused. A repeat of that very message stays refused, while one sent
 * anew is judged afresh. */
const char *idempotency_refusal_key(struct arena *arena, const Reslot__Envelope *origin);

enum {
    INPUT_MOST_KEYS = 5,
};

/* The keys that applying the event will ask for. The rest of `keys` is left alone. */
void idempotency_name_keys(struct arena *arena, const Reslot__Event *event,
                           const char *keys[INPUT_MOST_KEYS]);

/* Never 0. */
uint64_t idempotency_digest(struct arena *arena, const ProtobufCMessage *message);

/* An entry with a digest of 0 if nothing is remembered. */
struct idempotency_entry idempotency_get(const struct idempotency_keys *keys, const char *key);

/* A digest of 0 forgets. The key is not copied. The entry has no value until the caller gives it
 * one, and is valid until the next call. */
struct idempotency_entry *idempotency_set(struct arena *arena, struct idempotency_keys *keys,
                                          const char *key, uint64_t digest);

bool idempotency_has_changed(const struct idempotency_keys *keys);

#endif
