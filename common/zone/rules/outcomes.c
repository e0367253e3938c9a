#include "common/zone/rules/outcomes.h"

#include "common/report/plural.h"
#include "common/zone/history.h"
#include "common/zone/messages.h"

enum {
    MOST_SURPLUS_NAMED = 5, /* so that an outcome stays short */
};

static char *join(struct arena *arena, const char *first, const char *separator, const char *second)
{
    if (first[0] == '\0' || second[0] == '\0') {
        return (char *)(first[0] == '\0' ? second : first);
    }
    return arena_format(arena, "%s%s%s", first, separator, second);
}

static const char *describe_count(struct arena *arena, const Stored__Receipt *receipt)
{
    if (receipt->status == RESLOT__OUTCOME__STATUS__CANCELLED && receipt->boxes > 0) {
        return arena_format(arena, "cancelled with %u of %u %s put away", receipt->boxes_stored,
                            COUNTED(receipt->boxes, "box", "boxes"));
    }
    if (receipt->status == RESLOT__OUTCOME__STATUS__STORED &&
        receipt->boxes_stored < receipt->boxes) {
        return arena_format(arena, "%u of %u %s went missing",
                            receipt->boxes - receipt->boxes_stored,
                            COUNTED(receipt->boxes, "box", "boxes"));
    }
    return "";
}

/* "2 of Alder, box 007 of Birch" */
static const char *list_surplus(struct change *change, uint64_t receipt)
{
    struct {
        const Stored__PutAway *box;
        int32_t count;
    } named[MOST_SURPLUS_NAMED + 1] = {0};
    for (struct record **each = lookup_all(change->arena, change->zone, BY_RECEIPT, receipt);
         *each != NULL; each++) {
        const Stored__PutAway *box = record_put_away(*each);
        if (box == NULL || !box->surplus) {
            continue;
        }
        int at = 0;
        while (at < MOST_SURPLUS_NAMED && named[at].count > 0 &&
               (named[at].box->brand != box->brand || named[at].box->box_id[0] != '\0' ||
                box->box_id[0] != '\0')) {
            at++;
        }
        named[at].box = box;
        named[at].count++;
    }
    const char *list = "";
    for (int at = 0; at <= MOST_SURPLUS_NAMED && named[at].count > 0; at++) {
        const char *brand = shelf_brand_name(&change->zone->shelf, named[at].box->brand);
        const char *id = named[at].box->box_id;
        list = join(
            change->arena, list, ", ",
            at == MOST_SURPLUS_NAMED ? arena_format(change->arena, "and %d more", named[at].count)
            : id[0] != '\0'          ? arena_format(change->arena, "box %s of %s", id, brand)
                            : arena_format(change->arena, "%d of %s", named[at].count, brand));
    }
    return list;
}

static char *make_reason(struct change *change, const Stored__Receipt *receipt, const char *cause)
{
    struct arena *arena = change->arena;
    if (receipt->replaced_by[0] != '\0') {
        return arena_format(arena, "replaced by receipt \"%s\", which counts what was put away",
                            receipt->replaced_by);
    }
    char *reason = join(arena, cause, "; ", describe_count(arena, receipt));
    if (receipt->boxes_surplus > 0) {
        reason = join(
            arena, reason, "; ",
            arena_format(
                arena,
                "a surplus of %u %s was put away before the correction, and stays on the shelf: %s",
                COUNTED(receipt->boxes_surplus, "box", "boxes"),
                list_surplus(change, receipt->number)));
    }
    if (receipt->unknown_id[0] != '\0') {
        reason =
            join(arena, reason, "; ",
                 arena_format(
                     arena,
                     "the zone knows no receipt \"%s\", so no box of that counts towards this one",
                     receipt->unknown_id));
    }
    return reason;
}

/* WAITING concerns no move, so the planner need not wake the executor for it. */
static void send_outcome(struct change *change, const Reslot__Outcome *outcome)
{
    bool waits = outcome->status == RESLOT__OUTCOME__STATUS__WAITING;
    (waits ? change_send : change_send_by_executor)(change, RESLOT__TOPIC__TOPIC_OUTCOMES,
                                                    &outcome->base);
    change_note(change, false, outcome->receipt_id, "%s",
                join(change->arena, message_status_name(outcome->status), ": ", outcome->reason));
}

void outcome_report(struct change *change, Stored__Receipt receipt, Reslot__Outcome__Status status,
                    const char *cause)
{
    receipt.status = (int32_t)status;
    receipt.revision++;
    if (status == RESLOT__OUTCOME__STATUS__PLANNED) {
        receipt.plan = change->zone->head.plans;
    }
    receipt.reason = make_reason(change, &receipt, cause);
    zone_put(change->zone, receipt.number, &receipt.base);
    Reslot__Outcome outcome = message_of_receipt(change->arena, change->zone, &receipt);
    send_outcome(change, &outcome);
    Reslot__History__Entry *entry =
        history_add(change, HISTORY(OUTCOME), NO_BOX, RESLOT_NO_CELL, RESLOT_NO_CELL);
    entry->receipt_id = arena_copy_text(change->arena, receipt.receipt_id);
    entry->detail = join(change->arena, message_status_name(status), ": ", receipt.reason);
}

void outcome_repeat(struct change *change, Stored__Receipt receipt, const char *remark)
{
    if (remark[0] != '\0') {
        receipt.revision++;
        zone_put(change->zone, receipt.number, &receipt.base);
    }
    Reslot__Outcome outcome = message_of_receipt(change->arena, change->zone, &receipt);
    outcome.reason = join(change->arena, outcome.reason, "; ", remark);
    send_outcome(change, &outcome);
}
