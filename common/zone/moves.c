#include "common/zone/moves.h"

#include <string.h>

Stored__Move move_unplanned(enum reslot_action action, struct box box)
{
    Stored__Move move = STORED__MOVE__INIT;
    move.action = (int32_t)action;
    move.brand = box.brand;
    move.serial = box.serial;
    move.box_id = (char *)box.id;
    move.from = move.to = RESLOT_NO_CELL;
    return move;
}

bool move_is_live(const Stored__Move *move)
{
    return move != NULL && move->state != STORED__STATE__CANCELLED;
}

bool move_awaits_lift(const struct zone *zone, const Stored__Move *move)
{
    if (move->action != RESLOT_DROP) {
        return false;
    }
    const Stored__Move *lift = zone_move(zone, move->number - 1);
    return move_is_live(lift) && lift->action == RESLOT_LIFT;
}

void move_withdraw(struct change *change, const Stored__Move *move, bool box_lost)
{
    struct zone *zone = change->zone;
    if (move->action == RESLOT_LIFT) {
        zone_remove(zone, move->number + 1);
    }
    if (move->state != STORED__STATE__OPEN) {
        zone_remove(zone, move->number);
        return;
    }
    Stored__Move cancelled = *move;
    cancelled.state = STORED__STATE__CANCELLED;
    cancelled.since_ms = change->now_ms;
    cancelled.box_lost = box_lost;
    cancelled.lost_until_ms = box_lost ? change->now_ms : 0;
    keep_earliest(&zone->head.first_cancelled_ms, change->now_ms);
    change_announce(change, cancelled);
}

void move_reopen(struct change *change, const Stored__Move *move, int64_t sent_ms)
{
    if (move != NULL && move->state == STORED__STATE__OPEN && sent_ms > move->refused_ms) {
        Stored__Move again = *move;
        again.refused_ms = sent_ms;
        change_announce(change, again);
    }
}

void moves_withdraw_box(struct change *change, uint64_t serial)
{
    for (struct record *record = change->zone->records; record != NULL; record = record->hh.next) {
        const Stored__Move *move = record_move(record);
        if (move_is_live(move) && move->serial == serial) {
            move_withdraw(change, move, false);
        }
    }
}

const Stored__Move *moves_find_incoming(const struct zone *zone, const char *box_id)
{
    for (const struct record *record = zone->records; record != NULL; record = record->hh.next) {
        const Stored__Move *move = record_move(record);
        if (move_is_live(move) && move->from == RESLOT_NO_CELL &&
            strcmp(move->box_id, box_id) == 0 && !move_awaits_lift(zone, move)) {
            return move;
        }
    }
    return NULL;
}

void move_unplan(struct change *change, const Stored__Move *move)
{
    move_withdraw(change, move, false);
    if (move->from != RESLOT_NO_CELL) {
        return;
    }
    Stored__Move again = move_unplanned((enum reslot_action)move->action, move_box(move));
    bool was_published = move->state == STORED__STATE__OPEN;
    again.number = was_published ? ++change->zone->head.last_number : move->number;
    if (move->action == RESLOT_PUTAWAY) {
        again.receipt = move->receipt;
        again.receipt_id = move->receipt_id;
    }
    zone_put(change->zone, again.number, &again.base);
}

static bool is_possible(const struct zone *zone, const Stored__Move *move)
{
    const struct cell *cells = zone->shelf.cells;
    return (move->from == RESLOT_NO_CELL ||
            (!cells[move->from].blocked && zone->serials[move->from] == move->serial)) &&
           (move->to == RESLOT_NO_CELL ||
            (!cells[move->to].blocked && !zone_has_box(zone, move->to)));
}

void moves_repair(struct change *change)
{
    struct zone *zone = change->zone;
    while (zone->queued.count + zone->ready.count > 0) {
        move_unplan(change,
                    record_move((zone->queued.count > 0 ? zone->queued : zone->ready).first));
    }
    for (struct record **open = zone_list(change->arena, &zone->open); *open != NULL; open++) {
        if (!is_possible(zone, record_move(*open))) {
            move_unplan(change, record_move(*open));
        }
    }
    zone->head.out_of_order = true;
    change_want_plan(change, PLAN_AT_ONCE);
}
