/* Finds a zone's records by something other than their number, so that no input has to search them
 * all. Each lookup is a hash table whose chains run through the records themselves. */
#ifndef COMMON_ZONE_LOOKUP_H
#define COMMON_ZONE_LOOKUP_H

#include "common/base/arena.h"

#include <stdint.h>

enum lookup {
    BY_SERIAL,  /* the moves of a box */
    BY_ID,      /* moves and put-away boxes by box id, and receipts by theirs: key_of_id */
    BY_RECEIPT, /* a receipt's moves and put-away boxes */
    BY_KIND,    /* PUTAWAYs whose boxes cannot be told apart: key_of_kind */
    BY_CELL,    /* deferred inputs, and the moves whose box was lost from the cell */
    BY_PLAN,    /* open moves of shelved boxes */
    LOOKUP_COUNT,
};

/* Where a move leaves a box that is not on the shelf. */
enum whereabouts {
    BOX_WAITS,      /* on the dock or the cart, and nobody has been sent for it */
    BOX_IS_OFFERED, /* there too, with an open move */
    BOX_IS_LOST,
    BOX_IS_ELSEWHERE,
};

struct lookup_link {
    struct record *next;
    struct record **back; /* what points to this record; NULL if it is not entered */
    uint64_t key;
};

/* Zeroed, it is empty. */
struct lookup_table {
    struct record **buckets;
    size_t size, count;
};

struct zone;

/* Two ids may share a key, so compare the ids of what is found. */
uint64_t key_of_id(const char *id);
uint64_t key_of_kind(uint64_t receipt, int32_t brand, bool has_id, enum whereabouts whereabouts);

/* Any one record with the key, or NULL. */
struct record *lookup_any(const struct zone *zone, enum lookup lookup, uint64_t key);

/* Another with the same key as the one that lookup_any or this gave, or NULL. */
struct record *lookup_next(const struct record *record, enum lookup lookup);

/* All of them by rising number, then NULL. The zone may change while they are visited. */
struct record **lookup_all(struct arena *arena, const struct zone *zone, enum lookup lookup,
                           uint64_t key);

/* For writes.c: enters the record under every key that its message has, or takes it out. */
void lookup_enter(struct zone *zone, struct record *record);
void lookup_leave(struct zone *zone, struct record *record);

#endif
