/* What follows from any change, whoever made it. */
#include "common/zone/rules/settle.h"

#include "common/base/limits.h"
#include "common/zone/history.h"
#include "common/zone/rules/deferred.h"
#include "common/zone/rules/done.h"
#include "common/zone/rules/finished.h"
#include "common/zone/rules/outcomes.h"
#include "common/zone/rules/picks.h"
#include "common/zone/state.h"

enum {
    MOST_OPENED = 5000,
};

static enum verdict attempt(struct change *change, const Stored__Deferred *deferred,
                            struct error *error)
{
    if (deferred->move == 0) {
        struct pick pick = {deferred->pick_id, deferred->digest, deferred->cell, deferred->box_id,
                            deferred->sent_ms};
        return pick_take(change, pick, error);
    }
    const Stored__Move *move = zone_move(change->zone, deferred->move);
    change->report = (struct scanner_report){deferred->device_id, deferred->sent_ms};
    return move == NULL ? VERDICT_APPLIED
                        : done_apply(change, move, deferred->cell, deferred->sent_ms, error);
}

static void release(struct change *change, const Stored__Deferred *deferred, enum verdict verdict,
                    const struct error *error)
{
    if (verdict != VERDICT_APPLIED) {
        deferred_refuse(change, deferred, error->message);
        return;
    }
    zone_remove(change->zone, deferred->number);
    if (change->zone->unplanned_boxes > 0) {
        plan_at_once(change->zone);
    }
}

/* Applying one may explain another, so it goes on until a pass applies none. */
void settle_retry_deferred(struct change *change)
{
    struct zone *zone = change->zone;
    for (int32_t before = INT32_MAX; zone->deferred.count > 0 && zone->deferred.count < before;) {
        before = zone->deferred.count;
        for (struct record **each = zone_list(change->arena, &zone->deferred); *each != NULL;
             each++) {
            /* An earlier one may have refused it. */
            const Stored__Deferred *deferred = record_deferred(*each);
            struct error error;
            enum verdict verdict =
                deferred == NULL ? VERDICT_EARLY : attempt(change, deferred, &error);
            if (verdict != VERDICT_EARLY) {
                release(change, deferred, verdict, &error);
            }
        }
    }
}

void settle_expire_deferred(struct change *change, const Stored__Deferred *deferred)
{
    Stored__Deferred again = *deferred;
    if (zone_open_move(change->zone, deferred->cell) != NULL && deferred->move == 0) {
        again.since_ms = change->now_ms;
        zone_put(change->zone, again.number, &again.base);
        return;
    }
    /* No box came, so a pick may be of one that went missing there, whenever it was sent. */
    again.sent_ms = deferred->move == 0 ? 0 : deferred->sent_ms;
    struct error error;
    release(change, deferred, attempt(change, &again, &error), &error);
}

static void announce_recalled_moves(struct change *change)
{
    const struct undo_log *undo = &change->zone->undo;
    for (size_t i = 0; i < undo->record_count; i++) {
        const Stored__Move *move = record_move(undo->records[i]);
        if (undo->records[i]->is_recalled && move != NULL) {
            move_announce(change, *move);
        }
        undo->records[i]->is_recalled = false;
    }
}

/* A commit's messages are stored, journalled and published in one piece, during which other zones
 * wait. So a very large plan opens over several commits, which the executor goes on with. */
static void open_ready_moves(struct change *change)
{
    struct zone *zone = change->zone;
    size_t most = zone->ready.count < MOST_OPENED ? (size_t)zone->ready.count : MOST_OPENED;
    struct record **chosen = arena_alloc(change->arena, most, sizeof *chosen);
    size_t count = 0;
    struct record *each = zone->ready.first;
    for (; each != NULL && count < most; each = each->next) {
        const Stored__Move *move = record_move(each);
        if (!move_awaits_lift(zone, move) && !deferred_has_cell(zone, move->from) &&
            !deferred_has_cell(zone, move->to)) {
            chosen[count++] = each;
        }
    }
    zone->head.has_more_to_open = each != NULL;
    records_sort(change->arena, chosen, count);
    for (size_t i = 0; i < count; i++) {
        Stored__Move move = *record_move(chosen[i]);
        move.state = STORED__STATE__OPEN;
        move.since_ms = change->now_ms;
        keep_earliest(&zone->head.first_announced_ms, change->now_ms);
        move_announce(change, move);
    }
}

/* A receipt is in the undo log whenever one of its moves is. */
static void finish_receipts(struct change *change)
{
    const struct undo_log *undo = &change->zone->undo;
    for (size_t i = 0; i < undo->record_count; i++) {
        const struct record *record = undo->records[i];
        const Stored__Receipt *receipt = record_receipt(record);
        if (receipt != NULL && !receipt_is_finished(receipt) && record->moves == 0) {
            outcome_report(change, *receipt, RESLOT__OUTCOME__STATUS__STORED, "");
            receipt = record_receipt(record);
        }
        if (receipt != NULL && receipt_is_finished(receipt) && record->lost_boxes == 0) {
            finished_file(change, receipt);
        }
    }
}

/* The first of the list is the one that has been left alone for longest. */
static void bound_cancelled_moves(struct zone *zone)
{
    while (zone->cancelled.count > LIMIT_ZONE_CANCELLED) {
        move_forget(zone, zone->cancelled.first->number);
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
    if (change->actor == ACTOR_EXECUTOR && zone->head.plan_due_ms != zone->undo.head.plan_due_ms) {
        Reslot__Event call = RESLOT__EVENT__INIT;
        call.zone = zone->name;
        change_send(change, RESLOT__TOPIC__TOPIC_EVENTS, &call.base);
    }
}

/* The order matters: a deferred input may free a cell for a ready move, and forgetting a cancelled
 * move may leave a finished receipt with nothing to wait for. */
void change_settle(struct change *change)
{
    announce_recalled_moves(change);
    settle_retry_deferred(change);
    open_ready_moves(change);
    bound_cancelled_moves(change->zone);
    finish_receipts(change);
    clear_idle_timers(change->zone);
    state_publish(change);
    wake_the_other_service(change);
    history_publish(change, change->zone->head.generation, change->zone->head.version);
}
