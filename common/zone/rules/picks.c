#include "common/zone/rules/picks.h"

#include <string.h>

#include "common/zone/operations.h"
#include "common/zone/rules/deferred.h"
#include "common/zone/rules/outcomes.h"

static void take_from_cell(struct change *change, int32_t cell)
{
    struct zone *zone = change->zone;
    if (zone->queues[cell] != NULL) {
        moves_withdraw_box(change, zone->serials[cell]);
    }
    zone_put_box(zone, cell, NO_BOX);
}

/* The id settles that the box has left, wherever it was. */
static void mark_cancelled(struct change *change, const char *box_id)
{
    struct zone *zone = change->zone;
    for (struct record **each = zone_list(change->arena, &zone->cancelled); *each != NULL; each++) {
        if (strcmp(record_move(*each)->box_id, box_id) == 0) {
            move_set_fate(zone, *record_move(*each), FATE_PICKED);
        }
    }
}

/* The cancelled move of a box that was found missing before its pick came in. */
static const Stored__Move *find_lost(const struct zone *zone, struct pick pick, bool by_id)
{
    const struct record *record = zone->lost_boxes == 0 ? NULL : zone->cancelled.first;
    for (; record != NULL; record = record->next) {
        const Stored__Move *move = record_move(record);
        if (move_is_lost(move) &&
            (by_id ? strcmp(move->box_id, pick.box_id) == 0
                   : move->from == pick.cell && pick.sent_ms <= move->lost_until_ms)) {
            return move;
        }
    }
    return NULL;
}

static bool take_by_id(struct change *change, struct pick pick)
{
    struct zone *zone = change->zone;
    int64_t cell = ids_place(&zone->box_ids, pick.box_id);
    if (cell != IDS_NO_PLACE) {
        if (pick.cell != RESLOT_NO_CELL && pick.cell != cell && zone->queues[cell] == NULL) {
            change_note(change, true, NULL, "box %s was picked from cell %s, but recorded in %s",
                        pick.box_id, shelf_label(&zone->shelf, pick.cell),
                        shelf_label(&zone->shelf, (int32_t)cell));
        }
        take_from_cell(change, (int32_t)cell);
    } else if (ids_contain(&zone->box_ids, pick.box_id)) {
        const Stored__Move *move = zone_find_incoming(zone, pick.box_id);
        outcome_count_box(change, move);
        moves_withdraw_box(change, move->serial);
    } else if (find_lost(zone, pick, true) == NULL) {
        return false;
    }
    mark_cancelled(change, pick.box_id);
    return true;
}

static enum verdict take_by_cell(struct change *change, struct pick pick, struct error *error)
{
    struct zone *zone = change->zone;
    const char *label = shelf_label(&zone->shelf, pick.cell);
    const char *there = zone_box(zone, pick.cell).id;
    const Stored__Move *lost = find_lost(zone, pick, false);
    if (lost != NULL) {
        move_set_fate(zone, *lost, FATE_TRACKED);
        return VERDICT_APPLIED;
    }
    if (!zone_has_box(zone, pick.cell)) {
        error_set(error, "cell \"%s\" holds no box to pick", label);
        return VERDICT_EARLY;
    }
    if (pick.box_id[0] != '\0' && there[0] != '\0') {
        error_set(error, "cell \"%s\" holds box \"%s\", not \"%s\"", label, there, pick.box_id);
        return VERDICT_REFUSED;
    }
    take_from_cell(change, pick.cell);
    return VERDICT_APPLIED;
}

enum verdict pick_take(struct change *change, struct pick pick, struct error *error)
{
    if (pick.box_id[0] != '\0' && take_by_id(change, pick)) {
        return VERDICT_APPLIED;
    }
    if (pick.cell == RESLOT_NO_CELL) {
        error_set(error, "zone \"%s\" has no box \"%s\"", change->zone->name, pick.box_id);
        return VERDICT_REFUSED;
    }
    return take_by_cell(change, pick, error);
}

static bool take_or_defer(struct change *change, const Reslot__Pick *message,
                          const Reslot__Envelope *origin, struct error *error)
{
    const struct zone *zone = change->zone;
    struct pick pick = {RESLOT_NO_CELL, message->box_id, origin->timestamp_ms};
    if (message->cell[0] != '\0') {
        pick.cell = zone_find_cell(zone, message->cell, error);
        if (pick.cell == RESLOT_NO_CELL) {
            return false;
        }
    }
    enum verdict verdict = pick_take(change, pick, error);
    if (verdict != VERDICT_EARLY) {
        return verdict == VERDICT_APPLIED;
    }
    Stored__Deferred deferred = STORED__DEFERRED__INIT;
    deferred.cell = pick.cell;
    deferred.pick_id = message->pick_id;
    deferred.box_id = message->box_id;
    bool a_box_may_come = zone->open.count + zone->cancelled.count > 0;
    return a_box_may_come && deferred_add(change, deferred, origin);
}

bool zone_pick(struct change *change, const Reslot__Pick *pick, const Reslot__Envelope *origin)
{
    const char *key = idempotency_key(change->arena, KEY_OF_PICK, pick->pick_id);
    uint64_t digest = idempotency_digest(change->arena, &pick->base);
    uint64_t known = idempotency_get(&change->keys, key).digest;
    if (known == digest || change_has_refused(change, origin)) {
        return false;
    }
    struct error error;
    if (known != 0) {
        error_set(&error, "pick id \"%s\" was already used in this zone, with other content",
                  pick->pick_id);
    } else if (take_or_defer(change, pick, origin, &error)) {
        idempotency_set(change->arena, &change->keys, key, digest);
        return true;
    }
    change_refuse(change, origin, NULL, error.message);
    return false;
}
