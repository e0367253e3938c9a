#include "common/zone/held.h"

#include "common/base/limits.h"
#include "common/zone/carry.h"
#include "common/zone/moves.h"
#include "common/zone/picks.h"

enum {
    LONGEST_LEAD_MS = 60000, /* allows for two clocks that differ, and a scan that comes late */
};

bool held_add(struct change *change, Stored__Held held, const Reslot__Envelope *origin)
{
    struct zone *zone = change->zone;
    if (zone->held.count >= LIMIT_ZONE_HELD) {
        return false;
    }
    held.number = ++zone->head.last_number;
    held.since_ms = change->now_ms;
    held.sent_ms = origin->timestamp_ms;
    held.origin = wire_encode(change->arena, &origin->base, WIRE_PROTOBUF);
    zone_put(zone, held.number, &held.base);
    keep_earliest(&zone->head.first_held_ms, change->now_ms);
    change_note(change, false, NULL, "a %s for cell %s waits for the message that it overtook",
                held.move == 0 ? "pick" : "confirmation", shelf_label(&zone->shelf, held.cell));
    return true;
}

bool held_has_move(const struct zone *zone, uint64_t move)
{
    const struct record *record = zone->held.first;
    while (record != NULL && record_held(record)->move != move) {
        record = record->next;
    }
    return record != NULL;
}

bool held_has_cell(const struct zone *zone, int32_t cell)
{
    const struct record *record = zone->held.first;
    while (record != NULL && record_held(record)->cell != cell) {
        record = record->next;
    }
    return record != NULL;
}

static enum verdict attempt(struct change *change, const Stored__Held *held, struct error *error)
{
    if (held->move == 0) {
        return pick_take(change, (struct pick){held->cell, held->box_id, held->sent_ms}, error);
    }
    const Stored__Move *move = zone_move(change->zone, held->move);
    return move == NULL ? VERDICT_APPLIED
                        : carry_done(change, move, held->cell, held->sent_ms, error);
}

void held_refuse(struct change *change, const Stored__Held *held, const char *cause)
{
    struct arena *arena = change->arena;
    zone_remove(change->zone, held->number);
    if (held->move == 0) {
        memos_set(arena, &change->memos, memo_key(arena, MEMO_PICK, held->pick_id), 0);
    }
    change_refuse(change, wire_unpack(arena, &reslot__envelope__descriptor, held->origin), NULL,
                  cause);
}

static void release(struct change *change, const Stored__Held *held, enum verdict verdict,
                    const struct error *error)
{
    if (verdict == VERDICT_APPLIED) {
        zone_remove(change->zone, held->number);
        if (change->zone->unplanned_boxes > 0) {
            change_want_plan(change, PLAN_AT_ONCE);
        }
        return;
    }
    held_refuse(change, held, error->message);
    if (held->move != 0) {
        move_reopen(change, zone_move(change->zone, held->move), held->sent_ms);
    }
}

void held_refuse_stale(struct change *change, int32_t cell, int64_t confirmed_ms)
{
    struct zone *zone = change->zone;
    struct record *next = NULL;
    for (struct record *record = zone->held.first; record != NULL; record = next) {
        next = record->next;
        const Stored__Held *held = record_held(record);
        if (held->move == 0 && held->cell == cell &&
            confirmed_ms - held->sent_ms > LONGEST_LEAD_MS) {
            held_refuse(change, held,
                        arena_format(change->arena,
                                     "this pick was sent over a minute before a box was confirmed "
                                     "in cell \"%s\"; count that cell",
                                     shelf_label(&zone->shelf, cell)));
        }
    }
}

void held_refuse_counted(struct change *change, const struct shelf *counted)
{
    struct zone *zone = change->zone;
    for (struct record **each = zone_list(change->arena, &zone->held); *each != NULL; each++) {
        const char *label = shelf_label(&zone->shelf, record_held(*each)->cell);
        if (names_find(&counted->labels, label) != NAMES_ABSENT) {
            struct error error;
            error_set(&error, "cell \"%s\" was counted while this waited; do not replay it", label);
            release(change, record_held(*each), VERDICT_REFUSED, &error);
        }
    }
}

void held_retry(struct change *change)
{
    struct zone *zone = change->zone;
    for (int32_t before = INT32_MAX; zone->held.count > 0 && zone->held.count < before;) {
        before = zone->held.count;
        for (struct record **each = zone_list(change->arena, &zone->held); *each != NULL; each++) {
            const Stored__Held *held = record_held(*each); /* an earlier one may have refused it */
            struct error error;
            enum verdict verdict = held == NULL ? VERDICT_EARLY : attempt(change, held, &error);
            if (verdict != VERDICT_EARLY) {
                release(change, held, verdict, &error);
            }
        }
    }
}

void held_expire(struct change *change, const Stored__Held *held)
{
    Stored__Held again = *held;
    if (zone_open_move(change->zone, held->cell) != NULL && held->move == 0) {
        again.since_ms = change->now_ms;
        zone_put(change->zone, again.number, &again.base);
        return;
    }
    /* No box came, so a pick may be of one that went missing there, whenever it was sent. */
    again.sent_ms = held->move == 0 ? 0 : held->sent_ms;
    struct error error;
    release(change, held, attempt(change, &again, &error), &error);
}
