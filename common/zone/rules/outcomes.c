#include "common/zone/rules/outcomes.h"

#include "common/report/plural.h"
#include "common/zone/messages.h"

void outcome_report(struct change *change, Stored__Receipt receipt, Reslot__Outcome__Status status,
                    const char *reason)
{
    struct zone *zone = change->zone;
    receipt.status = (int32_t)status;
    receipt.revision++;
    Reslot__Outcome outcome = RESLOT__OUTCOME__INIT;
    outcome.receipt_id = receipt.receipt_id;
    outcome.zone = zone->name;
    outcome.status = status;
    outcome.reason = (char *)reason;
    outcome.boxes = receipt.boxes;
    outcome.boxes_stored = receipt.boxes_stored;
    outcome.revision = receipt.revision;
    if (status == RESLOT__OUTCOME__STATUS__PLANNED) {
        outcome.plan_id = message_plan_id(change->arena, zone, zone->head.plans);
    }
    bool waits = status == RESLOT__OUTCOME__STATUS__WAITING;
    const struct record *record = zone_record(zone, receipt.number);
    bool goes_on = !receipt_is_finished(&receipt) || (record != NULL && record->lost_boxes > 0);
    zone_put(zone, receipt.number, goes_on ? &receipt.base : NULL);

    (waits ? change_send : change_send_by_executor)(change, RESLOT__TOPIC__TOPIC_OUTCOMES,
                                                    &outcome.base);
    change_note(change, false, receipt.receipt_id, "%s%s%s", message_status_name(status),
                reason[0] == '\0' ? "" : ": ", reason);
}

void outcome_finish(struct change *change, Stored__Receipt receipt, Reslot__Outcome__Status status)
{
    const char *reason = "";
    if (status == RESLOT__OUTCOME__STATUS__CANCELLED) {
        reason = arena_format(change->arena, "cancelled with %u of %u %s put away",
                              receipt.boxes_stored, COUNTED(receipt.boxes, "box", "boxes"));
    } else if (receipt.boxes_stored < receipt.boxes) {
        reason = arena_format(change->arena, "%u of %u %s went missing",
                              receipt.boxes - receipt.boxes_stored,
                              COUNTED(receipt.boxes, "box", "boxes"));
    }
    outcome_report(change, receipt, status, reason);
}

void outcome_count_box(struct change *change, const Stored__Move *move)
{
    const Stored__Receipt *before = zone_receipt(change->zone, move->receipt);
    if (before == NULL || move->action != RESLOT_PUTAWAY) {
        return;
    }
    Stored__Receipt after = *before;
    after.boxes_stored++;
    if (receipt_is_finished(&after)) {
        outcome_finish(change, after, (Reslot__Outcome__Status)after.status);
    } else {
        zone_put(change->zone, after.number, &after.base);
    }
}
