/* What a scanner says of a move. It needs no idempotency key: the move's state tells a repeat. */
#include "common/zone/operations.h"

#include <string.h>

#include "common/zone/history.h"
#include "common/zone/messages.h"
#include "common/zone/rules/deferred.h"
#include "common/zone/rules/done.h"

static bool take_done(struct change *change, const Stored__Move *move, int32_t cell,
                      const Reslot__Envelope *origin, struct error *error)
{
    if (deferred_has_move(change->zone, move->number)) {
        return true;
    }
    enum verdict verdict = done_apply(change, move, cell, origin->timestamp_ms, error);
    if (verdict != VERDICT_EARLY) {
        return verdict == VERDICT_APPLIED;
    }
    Stored__Deferred deferred = STORED__DEFERRED__INIT;
    deferred.cell = cell;
    deferred.move = move->number;
    deferred.device_id = (char *)change->report.device_id;
    return deferred_add(change, deferred, origin);
}

/* A device that claims too late is answered too: the move is announced with its holder. */
static void take_claim(struct change *change, Stored__Move move, const char *device_id)
{
    if (move.state == STORED__STATE__OPEN &&
        (move.assignee[0] == '\0' || strcmp(move.assignee, device_id) == 0)) {
        move.assignee = (char *)device_id;
        move.claimed_ms = change->now_ms;
        keep_earliest(&change->zone->head.first_claimed_ms, change->now_ms);
    }
    move_announce(change, move);
}

/* The box of a cancelled PUTAWAY, if the zone has it on the dock and has sent nobody else for it.
 */
static const Stored__Move *find_on_dock(const struct zone *zone, const Stored__Move *cancelled)
{
    for (const struct record *record = lookup_any(zone, BY_SERIAL, cancelled->serial);
         record != NULL; record = lookup_next(record, BY_SERIAL)) {
        const Stored__Move *move = record_move(record);
        if (move_is_live(move) && move->action == RESLOT_PUTAWAY &&
            move->state != STORED__STATE__OPEN) {
            return move;
        }
    }
    return NULL;
}

static void take_box_missing(struct change *change, const Stored__Move *move, int64_t sent_ms)
{
    struct zone *zone = change->zone;
    bool is_open = move->state == STORED__STATE__OPEN;
    bool in_source = move->from != RESLOT_NO_CELL && zone->serials[move->from] == move->serial;
    if (in_source && move->put_back_ms != 0 && sent_ms <= move->put_back_ms) {
        /* The box is back, but the scanner is finished with this move and needs a new one. */
        if (is_open) {
            move_unplan(change, move);
            moves_repair(change);
        }
        return;
    }
    const Stored__Move *live = is_open ? move : find_on_dock(zone, move);
    if (live == NULL && !in_source) {
        return;
    }
    history_add_report(change, HISTORY(MISSING), move, move->from, RESLOT_NO_CELL);
    if (live != NULL) {
        move_withdraw(change, live, FATE_LOST);
    }
    Stored__Move lost = *zone_move(zone, move->number);
    lost.lost_until_ms = sent_ms;
    move_set_fate(zone, lost, FATE_LOST);
    if (in_source) {
        zone_put_box(zone, move->from, NO_BOX);
    }
    const char *off_shelf = move->action == RESLOT_PUTAWAY ? "the dock" : "the cart";
    change_note(change, true, move->receipt_id, "a box of %s is missing from %s",
                shelf_brand_name(&zone->shelf, move->brand),
                in_source ? shelf_label(&zone->shelf, move->from) : off_shelf);
    moves_repair(change);
}

static void take_cell_blocked(struct change *change, const Stored__Move *move, int32_t cell)
{
    struct zone *zone = change->zone;
    cell = cell == RESLOT_NO_CELL ? move->from : cell;
    zone_set_blocked(zone, cell, true);
    history_add_report(change, HISTORY(BLOCKED), move, RESLOT_NO_CELL, cell);
    if (move->state == STORED__STATE__OPEN) {
        move_unplan(change, move);
    }
    change_note(change, true, move->receipt_id, "cell %s is blocked",
                shelf_label(&zone->shelf, cell));
    moves_repair(change);
}

