#include "common/zone/carry.h"

#include "common/zone/deferred.h"
#include "common/zone/messages.h"
#include "common/zone/moves.h"

/* A pick that was sent before this box came cannot have taken it. */
static void note_refill(struct zone *zone, int32_t cell, int64_t sent_ms)
{
    for (struct record *record = zone->cancelled.first; record != NULL; record = record->next) {
        Stored__Move lost = *record_move(record);
        if (lost.box_lost && !lost.refilled && lost.from == cell) {
            lost.refilled = true;
            lost.lost_until_ms = sent_ms - 1;
            zone_put(zone, lost.number, &lost.base);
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
    if (move->action == RESLOT_PUTAWAY) {
        change_count_stored(change, move->receipt);
    }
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

/* How well `other` accounts for the box that the cancelled move carried; 0 is not at all. */
static int rate_account(const struct zone *zone, const Stored__Move *move,
                        const Stored__Move *other)
{
    bool same = other->serial == move->serial;
    if (!same && !are_alike(move, other)) {
        return 0;
    }
    bool off_shelf = move_is_live(other) && move->from == RESLOT_NO_CELL &&
                     other->action == move->action && !move_awaits_lift(zone, other);
    if (!off_shelf && !other->box_lost) {
        return 0;
    }
    return 1 + (other->state != STORED__STATE__OPEN) + 2 * off_shelf + 4 * same;
}

/* The record by which the zone believes the box to be on the dock, on the cart or lost. */
static const Stored__Move *find_account(const struct zone *zone, const Stored__Move *move)
{
    const Stored__Move *best = NULL;
    int best_rate = 0;
    for (const struct record *record = zone->records; record != NULL; record = record->hh.next) {
        const Stored__Move *other = record_move(record);
        int rate = other == NULL ? 0 : rate_account(zone, move, other);
        if (rate > best_rate || (rate > 0 && rate == best_rate && other->number < best->number)) {
            best = other;
            best_rate = rate;
        }
    }
    bool id_is_taken = best != NULL && best->box_lost && ids_contain(&zone->box_ids, best->box_id);
    return id_is_taken ? NULL : best;
}

static void close_account(struct change *change, const Stored__Move *account)
{
    if (account->box_lost) {
        Stored__Move found = *account;
        found.box_lost = false;
        zone_put(change->zone, found.number, &found.base);
    } else {
        move_withdraw(change, account, false);
    }
    if (account->action == RESLOT_PUTAWAY) {
        change_count_stored(change, account->receipt);
    }
}

/* `account` is NULL if the zone has the box in the cell that it was taken from. */
static void finish_cancelled(struct change *change, const Stored__Move *move,
                             const Stored__Move *account, int32_t cell, int64_t sent_ms)
{
    struct zone *zone = change->zone;
    struct box box = move_box(account == NULL ? move : account);
    if (account == NULL) {
        zone_put_box(zone, move->from, NO_BOX);
    } else {
        close_account(change, account);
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

enum verdict carry_done(struct change *change, const Stored__Move *move, int32_t cell,
                        int64_t sent_ms, struct error *error)
{
    struct zone *zone = change->zone;
    bool is_open = move->state == STORED__STATE__OPEN;
    bool in_source = move->from != RESLOT_NO_CELL && zone->serials[move->from] == move->serial;
    const Stored__Move *account = is_open || in_source ? NULL : find_account(zone, move);
    bool is_there =
        account == NULL && cell != RESLOT_NO_CELL && zone->serials[cell] == move->serial;
    if (!is_open && (is_there || move->box_picked)) {
        zone_remove(zone, move->number);
        return VERDICT_APPLIED;
    }
    if (!is_open && !in_source && account == NULL) {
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
        finish_cancelled(change, move, account, cell, sent_ms);
    }
    return VERDICT_APPLIED;
}
