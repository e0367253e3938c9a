#include "common/zone/rules/done.h"

#include "common/zone/history.h"
#include "common/zone/messages.h"
#include "common/zone/rules/deferred.h"
#include "common/zone/rules/put_away.h"

/* A pick that was sent before this box came cannot have taken it. */
static void note_refill(struct change *change, int32_t cell, int64_t sent_ms)
{
    for (struct record **each = lookup_all(change->arena, change->zone, BY_CELL, (uint64_t)cell);
         *each != NULL; each++) {
        if (record_move(*each) != NULL && move_fate(record_move(*each)) == FATE_LOST) {
            Stored__Move lost = *record_move(*each);
            lost.lost_until_ms = sent_ms - 1;
            move_set_fate(change->zone, lost, FATE_LOST_REFILLED);
            return;
        }
    }
}

/* While the box was on a cart, someone who was sent for it may have reported it missing, and that
 * report may still be on its way. */
static void note_put_back(struct change *change, uint64_t serial, int64_t sent_ms)
{
    for (struct record **each = lookup_all(change->arena, change->zone, BY_SERIAL, serial);
         *each != NULL; each++) {
        Stored__Move other = *record_move(*each);
        if (other.revision > 0 && sent_ms > other.put_back_ms) {
            other.put_back_ms = sent_ms;
            zone_put(change->zone, other.number, &other.base);
        }
    }
}

static void put_down(struct change *change, struct box box, int32_t cell, int64_t sent_ms)
{
    struct zone *zone = change->zone;
    deferred_refuse_stale(change, cell, sent_ms);
    zone_put_box(zone, cell, box);
    note_refill(change, cell, sent_ms);
}

static void finish_open(struct change *change, const Stored__Move *move, int32_t cell,
                        int64_t sent_ms)
{
    struct zone *zone = change->zone;
    zone_remove(zone, move->number);
    if (move->from != RESLOT_NO_CELL) {
        zone_put_box(zone, move->from, NO_BOX);
    }
    if (cell != RESLOT_NO_CELL) {
        put_down(change, move_box(move), cell, sent_ms);
    }
    put_away_count(change, move);
    if (cell != move->to) {
        if (move->action == RESLOT_LIFT) {
            zone_remove(zone, move->number + 1);
        }
        change_note(change, true, move->receipt_id, "move %s ended in another cell, %s",
                    message_move_id(change->arena, zone, move->number),
                    shelf_label(&zone->shelf, cell));
        moves_repair(change);
    }
}

/* A cancelled move was carried out, and its box is not in the cell that it came from. Some other
 * record must stand in for that box, or it would be counted twice. The first row that finds one
 * wins. A waiting box comes before an offered one, which someone else may be carrying. */
static const struct {
    bool is_same_box; /* or else only alike */
    enum whereabouts whereabouts;
} stand_ins[] = {
    {true, BOX_WAITS},  {true, BOX_IS_OFFERED},  {true, BOX_IS_LOST},
    {false, BOX_WAITS}, {false, BOX_IS_OFFERED}, {false, BOX_IS_LOST},
};

static const Stored__Move *find_same(struct change *change, const Stored__Move *move,
                                     enum whereabouts whereabouts)
{
    for (struct record **each = lookup_all(change->arena, change->zone, BY_SERIAL, move->serial);
         *each != NULL; each++) {
        const Stored__Move *other = record_move(*each);
        if (move_whereabouts(other) == whereabouts &&
            (whereabouts == BOX_IS_LOST ||
             (other->action == move->action && !move_awaits_lift(change->zone, other)))) {
            return other;
        }
    }
    return NULL;
}

/* On the dock, a receipt's boxes of one brand cannot be told apart unless they have ids. */
static const Stored__Move *find_alike(const struct zone *zone, const Stored__Move *move,
                                      enum whereabouts whereabouts)
{
    if (move->action != RESLOT_PUTAWAY || move->box_id[0] != '\0') {
        return NULL;
    }
    return record_move(
        lookup_any(zone, BY_KIND, key_of_kind(move->receipt, move->brand, false, whereabouts)));
}

