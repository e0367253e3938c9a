#include "services/executor/timers.h"

#include "common/zone/deferred.h"
#include "common/zone/settle.h"

static int64_t end_of(int64_t since_ms, int64_t span_ms)
{
    return since_ms == 0 ? 0 : since_ms + span_ms;
}

static bool has_ended(const struct change *change, int64_t since_ms, int64_t span_ms)
{
    return since_ms != 0 && since_ms + span_ms <= change->now_ms;
}

int64_t timers_due_ms(const struct executor_settings *settings, const Stored__Head *head)
{
    int64_t due_ms = 0;
    keep_earliest(&due_ms, end_of(head->first_announced_ms, settings->overdue_ms));
    keep_earliest(&due_ms, end_of(head->first_claimed_ms, settings->claim_ms));
    keep_earliest(&due_ms, end_of(head->first_deferred_ms, settings->hold_ms));
    keep_earliest(&due_ms, end_of(head->first_cancelled_ms, settings->keep_cancelled_ms));
    return due_ms;
}

static void announce_again(struct change *change, const struct executor_settings *settings)
{
    struct zone *zone = change->zone;
    int32_t overdue_before = zone->overdue_moves;
    zone->head.first_announced_ms = zone->head.first_claimed_ms = 0;
    for (struct record **open = zone_list(change->arena, &zone->open); *open != NULL; open++) {
        Stored__Move move = *record_move(*open);
        bool lapses = has_ended(change, move.claimed_ms, settings->claim_ms);
        bool is_overdue = has_ended(change, move.since_ms, settings->overdue_ms);
        if (lapses) {
            move.assignee = "";
            move.claimed_ms = 0;
        }
        if (is_overdue) {
            move.overdue = true;
            move.since_ms = change->now_ms;
        }
        if (lapses || is_overdue) {
            change_announce(change, move);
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
    deferred_retry(change);
    for (struct record **each = zone_list(change->arena, &zone->deferred); *each != NULL; each++) {
        const Stored__Deferred *deferred = record_deferred(*each);
        if (deferred != NULL && has_ended(change, deferred->since_ms, hold_ms)) {
            deferred_expire(change, deferred);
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
            settle_forget_cancelled(zone, move->number);
        } else {
            keep_earliest(&zone->head.first_cancelled_ms, move->since_ms);
        }
    }
}

void timers_run(struct change *change, const struct executor_settings *settings)
{
    const Stored__Head *head = &change->zone->head;
    if (has_ended(change, head->first_deferred_ms, settings->hold_ms)) {
        expire_deferred(change, settings->hold_ms);
    }
    if (has_ended(change, head->first_announced_ms, settings->overdue_ms) ||
        has_ended(change, head->first_claimed_ms, settings->claim_ms)) {
        announce_again(change, settings);
    }
    if (has_ended(change, head->first_cancelled_ms, settings->keep_cancelled_ms)) {
        forget_cancelled(change, settings->keep_cancelled_ms);
    }
}
