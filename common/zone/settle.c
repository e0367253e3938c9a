#include "common/zone/settle.h"

#include "common/base/limits.h"
#include "common/zone/deferred.h"
#include "common/zone/moves.h"

static void open_ready_moves(struct change *change)
{
    struct zone *zone = change->zone;
    for (struct record **ready = zone_list(change->arena, &zone->ready); *ready != NULL; ready++) {
        Stored__Move move = *record_move(*ready);
        if (!move_awaits_lift(zone, &move) && !deferred_has_cell(zone, move.from) &&
            !deferred_has_cell(zone, move.to)) {
            move.state = STORED__STATE__OPEN;
            move.since_ms = change->now_ms;
            keep_earliest(&zone->head.first_announced_ms, change->now_ms);
            change_announce(change, move);
        }
    }
}

/* A receipt is in the journal whenever one of its moves is. */
static void finish_receipts(struct change *change)
{
    const struct journal *journal = &change->zone->journal;
    for (size_t i = 0; i < journal->record_count; i++) {
        const Stored__Receipt *receipt = record_receipt(journal->records[i]);
        if (receipt == NULL) {
            continue;
        }
        if (!receipt_is_finished(receipt) && journal->records[i]->moves == 0) {
            change_finish(change, *receipt, RESLOT__OUTCOME__STATUS__STORED);
        } else if (receipt_is_finished(receipt) && journal->records[i]->lost_boxes == 0) {
            zone_remove(change->zone, receipt->number);
        }
    }
}

void settle_forget_cancelled(struct zone *zone, uint64_t number)
{
    zone_remove(zone, number);
    if (number > zone->head.forgotten_number) {
        zone->head.forgotten_number = number;
    }
}

static void bound_cancelled_moves(struct change *change)
{
    struct zone *zone = change->zone;
    if (zone->cancelled.count > LIMIT_ZONE_CANCELLED) {
        struct record **oldest = zone_list(change->arena, &zone->cancelled);
        while (zone->cancelled.count > LIMIT_ZONE_CANCELLED) {
            settle_forget_cancelled(zone, (*oldest++)->number);
        }
    }
}

static void clear_idle_timers(struct zone *zone)
{
    if (zone->open.count == 0) {
        zone->head.first_announced_ms = zone->head.first_claimed_ms = 0;
    }
    if (zone->deferred.count == 0) {
        zone->head.first_deferred_ms = 0;
    }
    if (zone->cancelled.count == 0) {
        zone->head.first_cancelled_ms = 0;
    }
}

/* An operator's change is found by the services' rounds of their zones. */
static void wake_the_other_service(struct change *change)
{
    const struct zone *zone = change->zone;
    if (change->actor == ACTOR_PLANNER && change->plan == NULL &&
        change->outboxes[ACTOR_EXECUTOR].count > 0) {
        Reslot__Plan call = RESLOT__PLAN__INIT;
        call.zone = zone->name;
        change_send(change, RESLOT__TOPIC__TOPIC_PLANS, &call.base);
    }
    if (change->actor == ACTOR_EXECUTOR &&
        zone->head.plan_due_ms != zone->journal.head.plan_due_ms) {
        Reslot__Event call = RESLOT__EVENT__INIT;
        call.zone = zone->name;
        change_send(change, RESLOT__TOPIC__TOPIC_EVENTS, &call.base);
    }
}

void change_settle(struct change *change)
{
    deferred_retry(change);
    open_ready_moves(change);
    bound_cancelled_moves(change);
    finish_receipts(change);
    clear_idle_timers(change->zone);
    wake_the_other_service(change);
}