/* Either one leaves the move cancelled, and marked so that the report counts once. */
static void take_exception(struct change *change, const Stored__Move *move,
                           Reslot__Confirmation__Result result, int32_t cell, int64_t sent_ms)
{
    if (move->reported) {
        return;
    }
    if (result == RESLOT__CONFIRMATION__RESULT__BOX_MISSING) {
        take_box_missing(change, move, sent_ms);
    } else {
        take_cell_blocked(change, move, cell);
    }
    Stored__Move reported = *zone_move(change->zone, move->number);
    reported.reported = true;
    zone_put(change->zone, reported.number, &reported.base);
}

static bool take(struct change *change, const Stored__Move *move,
                 const Reslot__Confirmation *confirmation, const Reslot__Envelope *origin,
                 struct error *error)
{
    if (confirmation->result == RESLOT__CONFIRMATION__RESULT__CLAIMED) {
        take_claim(change, *move, confirmation->device_id);
        return true;
    }
    int32_t cell = move->to;
    if (confirmation->actual_cell[0] != '\0') {
        cell = zone_find_cell(change->zone, confirmation->actual_cell, error);
        if (cell == RESLOT_NO_CELL) {
            return false;
        }
    }
    if (confirmation->result == RESLOT__CONFIRMATION__RESULT__DONE) {
        return take_done(change, move, cell, origin, error);
    }
    take_exception(change, move, confirmation->result, cell, origin->timestamp_ms);
    return true;
}

/* Only a scanner that has lost the move's confirmation claims a finished move, and it waits for an
 * answer. An announcement would have to say that the move is cancelled, without its cells. */
static void echo_done(struct change *change, const Reslot__Confirmation *claim)
{
    Reslot__Confirmation done = RESLOT__CONFIRMATION__INIT;
    done.move_id = claim->move_id;
    done.zone = claim->zone;
    done.result = RESLOT__CONFIRMATION__RESULT__DONE;
    done.echo = true;
    change_send(change, RESLOT__TOPIC__TOPIC_CONFIRMATIONS, &done.base);
}

static bool check_and_take(struct change *change, const Reslot__Confirmation *confirmation,
                           const Reslot__Envelope *origin, struct error *error)
{
    const struct zone *zone = change->zone;
    bool is_done = confirmation->result == RESLOT__CONFIRMATION__RESULT__DONE;
    uint64_t number = message_move_number(change->arena, zone, confirmation->move_id);
    const Stored__Move *move = zone_move(zone, number);
    if (move == NULL && confirmation->result == RESLOT__CONFIRMATION__RESULT__CLAIMED &&
        (number != 0 || message_is_of_earlier_shelf(zone, confirmation->move_id))) {
        echo_done(change, confirmation);
    }
    if (number == 0 || (move != NULL && move->revision == 0)) {
        return error_set(error,
                         "zone \"%s\" has published no move \"%s\" since its shelf was loaded",
                         zone->name, confirmation->move_id);
    }
    if (move == NULL && is_done && number <= zone->head.forgotten_number) {
        return error_set(error,
                         "move \"%s\" is too old to tell whether it was done or cancelled; count "
                         "its cells",
                         confirmation->move_id);
    }
    if (move == NULL) {
        return true; /* it is done already */
    }
    if (take(change, move, confirmation, origin, error)) {
        return true;
    }
    move_reopen(change, move, origin->timestamp_ms);
    return false;
}

void zone_confirm(struct change *change, const Reslot__Confirmation *confirmation,
                  const Reslot__Envelope *origin)
{
    keep_earliest(&change->first_confirmed_ms, origin->timestamp_ms);
    struct error error;
    change->report = (struct scanner_report){confirmation->device_id, origin->timestamp_ms};
    if (!check_and_take(change, confirmation, origin, &error)) {
        change_dead_letter(change, origin, NULL, error.message);
    }
}
