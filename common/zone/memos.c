#include "common/zone/memos.h"

#include <inttypes.h>
#include <string.h>

#include "common/base/hash.h"

const char *memo_key(struct arena *arena, enum memo_kind kind, const char *id)
{
    size_t length = strlen(id);
    char *key = arena_alloc(arena, length + 2, 1);
    key[0] = (char)kind;
    memcpy(key + 1, id, length + 1);
    return key;
}

const char *memo_refusal_key(struct arena *arena, const Reslot__Envelope *origin)
{
    return arena_format(arena, "x%d:%" PRId32 ":%" PRId64 ":%" PRId64, (int)origin->topic,
                        origin->partition, origin->offset, origin->timestamp_ms);
}

uint64_t memo_digest(struct arena *arena, const ProtobufCMessage *message)
{
    ProtobufCBinaryData bytes = wire_encode(arena, message, WIRE_PROTOBUF);
    uint64_t digest = hash_bytes(HASH_START, bytes.data, bytes.len);
    return digest == 0 ? 1 : digest;
}

static struct memo *find(const struct memos *memos, const char *key)
{
    for (size_t i = 0; i < memos->count; i++) {
        if (strcmp(memos->items[i].key, key) == 0) {
            return &memos->items[i];
        }
    }
    return NULL;
}

uint64_t memos_get(const struct memos *memos, const char *key)
{
    const struct memo *memo = find(memos, key);
    return memo == NULL ? 0 : memo->digest;
}

struct memo *memos_set(struct arena *arena, struct memos *memos, const char *key, uint64_t digest)
{
    struct memo *memo = find(memos, key);
    if (memo == NULL) {
        memos->items = arena_extend(arena, memos->items, memos->count, sizeof *memos->items);
        memo = &memos->items[memos->count++];
    }
    *memo = (struct memo){key, digest, .changed = true};
    return memo;
}
