#include "common/zone/rules/picks.h"

#include <string.h>

#include "common/text/brands.h"
#include "common/zone/history.h"
#include "common/zone/operations.h"
#include "common/zone/rules/deferred.h"
#include "common/zone/rules/put_away.h"

enum {
    DIGEST_OF_UNSEEN = 1, /* of a pick that was undone before it came */
};

static void remember(struct change *change, const char *pick_id, uint64_t digest,
                     const Stored__PickedBox *picked)
{
    struct arena *arena = change->arena;
    idempotency_set(arena, &change->keys, idempotency_key(arena, KEY_OF_PICK, pick_id), digest)
        ->value = wire_encode(arena, &picked->base, WIRE_PROTOBUF);
}

/* The cell that the pick names is where the box really was; `cell` is where the zone had it. */
static void remember_box(struct change *change, struct pick pick, struct box box, int32_t cell)
{
    const struct shelf *shelf = &change->zone->shelf;
    cell = pick.cell != RESLOT_NO_CELL ? pick.cell : cell;
    Reslot__History__Entry *entry = history_add(change, HISTORY(PICKED), box, cell, RESLOT_NO_CELL);
    entry->pick_id = arena_copy_text(change->arena, pick.id);
    entry->sent_ms = pick.sent_ms;
    Stored__PickedBox picked = STORED__PICKED_BOX__INIT;
    picked.brand = (char *)shelf_brand_name(shelf, box.brand);
    picked.box_id = (char *)box.id;
    picked.cell = cell == RESLOT_NO_CELL ? "" : (char *)shelf_label(shelf, cell);
    if (pick.digest != 0) {
        remember(change, pick.id, pick.digest, &picked);
    }
}

static void take_from_cell(struct change *change, struct pick pick, int32_t cell)
{
    struct zone *zone = change->zone;
    remember_box(change, pick, zone_box(zone, cell), cell);
    moves_withdraw_box(change, zone->serials[cell]);
    zone_put_box(zone, cell, NO_BOX);
}

/* The id settles that the box has left, wherever it was. Returns one of its moves that had it lost,
 * or NULL. */
static const Stored__Move *mark_picked(struct change *change, const char *box_id)
{
    const Stored__Move *lost = NULL;
    for (struct record **each = lookup_all(change->arena, change->zone, BY_ID, key_of_id(box_id));
         *each != NULL; each++) {
        const Stored__Move *move = record_move(*each);
        if (move != NULL && !move_is_live(move) && strcmp(move->box_id, box_id) == 0) {
            lost = move_is_lost(move) ? move : lost;
            move_set_fate(change->zone, *move, FATE_PICKED);
        }
    }
    return lost;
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
        take_from_cell(change, pick, (int32_t)cell);
        mark_picked(change, pick.box_id);
        return true;
    }
    const Stored__Move *incoming = zone_find_incoming(zone, pick.box_id);
    if (incoming != NULL) {
        moves_withdraw_box(change, incoming->serial);
    }
    const Stored__Move *lost = mark_picked(change, pick.box_id);
    const Stored__Move *move = incoming != NULL ? incoming : lost;
    if (move != NULL) {
        remember_box(change, pick, move_box(move), move->from);
        put_away_count(change, move);
    }
    return move != NULL;
}

/* The cancelled move of a box that was found missing from the cell before its pick came in. */
static const Stored__Move *find_lost(struct change *change, struct pick pick)
{
    for (struct record **each =
             lookup_all(change->arena, change->zone, BY_CELL, (uint64_t)pick.cell);
         *each != NULL; each++) {
        if (record_move(*each) != NULL && pick.sent_ms <= record_move(*each)->lost_until_ms) {
            return record_move(*each);
        }
    }
    return NULL;
}

