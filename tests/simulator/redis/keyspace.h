/* Redis's data in memory. Every type is an array of items, searched from end to end. Zeroed, a
 * keyspace is empty. */
#ifndef TESTS_SIMULATOR_REDIS_KEYSPACE_H
#define TESTS_SIMULATOR_REDIS_KEYSPACE_H

#include "common/base/tables.h"

/* Followed by a NUL. */
struct bytes {
    const char *data;
    size_t size;
};

enum key_type {
    KEY_STRING,
    KEY_HASH,
    KEY_LIST,
    KEY_SET,
    KEY_SORTED_SET,
};

struct item {
    struct bytes name; /* a hash's field, a set's member or a list's element */
    struct bytes value;
    double score;
};

struct key {
    enum key_type type;
    struct item *items;
    size_t count, capacity;
    UT_hash_handle hh;
    char name[];
};

struct keyspace {
    struct key *keys;
};

struct key *keyspace_find(const struct keyspace *keyspace, const char *name);
struct key *keyspace_add(struct keyspace *keyspace, const char *name, enum key_type type);
void keyspace_delete(struct keyspace *keyspace, struct key *key);
void keyspace_free(struct keyspace *keyspace);

/* Adds copies of the keys whose names contain `part`. */
void keyspace_copy(struct keyspace *into, const struct keyspace *from, const char *part);

/* NULL if there is no such item. */
struct item *key_find(const struct key *key, struct bytes name);

/* Copies the item in, before the one that is now `at`. */
void key_insert(struct key *key, size_t at, struct item item);
void key_remove(struct key *key, size_t first, size_t count);

#endif
