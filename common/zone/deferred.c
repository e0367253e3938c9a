#include "common/zone/deferred.h"

#include "common/base/limits.h"
#include "common/zone/carry.h"
#include "common/zone/moves.h"
#include "common/zone/picks.h"

enum {
    LONGEST_LEAD_MS = 60000, /* allows for two clocks that differ, and a scan that comes late */
};

bool deferred_add(struct change *change, Stored__Deferred deferred, const Reslot__Envelope *origin)
{
    struct zone *zone = change->zone;
    if (zone->deferred.count >= LIMIT_ZONE_DEFERRED) {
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
    const struct record *record = zone->deferred.first;
    while (record != NULL && record_deferred(record)->cell != cell) {
        record = record->next;
    }
    return record != NULL;
}

static enum verdict attempt(struct change *change, const Stored__Deferred *deferred,
                            struct error *error)
{
    if (deferred->move == 0) {
        return pick_take(change, (struct pick){deferred->cell, deferred->box_id, deferred->sent_ms},
                         error);
    }
    const Stored__Move *move = zone_move(change->zone, deferred->move);
    return move == NULL ? VERDICT_APPLIED
                        : carry_done(change, move, deferred->cell, deferred->sent_ms, error);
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
}

static void release(struct change *change, const Stored__Deferred *deferred, enum verdict verdict,
                    const struct error *error)
{
    if (verdict == VERDICT_APPLIED) {
        zone_remove(change->zone, deferred->number);
        if (change->zone->unplanned_boxes > 0) {
            change_want_plan(change, PLAN_AT_ONCE);
        }
        return;
    }
    deferred_refuse(change, deferred, error->message);
    if (deferred->move != 0) {
        move_reopen(change, zone_move(change->zone, deferred->move), deferred->sent_ms);
    }
}

void deferred_refuse_stale(struct change *change, int32_t cell, int64_t confirmed_ms)
{
    struct zone *zone = change->zone;
    struct record *next = NULL;
    for (struct record *record = zone->deferred.first; record != NULL; record = next) {
        next = record->next;
        const Stored__Deferred *deferred = record_deferred(record);
        if (deferred->move == 0 && deferred->cell == cell &&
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
            release(change, record_deferred(*each), VERDICT_REFUSED, &error);
        }
    }
}

void deferred_retry(struct change *change)
{
    struct zone *zone = change->zone;
    for (int32_t before = INT32_MAX; zone->deferred.count > 0 && zone->deferred.count < before;) {
        before = zone->deferred.count;
        for (struct record **each = zone_list(change->arena, &zone->deferred); *each != NULL;
             each++) {
            const Stored__Deferred *deferred =
                record_deferred(*each); /* an earlier one may have refused it */
            struct error error;
            enum verdict verdict =
                deferred == NULL ? VERDICT_EARLY : attempt(change, deferred, &error);
            if (verdict != VERDICT_EARLY) {
                release(change, deferred, verdict, &error);
            }
        }
    }
}

void deferred_expire(struct change *change, const Stored__Deferred *deferred)
{
    Stored__Deferred again = *deferred;
    if (zone_open_move(change->zone, deferred->cell) != NULL && deferred->move == 0) {
        again.since_ms = change->now_ms;
        zone_put(change->zone, again.number, &again.base);
        return;
    }
    /* No box came, so a pick may be of one that went missing there, whenever it was sent. */
    again.sent_ms = deferred->move == 0 ? 0 : deferred->sent_ms;
    struct error error;
    release(change, deferred, attempt(change, &again, &error), &error);
}
