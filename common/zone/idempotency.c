#include "common/zone/idempotency.h"

#include <inttypes.h>
#include <string.h>

#include "common/base/hash.h"

const char *idempotency_key(struct arena *arena, enum idempotency_kind kind, const char *id)
{
    size_t length = strlen(id);
    char *key = arena_alloc(arena, length + 2, 1);
    key[0] = (char)kind;
    memcpy(key + 1, id, length + 1);
    return key;
}

const char *idempotency_refusal_key(struct arena *arena, const Reslot__Envelope *origin)
{
    return arena_format(arena, "x%d:%" PRId32 ":%" PRId64 ":%" PRId64, (int)origin->topic,
                        origin->partition, origin->offset, origin->timestamp_ms);
}

uint64_t idempotency_digest(struct arena *arena, const ProtobufCMessage *message)
{
    ProtobufCBinaryData bytes = wire_encode(arena, message, WIRE_PROTOBUF);
    uint64_t digest = hash_bytes(HASH_START, bytes.data, bytes.len);
    return digest == 0 ? 1 : digest;
}

static struct idempotency_entry *find(const struct idempotency_keys *keys, const char *key)
{
    for (size_t i = 0; i < keys->count; i++) {
        if (strcmp(keys->items[i].key, key) == 0) {
            return &keys->items[i];
        }
    }
    return NULL;
}

uint64_t idempotency_get(const struct idempotency_keys *keys, const char *key)
{
    const struct idempotency_entry *entry = find(keys, key);
    return entry == NULL ? 0 : entry->digest;
}

struct idempotency_entry *idempotency_set(struct arena *arena, struct idempotency_keys *keys,
                                          const char *key, uint64_t digest)
{
    struct idempotency_entry *entry = find(keys, key);
    if (entry == NULL) {
        keys->items = arena_extend(arena, keys->items, keys->count, sizeof *keys->items);
        entry = &keys->items[keys->count++];
    }
    *entry = (struct idempotency_entry){key, digest, .changed = true};
    return entry;
}
