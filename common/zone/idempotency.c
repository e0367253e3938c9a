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
    /* The message's other parts are judged on their own. The first keeps the key of format 1. */
    const char *part = origin->part == 0 ? "" : arena_format(arena, "/%" PRIu32, origin->part);
    return arena_format(arena, "x%d:%" PRId32 ":%" PRId64 ":%" PRId64 "%s", (int)origin->topic,
                        origin->partition, origin->offset, origin->timestamp_ms, part);
}

void idempotency_name_keys(struct arena *arena, const Reslot__Event *event,
                           const char *keys[INPUT_MOST_KEYS])
{
    const Reslot__Receipt *receipt = event->receipt;
    if (event->origin != NULL) {
        *keys++ = idempotency_refusal_key(arena, event->origin);
    }
    if (receipt != NULL) {
        *keys++ = idempotency_key(arena, KEY_OF_RECEIPT, receipt->receipt_id);
        *keys++ = idempotency_key(arena, KEY_OF_CANCEL, receipt->receipt_id);
        if (receipt->replaces[0] != '\0') {
            *keys++ = idempotency_key(arena, KEY_OF_RECEIPT, receipt->replaces);
            *keys = idempotency_key(arena, KEY_OF_REJECTED, receipt->replaces);
        }
    } else if (event->pick != NULL) {
        *keys = idempotency_key(arena, KEY_OF_PICK, event->pick->pick_id);
    }
}

uint64_t idempotency_digest(struct arena *arena, const ProtobufCMessage *message)
{
    ProtobufCBinaryData bytes = wire_encode(arena, message, WIRE_PROTOBUF);
    uint64_t digest = hash_bytes(HASH_START, bytes.data, bytes.len);
    return digest == 0 ? 1 : digest;
}

/* Where the key is, or where it would go. The table is never full. */
static uint32_t *probe(const struct idempotency_keys *keys, const char *key)
{
    size_t at = hash_bytes(HASH_START, key, strlen(key)) % keys->table_size;
    while (keys->table[at] != 0 && strcmp(keys->items[keys->table[at] - 1].key, key) != 0) {
        at = (at + 1) % keys->table_size;
    }
    return &keys->table[at];
}

struct idempotency_entry idempotency_get(const struct idempotency_keys *keys, const char *key)
{
    uint32_t found = keys->count == 0 ? 0 : *probe(keys, key);
    return found == 0 ? (struct idempotency_entry){.key = key} : keys->items[found - 1];
}

struct idempotency_entry *idempotency_set(struct arena *arena, struct idempotency_keys *keys,
                                          const char *key, uint64_t digest)
{
    if (2 * keys->count >= keys->table_size) {
        keys->table_size = 4 * keys->table_size + 15;
        keys->table = arena_alloc(arena, keys->table_size, sizeof *keys->table);
        for (size_t i = 0; i < keys->count; i++) {
            *probe(keys, keys->items[i].key) = (uint32_t)i + 1;
        }
    }
    uint32_t *found = probe(keys, key);
    if (*found == 0) {
        keys->items = arena_extend(arena, keys->items, keys->count, sizeof *keys->items);
        *found = (uint32_t)++keys->count;
    }
    struct idempotency_entry *entry = &keys->items[*found - 1];
    *entry = (struct idempotency_entry){.key = key, .digest = digest, .changed = true};
    return entry;
}

bool idempotency_has_changed(const struct idempotency_keys *keys)
{
    bool changed = false;
    for (size_t i = 0; i < keys->count; i++) {
        changed |= keys->items[i].changed;
    }
    return changed;
}
