#include "common/zone/rules/deferred.h"

#include "common/base/limits.h"

enum {
    LONGEST_LEAD_MS = 60000, /* allows for two clocks that differ, and a scan that comes late */
    MOST_ORIGIN_BYTES = 16 << 20, /* each pick of a large document keeps a copy of all of it */
};

bool deferred_add(struct change *change, Stored__Deferred deferred, const Reslot__Envelope *origin)
{
    struct zone *zone = change->zone;
    if (zone->deferred.count >= LIMIT_ZONE_DEFERRED ||
        (size_t)zone->deferred.count * origin->value.len >= MOST_ORIGIN_BYTES) {
        return false;
    }
    deferred.number = ++zone->head.last_number;
    deferred.since_ms = change->now_ms;
    deferred.sent_ms = origin->timestamp_ms;
    deferred.origin = wire_encode(change->arena, &origin->base, WIRE_PROTOBUF);
    zone_put(zone, deferred.number, &deferred.base);
    keep_earliest(&zone->head.first_deferred_ms, change->now_ms);
    change_note(change, false, NULL, "a %s for cell %s waits for the message that it overtook",
                deferred.move == 0 ? "pick" : "confirmation",
                shelf_label(&zone->shelf, deferred.cell));
    return true;
}

bool deferred_has_move(const struct zone *zone, uint64_t move)
{
    const struct record *record = zone->deferred.first;
    while (record != NULL && record_deferred(record)->move != move) {
        record = record->next;
    }
    return record != NULL;
}

bool deferred_has_cell(const struct zone *zone, int32_t cell)
{
    const struct record *record = lookup_any(zone, BY_CELL, (uint64_t)cell);
    while (record != NULL && record_deferred(record) == NULL) {
        record = lookup_next(record, BY_CELL);
    }
    return record != NULL;
}

void deferred_refuse(struct change *change, const Stored__Deferred *deferred, const char *cause)
{
    struct arena *arena = change->arena;
    zone_remove(change->zone, deferred->number);
    if (deferred->move == 0) {
        idempotency_set(arena, &change->keys,
                        idempotency_key(arena, KEY_OF_PICK, deferred->pick_id), 0);
    }
    change_refuse(change, wire_unpack(arena, &reslot__envelope__descriptor, deferred->origin), NULL,
                  cause);
    move_reopen(change, zone_move(change->zone, deferred->move), deferred->sent_ms);
}

void deferred_refuse_stale(struct change *change, int32_t cell, int64_t confirmed_ms)
{
    struct zone *zone = change->zone;
    for (struct record **each = lookup_all(change->arena, zone, BY_CELL, (uint64_t)cell);
         *each != NULL; each++) {
        const Stored__Deferred *deferred = record_deferred(*each);
        if (deferred != NULL && deferred->move == 0 &&
            confirmed_ms - deferred->sent_ms > LONGEST_LEAD_MS) {
            deferred_refuse(
                change, deferred,
                arena_format(change->arena,
                             "this pick was sent over a minute before a box was confirmed "
                             "in cell \"%s\"; count that cell",
                             shelf_label(&zone->shelf, cell)));
        }
    }
}

void deferred_refuse_counted(struct change *change, const struct shelf *counted)
{
    struct zone *zone = change->zone;
    for (struct record **each = zone_list(change->arena, &zone->deferred); *each != NULL; each++) {
        const char *label = shelf_label(&zone->shelf, record_deferred(*each)->cell);
        if (names_find(&counted->labels, label) != NAMES_ABSENT) {
            struct error error;
            error_set(&error, "cell \"%s\" was counted while this waited; do not replay it", label);
            deferred_refuse(change, record_deferred(*each), error.message);
        }
    }
}
