#include "common/zone/rules/moves.h"

#include "common/base/invariant.h"
#include "common/zone/messages.h"
#include "common/zone/state.h"

/* Format 1 stores the fate as three flags, which the other rules do not touch. */
enum fate move_fate(const Stored__Move *move)
{
    if (move->box_lost) {
        return move->refilled ? FATE_LOST_REFILLED : FATE_LOST;
    }
    return move->box_picked ? FATE_PICKED : FATE_TRACKED;
}

static void encode_fate(Stored__Move *move, enum fate fate)
{
    move->box_lost = fate == FATE_LOST || fate == FATE_LOST_REFILLED;
    move->refilled = fate == FATE_LOST_REFILLED;
    move->box_picked = fate == FATE_PICKED;
}

void move_set_fate(struct zone *zone, Stored__Move move, enum fate fate)
{
    INVARIANT(move.state == STORED__STATE__CANCELLED);
    encode_fate(&move, fate);
    zone_put(zone, move.number, &move.base);
}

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

void move_announce(struct change *change, Stored__Move move)
{
    move.revision++;
    zone_put(change->zone, move.number, &move.base);
    Reslot__Move message = message_of_move(change->arena, change->zone, &move);
    message.state_revision = state_followed(&change->zone->head);
    change_send_by_executor(change, RESLOT__TOPIC__TOPIC_MOVES, &message.base);
}

static Stored__Move as_cancelled(struct change *change, Stored__Move move, enum fate fate)
{
    move.state = STORED__STATE__CANCELLED;
    move.since_ms = change->now_ms;
    move.lost_until_ms = fate == FATE_LOST ? change->now_ms : 0;
    encode_fate(&move, fate);
    keep_earliest(&change->zone->head.first_cancelled_ms, change->now_ms);
    return move;
}

static void remove_drop(struct zone *zone, const Stored__Move *move)
{
    if (move->action == RESLOT_LIFT) {
        zone_remove(zone, move->number + 1);
    }
}

void move_withdraw(struct change *change, const Stored__Move *move, enum fate fate)
{
    INVARIANT(move_is_live(move));
    remove_drop(change->zone, move);
    if (move->state == STORED__STATE__OPEN) {
        move_announce(change, as_cancelled(change, *move, fate));
    } else {
        zone_remove(change->zone, move->number);
    }
}

void move_recall(struct change *change, const Stored__Move *move)
{
    INVARIANT(move->state == STORED__STATE__OPEN && move->from != RESLOT_NO_CELL);
    remove_drop(change->zone, move);
    Stored__Move cancelled = as_cancelled(change, *move, FATE_TRACKED);
    zone_put(change->zone, cancelled.number, &cancelled.base);
    zone_record(change->zone, cancelled.number)->is_recalled = true;
}

void move_reopen(struct change *change, const Stored__Move *move, int64_t sent_ms)
{
    if (move != NULL && move->state == STORED__STATE__OPEN && sent_ms > move->refused_ms) {
        Stored__Move again = *move;
        again.refused_ms = sent_ms;
        move_announce(change, again);
    }
}

void move_forget(struct zone *zone, uint64_t number)
{
    zone_remove(zone, number);
    if (number > zone->head.forgotten_number) {
        zone->head.forgotten_number = number;
    }
}

void moves_withdraw_box(struct change *change, uint64_t serial)
{
    for (struct record **each = lookup_all(change->arena, change->zone, BY_SERIAL, serial);
         *each != NULL; each++) {
        if (move_is_live(record_move(*each))) {
            move_withdraw(change, record_move(*each), FATE_TRACKED);
        }
    }
}

void move_unplan(struct change *change, const Stored__Move *move)
{
    move_withdraw(change, move, FATE_TRACKED);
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

void moves_replan(struct change *change)
{
    struct zone *zone = change->zone;
    while (zone->queued.count + zone->ready.count > 0) {
        move_unplan(change,
                    record_move((zone->queued.count > 0 ? zone->queued : zone->ready).first));
    }
    zone->head.out_of_order = true;
    plan_at_once(zone);
}

void moves_repair(struct change *change)
{
    struct zone *zone = change->zone;
    moves_replan(change);
    /* Every open move was possible before this change, so only the cells that it wrote matter. */
    for (size_t i = 0; i < zone->undo.cell_count; i++) {
        const Stored__Move *open = zone_open_move(zone, zone->undo.cells[i].number);
        if (open != NULL && !is_possible(zone, open)) {
            move_unplan(change, open);
        }
    }
}

void plan_at_once(struct zone *zone)
{
    zone->head.plan_due_ms = 1; /* due, whatever the planner's clock says */
}