static enum verdict take_by_cell(struct change *change, struct pick pick, struct error *error)
{
    struct zone *zone = change->zone;
    const char *label = shelf_label(&zone->shelf, pick.cell);
    const char *there = zone_box(zone, pick.cell).id;
    const Stored__Move *lost = find_lost(change, pick);
    if (lost != NULL) {
        remember_box(change, pick, move_box(lost), pick.cell);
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
    take_from_cell(change, pick, pick.cell);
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

static bool take_or_defer(struct change *change, const Reslot__Pick *message, uint64_t digest,
                          const Reslot__Envelope *origin, struct error *error)
{
    const struct zone *zone = change->zone;
    struct pick pick = {message->pick_id, digest, RESLOT_NO_CELL, message->box_id,
                        origin->timestamp_ms};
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
    deferred.digest = digest;
    bool a_box_may_come = zone->open.count + zone->cancelled.count > 0;
    if (!a_box_may_come || !deferred_add(change, deferred, origin)) {
        return false;
    }
    remember(change, pick.id, digest, &(Stored__PickedBox)STORED__PICKED_BOX__INIT);
    return true;
}

/* A cell that someone is carrying a box to is not free: that box may be there already. */
static bool can_take_back(const struct zone *zone, int32_t cell)
{
    if (cell == NAMES_ABSENT || zone_has_box(zone, cell) || zone->shelf.cells[cell].blocked) {
        return false;
    }
    const Stored__Move *open = zone_open_move(zone, cell);
    return open == NULL || open->assignee[0] == '\0';
}

static void put_back(struct change *change, const char *pick_id, const Stored__PickedBox *picked)
{
    struct zone *zone = change->zone;
    struct box box = {brands_add(&zone->shelf.brands, picked->brand), ++zone->head.last_serial,
                      picked->box_id};
    int32_t cell = names_find(&zone->shelf.labels, picked->cell);
    cell = can_take_back(zone, cell) ? cell : RESLOT_NO_CELL;
    history_add(change, HISTORY(PICK_UNDONE), box, RESLOT_NO_CELL, cell)->pick_id = (char *)pick_id;
    if (cell != RESLOT_NO_CELL) {
        zone_put_box(zone, cell, box);
        moves_repair(change);
    } else {
        Stored__Move move = move_unplanned(RESLOT_PUTAWAY, box);
        move.number = ++zone->head.last_number;
        zone_put(zone, move.number, &move.base);
    }
}

/* True if the pick was still deferred, and so has taken nothing. */
static bool drop_deferred(struct zone *zone, const char *pick_id)
{
    for (const struct record *each = zone->deferred.first; each != NULL; each = each->next) {
        if (strcmp(record_deferred(each)->pick_id, pick_id) == 0) {
            zone_remove(zone, each->number);
            return true;
        }
    }
    return false;
}

static bool undo(struct change *change, const char *pick_id, struct idempotency_entry known,
                 struct error *error)
{
    const Stored__PickedBox *picked =
        wire_unpack(change->arena, &stored__picked_box__descriptor, known.value);
    if (picked != NULL && picked->undone) {
        return true;
    }
    if (known.digest == 0) {
        change_note(change, true, NULL, "pick %s is undone before it came, and will take no box",
                    pick_id);
    } else if (!drop_deferred(change->zone, pick_id)) {
        if (picked == NULL || picked->brand[0] == '\0') {
            return error_set(error,
                             "pick \"%s\" cannot be undone: an older release kept no record of the "
                             "box that it took; count its cell",
                             pick_id);
        }
        if (ids_contain(&change->zone->box_ids, picked->box_id)) {
            return error_set(error, "pick \"%s\" cannot be undone: box \"%s\" is in the zone again",
                             pick_id, picked->box_id);
        }
        put_back(change, pick_id, picked);
    }
    Stored__PickedBox undone = STORED__PICKED_BOX__INIT;
    undone.undone = true;
    remember(change, pick_id, known.digest == 0 ? DIGEST_OF_UNSEEN : known.digest, &undone);
    return true;
}

bool zone_pick(struct change *change, const Reslot__Pick *pick, const Reslot__Envelope *origin)
{
    struct idempotency_entry known =
        idempotency_get(&change->keys, idempotency_key(change->arena, KEY_OF_PICK, pick->pick_id));
    uint64_t digest = idempotency_digest(change->arena, &pick->base);
    bool is_repeat =
        !pick->cancelled && (known.digest == digest || known.digest == DIGEST_OF_UNSEEN);
    if (is_repeat || change_is_barred(change, origin)) {
        return false;
    }
    struct error error;
    bool applied =
        pick->cancelled ? undo(change, pick->pick_id, known, &error)
        : known.digest == 0
            ? take_or_defer(change, pick, digest, origin, &error)
            : error_set(&error, "pick id \"%s\" was already used in this zone, with other content",
                        pick->pick_id);
    if (!applied) {
        change_refuse(change, origin, NULL, error.message);
    }
    return applied;
}
