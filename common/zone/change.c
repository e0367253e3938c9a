#include "common/zone/change.h"

#include <stdarg.h>
#include <stdio.h>

#include "common/report/plural.h"
#include "common/zone/messages.h"

static struct envelopes *own_outbox(struct change *change)
{
    return &change->outboxes[change->actor == ACTOR_PLANNER ? ACTOR_PLANNER : ACTOR_EXECUTOR];
}

static void send_to(struct change *change, struct envelopes *outbox, Reslot__Topic topic,
                    const ProtobufCMessage *message)
{
    envelopes_append(
        change->arena, outbox,
        envelope_make(change->arena, topic, change->zone->name, message, WIRE_PROTOBUF));
}

void change_send(struct change *change, Reslot__Topic topic, const ProtobufCMessage *message)
{
    send_to(change, own_outbox(change), topic, message);
}

void change_note(struct change *change, bool warns, const char *receipt_id, const char *format, ...)
{
    struct error text;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text.message, sizeof text.message, format, arguments);
    va_end(arguments);
    bool has_receipt = receipt_id != NULL && receipt_id[0] != '\0';
    change->notes =
        arena_extend(change->arena, change->notes, change->note_count, sizeof *change->notes);
    change->notes[change->note_count++] =
        (struct note){warns, has_receipt ? arena_copy_text(change->arena, receipt_id) : NULL,
                      arena_copy_text(change->arena, text.message)};
}

void change_dead_letter(struct change *change, const Reslot__Envelope *origin,
                        const char *receipt_id, const char *cause)
{
    envelopes_append(
        change->arena, own_outbox(change),
        envelope_dead_letter(change->arena, change->prefix, origin, change->zone->name, cause));
    change->dead_letters++;
    change_note(change, true, receipt_id, "dead letter: %s", cause);
}

void change_refuse(struct change *change, const Reslot__Envelope *origin, const char *receipt_id,
                   const char *cause)
{
    idempotency_set(change->arena, &change->keys, idempotency_refusal_key(change->arena, origin),
                    1);
    change_dead_letter(change, origin, receipt_id, cause);
}

void change_announce(struct change *change, Stored__Move move)
{
    move.revision++;
    zone_put(change->zone, move.number, &move.base);
    Reslot__Move message = message_of_move(change->arena, change->zone, &move);
    send_to(change, &change->outboxes[ACTOR_EXECUTOR], RESLOT__TOPIC__TOPIC_MOVES, &message.base);
}

void change_report(struct change *change, Stored__Receipt receipt, Reslot__Outcome__Status status,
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

    /* One service publishes all that concerns the floor, so the ERP gets it in order. */
    send_to(change, waits ? own_outbox(change) : &change->outboxes[ACTOR_EXECUTOR],
            RESLOT__TOPIC__TOPIC_OUTCOMES, &outcome.base);
    change_note(change, false, receipt.receipt_id, "%s%s%s", message_status_name(status),
                reason[0] == '\0' ? "" : ": ", reason);
}

void change_finish(struct change *change, Stored__Receipt receipt, Reslot__Outcome__Status status)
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
    change_report(change, receipt, status, reason);
}

void change_count_stored(struct change *change, uint64_t receipt)
{
    const Stored__Receipt *before = zone_receipt(change->zone, receipt);
    if (before == NULL) {
        return;
    }
    Stored__Receipt after = *before;
    after.boxes_stored++;
    if (receipt_is_finished(&after)) {
        change_finish(change, after, (Reslot__Outcome__Status)after.status);
    } else {
        zone_put(change->zone, receipt, &after.base);
    }
}

void change_want_plan(struct change *change, int64_t due_ms)
{
    keep_earliest(&change->zone->head.plan_due_ms, due_ms);
}
