#include "common/zone/lookup.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/hash.h"
#include "common/base/limits.h"
#include "common/zone/zone.h"

enum {
    FIRST_SIZE = 16,
    BRAND_BITS = 21,
};

_Static_assert(LIMIT_ZONE_BRANDS < 1 << BRAND_BITS, "a kind's key holds its brand");

uint64_t key_of_id(const char *id)
{
    return hash_bytes(HASH_START, id, strlen(id));
}

uint64_t key_of_kind(uint64_t receipt, int32_t brand, bool has_id, enum whereabouts whereabouts)
{
    return ((receipt << BRAND_BITS | (uint64_t)brand) << 1 | has_id) << 2 | whereabouts;
}

/* Fibonacci hashing, since most keys are consecutive numbers. The size is a power of two. */
static struct record **bucket_of(const struct lookup_table *table, uint64_t key)
{
    return &table->buckets[(key * UINT64_C(0x9e3779b97f4a7c15) >> 32) & (table->size - 1)];
}

static void push(struct lookup_table *table, struct record *record, enum lookup lookup)
{
    struct lookup_link *link = &record->links[lookup];
    link->back = bucket_of(table, link->key);
    link->next = *link->back;
    if (link->next != NULL) {
        link->next->links[lookup].back = &link->next;
    }
    *link->back = record;
}

static void grow(struct lookup_table *table, enum lookup lookup)
{
    struct lookup_table old = *table;
    table->size = old.size == 0 ? FIRST_SIZE : 2 * old.size;
    table->buckets = memory_alloc(table->size, sizeof *table->buckets);
    for (size_t i = 0; i < old.size; i++) {
        struct record *next = NULL;
        for (struct record *record = old.buckets[i]; record != NULL; record = next) {
            next = record->links[lookup].next;
            push(table, record, lookup);
        }
    }
    free(old.buckets);
}

static void enter(struct zone *zone, struct record *record, enum lookup lookup, uint64_t key)
{
    struct lookup_table *table = &zone->lookups[lookup];
    if (table->count++ == table->size) {
        grow(table, lookup);
    }
    record->links[lookup].key = key;
    push(table, record, lookup);
}

static void enter_box(struct zone *zone, struct record *record, const char *box_id,
                      uint64_t receipt)
{
    if (box_id[0] != '\0') {
        enter(zone, record, BY_ID, key_of_id(box_id));
    }
    if (receipt != 0) {
        enter(zone, record, BY_RECEIPT, receipt);
    }
}

void lookup_enter(struct zone *zone, struct record *record)
{
    const Stored__Move *move = record_move(record);
    if (move != NULL) {
        enter(zone, record, BY_SERIAL, move->serial);
        enter_box(zone, record, move->box_id, move->receipt);
        if (move->action == RESLOT_PUTAWAY) {
            enter(zone, record, BY_KIND,
                  key_of_kind(move->receipt, move->brand, move->box_id[0] != '\0',
                              move_whereabouts(move)));
        } else if (move_whereabouts(move) == BOX_IS_LOST && move->from != RESLOT_NO_CELL) {
            enter(zone, record, BY_CELL, (uint64_t)move->from);
        } else if (move->state == STORED__STATE__OPEN && move->from != RESLOT_NO_CELL) {
            enter(zone, record, BY_PLAN, move->plan);
        }
    } else if (record_put_away(record) != NULL) {
        enter_box(zone, record, record_put_away(record)->box_id, record_put_away(record)->receipt);
    } else if (record_receipt(record) != NULL) {
        enter(zone, record, BY_ID, key_of_id(record_receipt(record)->receipt_id));
    } else if (record_deferred(record) != NULL) {
        enter(zone, record, BY_CELL, (uint64_t)record_deferred(record)->cell);
    }
}

void lookup_leave(struct zone *zone, struct record *record)
{
    for (int lookup = 0; lookup < LOOKUP_COUNT; lookup++) {
        struct lookup_link *link = &record->links[lookup];
        if (link->back != NULL) {
            *link->back = link->next;
            if (link->next != NULL) {
                link->next->links[lookup].back = link->back;
            }
            link->back = NULL;
            zone->lookups[lookup].count--;
        }
    }
}

static struct record *skip_to(struct record *record, enum lookup lookup, uint64_t key)
{
    while (record != NULL && record->links[lookup].key != key) {
        record = record->links[lookup].next;
    }
    return record;
}

struct record *lookup_any(const struct zone *zone, enum lookup lookup, uint64_t key)
{
    const struct lookup_table *table = &zone->lookups[lookup];
    return table->count == 0 ? NULL : skip_to(*bucket_of(table, key), lookup, key);
}

struct record *lookup_next(const struct record *record, enum lookup lookup)
{
    return skip_to(record->links[lookup].next, lookup, record->links[lookup].key);
}

struct record **lookup_all(struct arena *arena, const struct zone *zone, enum lookup lookup,
                           uint64_t key)
{
    struct record *first = lookup_any(zone, lookup, key);
    size_t count = 0;
    for (const struct record *each = first; each != NULL; each = lookup_next(each, lookup)) {
        count++;
    }
    struct record **records = arena_alloc(arena, count + 1, sizeof *records);
    for (size_t i = 0; i < count; i++) {
        records[i] = i == 0 ? first : lookup_next(records[i - 1], lookup);
    }
    records_sort(arena, records, count);
    return records;
}

const Stored__Move *zone_find_incoming(const struct zone *zone, const char *box_id)
{
    for (const struct record *each = lookup_any(zone, BY_ID, key_of_id(box_id)); each != NULL;
         each = lookup_next(each, BY_ID)) {
        const Stored__Move *move = record_move(each);
        if (move_is_live(move) && move->from == RESLOT_NO_CELL &&
            strcmp(move->box_id, box_id) == 0 && !move_awaits_lift(zone, move)) {
            return move;
        }
    }
    return NULL;
}

const Stored__Receipt *zone_find_receipt(const struct zone *zone, const char *receipt_id)
{
    const Stored__Receipt *newest = NULL;
    for (const struct record *each = lookup_any(zone, BY_ID, key_of_id(receipt_id)); each != NULL;
         each = lookup_next(each, BY_ID)) {
        const Stored__Receipt *receipt = record_receipt(each);
        if (receipt != NULL && strcmp(receipt->receipt_id, receipt_id) == 0 &&
            (newest == NULL || receipt->number > newest->number)) {
            newest = receipt;
        }
    }
    return newest;
}
