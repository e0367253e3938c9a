#include "services/gateway/outcome_cache.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/clock.h"
#include "common/base/invariant.h"
#include "common/base/tables.h"

struct cached_outcome {
    UT_hash_handle hh;
    uint32_t revision;
    int64_t time_ms;
    ProtobufCBinaryData packed; /* it follows the key */
    char key[];
};

struct outcome_cache {
    pthread_mutex_t lock;
    struct cached_outcome *table; /* oldest first */
    size_t bytes;
    size_t most_bytes;
};

struct outcome_cache *outcome_cache_create(size_t most_bytes)
{
    struct outcome_cache *cache = memory_alloc(1, sizeof *cache);
    pthread_mutex_init(&cache->lock, NULL);
    cache->most_bytes = most_bytes;
    return cache;
}

static size_t size_of(const char *key, ProtobufCBinaryData packed)
{
    return sizeof(struct cached_outcome) + strlen(key) + 1 + packed.len;
}

static void drop(struct outcome_cache *cache, struct cached_outcome *cached)
{
    cache->bytes -= size_of(cached->key, cached->packed);
    HASH_DEL(cache->table, cached);
    INVARIANT(cache->table != cached && (cache->table != NULL || cache->bytes == 0));
    free(cached);
}

void outcome_cache_destroy(struct outcome_cache *cache)
{
    while (cache->table != NULL) {
        drop(cache, cache->table);
    }
    pthread_mutex_destroy(&cache->lock);
    free(cache);
}

/* No name holds a line break. */
static const char *key_of(struct arena *arena, const char *zone, const char *receipt_id)
{
    return arena_format(arena, "%s\n%s", zone, receipt_id);
}

static struct cached_outcome *find(const struct outcome_cache *cache, const char *key)
{
    struct cached_outcome *cached = NULL;
    HASH_FIND_STR(cache->table, key, cached);
    return cached;
}

/* Revisions start again when a zone has forgotten an id and it is used anew, at least a day later.
 */
static bool replaces(const Reslot__Outcome *outcome, int64_t time_ms,
                     const struct cached_outcome *cached)
{
    return outcome->revision >= cached->revision ||
           (outcome->revision > 0 && time_ms - cached->time_ms >= DAY_MS);
}

static void add(struct outcome_cache *cache, struct arena *arena, const char *key,
                const Reslot__Outcome *outcome, int64_t time_ms)
{
    ProtobufCBinaryData packed = wire_encode(arena, &outcome->base, WIRE_PROTOBUF);
    size_t key_size = strlen(key) + 1;
    struct cached_outcome *cached = memory_alloc(1, size_of(key, packed));
    cached->revision = outcome->revision;
    cached->time_ms = time_ms;
    cached->packed = (ProtobufCBinaryData){packed.len, (uint8_t *)cached->key + key_size};
    memcpy(cached->key, key, key_size);
    memcpy(cached->packed.data, packed.data, packed.len);
    while (cache->table != NULL && cache->bytes + size_of(key, packed) > cache->most_bytes) {
        drop(cache, cache->table);
    }
    cache->bytes += size_of(key, packed);
    HASH_ADD_STR(cache->table, key, cached);
}

void outcome_cache_take(struct outcome_cache *cache, const Reslot__Envelope *message)
{
    struct arena arena = {0};
    struct error ignored;
    const Reslot__Outcome *outcome =
        wire_decode(&arena, &reslot__outcome__descriptor, message->value, &ignored);
    if (outcome != NULL) {
        const char *key = key_of(&arena, outcome->zone, outcome->receipt_id);
        pthread_mutex_lock(&cache->lock);
        struct cached_outcome *before = find(cache, key);
        if (before == NULL || replaces(outcome, message->timestamp_ms, before)) {
            if (before != NULL) {
                drop(cache, before);
            }
            add(cache, &arena, key, outcome, message->timestamp_ms);
        }
        pthread_mutex_unlock(&cache->lock);
    }
    arena_free(&arena);
}

Reslot__Outcome *outcome_cache_find(struct outcome_cache *cache, struct arena *arena,
                                    const char *zone, const char *receipt_id)
{
    pthread_mutex_lock(&cache->lock);
    const struct cached_outcome *cached = find(cache, key_of(arena, zone, receipt_id));
    Reslot__Outcome *outcome =
        cached == NULL ? NULL : wire_unpack(arena, &reslot__outcome__descriptor, cached->packed);
    pthread_mutex_unlock(&cache->lock);
    return outcome;
}
