#include "tests/simulator/redis/keyspace.h"

#include <stdlib.h>
#include <string.h>

struct key *keyspace_find(const struct keyspace *keyspace, const char *name)
{
    struct key *key = NULL;
    HASH_FIND_STR(keyspace->keys, name, key);
    return key;
}

struct key *keyspace_add(struct keyspace *keyspace, const char *name, enum key_type type)
{
    size_t size = strlen(name) + 1;
    struct key *key = memory_alloc(1, sizeof *key + size);
    memcpy(key->name, name, size);
    key->type = type;
    HASH_ADD_STR(keyspace->keys, name, key);
    return key;
}

static void destroy(struct key *key)
{
    key_remove(key, 0, key->count);
    free(key->items);
    free(key);
}

void keyspace_delete(struct keyspace *keyspace, struct key *key)
{
    HASH_DEL(keyspace->keys, key);
    destroy(key);
}

void keyspace_copy(struct keyspace *into, const struct keyspace *from, const char *part)
{
    for (const struct key *key = from->keys; key != NULL; key = key->hh.next) {
        if (strstr(key->name, part) != NULL) {
            struct key *copy = keyspace_add(into, key->name, key->type);
            for (size_t i = 0; i < key->count; i++) {
                key_insert(copy, i, key->items[i]);
            }
        }
    }
}

void keyspace_free(struct keyspace *keyspace)
{
    struct key *key = keyspace->keys;
    HASH_CLEAR(hh, keyspace->keys);
    while (key != NULL) {
        struct key *next = key->hh.next;
        destroy(key);
        key = next;
    }
}

struct item *key_find(const struct key *key, struct bytes name)
{
    for (size_t i = 0; i < key->count; i++) {
        struct item *item = &key->items[i];
        if (item->name.size == name.size && memcmp(item->name.data, name.data, name.size) == 0) {
            return item;
        }
    }
    return NULL;
}

/* The name and the value share one allocation. */
void key_insert(struct key *key, size_t at, struct item item)
{
    char *name = memory_alloc(item.name.size + item.value.size + 2, 1);
    char *value = name + item.name.size + 1;
    if (item.name.size > 0) {
        memcpy(name, item.name.data, item.name.size);
    }
    if (item.value.size > 0) {
        memcpy(value, item.value.data, item.value.size);
    }
    item.name.data = name;
    item.value.data = value;
    key->items = memory_grow(key->items, &key->capacity, key->count + 1, sizeof *key->items);
    memmove(&key->items[at + 1], &key->items[at], (key->count++ - at) * sizeof *key->items);
    key->items[at] = item;
}

void key_remove(struct key *key, size_t first, size_t count)
{
    if (count == 0) {
        return;
    }
    for (size_t i = first; i < first + count; i++) {
        free((void *)key->items[i].name.data);
    }
    key->count -= count;
    memmove(&key->items[first], &key->items[first + count],
            (key->count - first) * sizeof *key->items);
}
