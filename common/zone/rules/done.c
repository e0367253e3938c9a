#include "common/zone/rules/done.h"

#include "common/zone/messages.h"
#include "common/zone/rules/deferred.h"
#include "common/zone/rules/outcomes.h"

/* A pick that was sent before this box came cannot have taken it. */
static void note_refill(struct zone *zone, int32_t cell, int64_t sent_ms)
{
    for (struct record *record = zone->cancelled.first; record != NULL; record = record->next) {
        Stored__Move lost = *record_move(record);
        if (move_fate(&lost) == FATE_LOST && lost.from == cell) {
            lost.lost_until_ms = sent_ms - 1;
            move_set_fate(zone, lost, FATE_LOST_REFILLED);
            return;
        }
    }
}

static void put_down(struct change *change, struct box box, int32_t cell, int64_t sent_ms)
{
    struct zone *zone = change->zone;
    deferred_refuse_stale(change, cell, sent_ms);
    zone_put_box(zone, cell, box);
    if (zone->lost_boxes > 0) {
        note_refill(zone, cell, sent_ms);
    }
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
    outcome_count_box(change, move);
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

/* On the dock, a receipt's boxes of one brand cannot be told apart unless they have ids. */
static bool are_alike(const Stored__Move *one, const Stored__Move *other)
{
    return one->action == RESLOT_PUTAWAY && other->action == RESLOT_PUTAWAY &&
           one->receipt == other->receipt && one->brand == other->brand && one->box_id[0] == '\0' &&
           other->box_id[0] == '\0';
}

enum place {
    PLACE_ELSEWHERE,
    PLACE_WAITING, /* on the dock or the cart, and nobody has been sent for it */
    PLACE_OFFERED, /* there too, with an open move */
    PLACE_LOST,
};

/* A cancelled move was carried out, and its box is not in the cell that it came from. Some other
 * record must stand for that box, or it would be counted twice. The first row that a record fits
 * is the best. A waiting box comes before an offered one, which someone else may be carrying. */
static const struct {
    bool is_same_box; /* or else only alike */
    enum place place;
} stand_ins[] = {
    {true, PLACE_WAITING},  {true, PLACE_OFFERED},  {true, PLACE_LOST},
    {false, PLACE_WAITING}, {false, PLACE_OFFERED}, {false, PLACE_LOST},
};

static enum place place_of(const struct zone *zone, const Stored__Move *move,
                           const Stored__Move *other)
{
    if (move_is_live(other) && move->from == RESLOT_NO_CELL && other->action == move->action &&
        !move_awaits_lift(zone, other)) {
        return other->state == STORED__STATE__OPEN ? PLACE_OFFERED : PLACE_WAITING;
    }
    return move_is_lost(other) ? PLACE_LOST : PLACE_ELSEWHERE;
}

static const Stored__Move *find_stand_in(const struct zone *zone, const Stored__Move *move)
{
    const Stored__Move *found = NULL;
    for (size_t row = 0; row < COUNT_OF(stand_ins) && found == NULL; row++) {
        for (const struct record *each = zone->records; each != NULL; each = each->hh.next) {
            const Stored__Move *other = record_move(each);
            if (other != NULL && place_of(zone, move, other) == stand_ins[row].place &&
                (stand_ins[row].is_same_box ? other->serial == move->serial
                                            : are_alike(move, other)) &&
                (found == NULL || other->number < found->number)) {
                found = other;
            }
        }
    }
    bool id_is_taken =
        found != NULL && move_is_lost(found) && ids_contain(&zone->box_ids, found->box_id);
    return id_is_taken ? NULL : found;
}

static void take_stand_in(struct change *change, const Stored__Move *stand_in)
{
    if (move_is_lost(stand_in)) {
        move_set_fate(change->zone, *stand_in, FATE_TRACKED);
    } else {
        move_withdraw(change, stand_in, FATE_TRACKED);
    }
    outcome_count_box(change, stand_in);
}

/* `stand_in` is NULL if the zone has the box in the cell that it was taken from. */
static void finish_cancelled(struct change *change, const Stored__Move *move,
                             const Stored__Move *stand_in, int32_t cell, int64_t sent_ms)
{
    struct zone *zone = change->zone;
    struct box box = move_box(stand_in == NULL ? move : stand_in);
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
    const Stored__Move *stand_in = is_open || in_source ? NULL : find_stand_in(zone, move);
    bool is_there =
        stand_in == NULL && cell != RESLOT_NO_CELL && zone->serials[cell] == move->serial;
    if (!is_open && (is_there || move_fate(move) == FATE_PICKED)) {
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
    if (is_open) {
        finish_open(change, move, cell, sent_ms);
    } else {
        finish_cancelled(change, move, stand_in, cell, sent_ms);
    }
    return VERDICT_APPLIED;
}