static const Stored__Move *find_stand_in(struct change *change, const Stored__Move *move)
{
    const Stored__Move *found = NULL;
    for (size_t row = 0; row < COUNT_OF(stand_ins) && found == NULL; row++) {
        found = stand_ins[row].is_same_box
                    ? find_same(change, move, stand_ins[row].whereabouts)
                    : find_alike(change->zone, move, stand_ins[row].whereabouts);
    }
    bool id_is_taken =
        found != NULL && move_is_lost(found) && ids_contain(&change->zone->box_ids, found->box_id);
    return id_is_taken ? NULL : found;
}

static void take_stand_in(struct change *change, const Stored__Move *stand_in)
{
    if (move_is_lost(stand_in)) {
        move_set_fate(change->zone, *stand_in, FATE_TRACKED);
    } else {
        move_withdraw(change, stand_in, FATE_TRACKED);
    }
    put_away_count(change, stand_in);
}

/* `stand_in` is NULL if the zone has the box in the cell that it was taken from. */
static void finish_cancelled(struct change *change, const Stored__Move *move,
                             const Stored__Move *stand_in, int32_t cell, int64_t sent_ms)
{
    struct zone *zone = change->zone;
    struct box box = stand_in == NULL ? zone_box(zone, move->from) : move_box(stand_in);
    if (stand_in == NULL) {
        zone_put_box(zone, move->from, NO_BOX);
    } else {
        take_stand_in(change, stand_in);
    }
    zone_remove(zone, move->number);
    if (cell == RESLOT_NO_CELL) {
        Stored__Move drop = move_unplanned(RESLOT_DROP, box);
        drop.number = ++zone->head.last_number;
        zone_put(zone, drop.number, &drop.base);
    } else {
        put_down(change, box, cell, sent_ms);
    }
    change_note(change, true, move->receipt_id, "move %s was carried out after it was cancelled",
                message_move_id(change->arena, zone, move->number));
    moves_repair(change);
}

enum verdict done_apply(struct change *change, const Stored__Move *move, int32_t cell,
                        int64_t sent_ms, struct error *error)
{
    struct zone *zone = change->zone;
    bool is_open = move->state == STORED__STATE__OPEN;
    bool in_source = move->from != RESLOT_NO_CELL && zone->serials[move->from] == move->serial;
    const Stored__Move *stand_in = is_open || in_source ? NULL : find_stand_in(change, move);
    bool is_there =
        stand_in == NULL && cell != RESLOT_NO_CELL && zone->serials[cell] == move->serial;
    if (!is_open && (is_there || move_fate(move) == FATE_PICKED)) {
        if (is_there) {
            note_put_back(change, move->serial, sent_ms);
        }
        zone_remove(zone, move->number);
        return VERDICT_APPLIED;
    }
    if (!is_open && !in_source && stand_in == NULL) {
        error_set(error,
                  "move %s was cancelled, and its box has since been picked or put elsewhere; "
                  "count the cells concerned",
                  message_move_id(change->arena, zone, move->number));
        return VERDICT_REFUSED;
    }
    if (cell != RESLOT_NO_CELL && zone_has_box(zone, cell) && !(in_source && cell == move->from)) {
        error_set(error, "move %s ended in cell \"%s\", which holds another box; count that cell",
                  message_move_id(change->arena, zone, move->number),
                  shelf_label(&zone->shelf, cell));
        return VERDICT_EARLY;
    }
    history_add_report(change, HISTORY(MOVED), move, move->from, cell)->detail =
        (char *)message_action_name((Reslot__Move__Action)move->action);
    if (is_open) {
        finish_open(change, move, cell, sent_ms);
    } else {
        finish_cancelled(change, move, stand_in, cell, sent_ms);
    }
    return VERDICT_APPLIED;
}
