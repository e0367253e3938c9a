/* What time alone does to a zone. The head has the earliest time of each kind, so the records are
 * only searched when one may be due. */
#include "common/zone/operations.h"

#include "common/zone/rules/moves.h"
#include "common/zone/rules/settle.h"
#include "common/zone/state.h"

static int64_t end_of(int64_t since_ms, int64_t span_ms)
{
    return since_ms == 0 ? 0 : since_ms + span_ms;
}

static bool has_ended(const struct change *change, int64_t since_ms, int64_t span_ms)
{
    return since_ms != 0 && since_ms + span_ms <= change->now_ms;
}

int64_t zone_expiry_ms(const struct zone_timeouts *timeouts, const Stored__Head *head,
                       bool has_backlog)
{
    int64_t due_ms = head->has_more_to_open ? 1 : state_due_ms(head);
    if (has_backlog) {
        return due_ms;
    }
    keep_earliest(&due_ms, end_of(head->first_announced_ms, timeouts->overdue_ms));
    keep_earliest(&due_ms, end_of(head->first_claimed_ms, timeouts->claim_ms));
    keep_earliest(&due_ms, end_of(head->first_deferred_ms, timeouts->hold_ms));
    keep_earliest(&due_ms, end_of(head->first_cancelled_ms, timeouts->keep_cancelled_ms));
    return due_ms;
}

static void announce_again(struct change *change, const struct zone_timeouts *timeouts)
{
    struct zone *zone = change->zone;
    int32_t overdue_before = zone->overdue_moves;
    zone->head.first_announced_ms = zone->head.first_claimed_ms = 0;
    for (struct record **open = zone_list(change->arena, &zone->open); *open != NULL; open++) {
        Stored__Move move = *record_move(*open);
        bool lapses = has_ended(change, move.claimed_ms, timeouts->claim_ms);
        bool is_overdue = has_ended(change, move.since_ms, timeouts->overdue_ms);
        if (lapses) {
            move.assignee = "";
            move.claimed_ms = 0;
        }
        if (is_overdue) {
            move.overdue = true;
            move.since_ms = change->now_ms;
        }
        if (lapses || is_overdue) {
            move_announce(change, move);
        }
        keep_earliest(&zone->head.first_announced_ms, move.since_ms);
        keep_earliest(&zone->head.first_claimed_ms, move.claimed_ms);
    }
    if (zone->overdue_moves > overdue_before) {
        change_note(change, true, NULL, "overdue moves: %d", zone->overdue_moves);
    }
}

static void expire_deferred(struct change *change, int64_t hold_ms)
{
    struct zone *zone = change->zone;
    settle_retry_deferred(change);
    for (struct record **each = zone_list(change->arena, &zone->deferred); *each != NULL; each++) {
        const Stored__Deferred *deferred = record_deferred(*each);
        if (deferred != NULL && has_ended(change, deferred->since_ms, hold_ms)) {
            settle_expire_deferred(change, deferred);
        }
    }
    zone->head.first_deferred_ms = 0;
    for (const struct record *each = zone->deferred.first; each != NULL; each = each->next) {
        keep_earliest(&zone->head.first_deferred_ms, record_deferred(each)->since_ms);
    }
}

static void forget_cancelled(struct change *change, int64_t keep_ms)
{
    struct zone *zone = change->zone;
    zone->head.first_cancelled_ms = 0;
    for (struct record **each = zone_list(change->arena, &zone->cancelled); *each != NULL; each++) {
        const Stored__Move *move = record_move(*each);
        if (has_ended(change, move->since_ms, keep_ms)) {
            move_forget(zone, move->number);
        } else {
            keep_earliest(&zone->head.first_cancelled_ms, move->since_ms);
        }
    }
}

void zone_expire(struct change *change, const struct zone_timeouts *timeouts)
{
    const Stored__Head *head = &change->zone->head;
    if (change->has_backlog) {
        return;
    }
    if (has_ended(change, head->first_deferred_ms, timeouts->hold_ms)) {
        expire_deferred(change, timeouts->hold_ms);
    }
    if (has_ended(change, head->first_announced_ms, timeouts->overdue_ms) ||
        has_ended(change, head->first_claimed_ms, timeouts->claim_ms)) {
        announce_again(change, timeouts);
    }
    if (has_ended(change, head->first_cancelled_ms, timeouts->keep_cancelled_ms)) {
        forget_cancelled(change, timeouts->keep_cancelled_ms);
    }
}
