#include "common/zone/rules/replace.h"

#include <string.h>

#include "common/zone/rules/deferred.h"
#include "common/zone/rules/outcomes.h"
#include "common/zone/rules/put_away.h"

static void recall_relocations(struct change *change, enum lookup lookup, uint64_t key)
{
    for (struct record **each = lookup_all(change->arena, change->zone, lookup, key); *each != NULL;
         each++) {
        const Stored__Move *move = record_move(*each);
        if (move != NULL && move->state == STORED__STATE__OPEN && move->from != RESLOT_NO_CELL &&
            move->assignee[0] == '\0' && !deferred_has_move(change->zone, move->number)) {
            move_recall(change, move);
        }
    }
}

void replace_withdraw(struct change *change, uint64_t receipt)
{
    struct zone *zone = change->zone;
    bool had_moves = false;
    uint64_t last_plan = 0;
    for (struct record **each = lookup_all(change->arena, zone, BY_RECEIPT, receipt); *each != NULL;
         each++) {
        const Stored__Move *move = record_move(*each);
        had_moves |= move_is_live(move) && move->state != STORED__STATE__UNPLANNED;
        if (move == NULL || move->action != RESLOT_PUTAWAY) {
            continue;
        }
        if (move_is_live(move)) {
            last_plan = move->plan > last_plan ? move->plan : last_plan;
            move_withdraw(change, move, FATE_LOST);
        } else if (move_fate(move) == FATE_TRACKED) {
            /* What replaced it is withdrawn, so a late DONE is all that would tell of its box. */
            move_set_fate(zone, *move, FATE_LOST);
        }
    }
    /* A plan's relocations count as its newest receipt's, so those of an older one are found by
     * their plans: the one that first placed it, and the one that did last. */
    if (had_moves) {
        moves_replan(change);
        recall_relocations(change, BY_RECEIPT, receipt);
        recall_relocations(change, BY_PLAN, zone_receipt(zone, receipt)->plan);
        recall_relocations(change, BY_PLAN, last_plan);
    }
}

/* A box id that the heir lists again is the same box, so its moves must agree on the serial. */
static void hand_over_cancelled(struct change *change, Stored__Move cancelled, uint64_t heir)
{
    struct zone *zone = change->zone;
    const Stored__Move *again = put_away_find_pending(zone, heir, cancelled.box_id);
    enum fate fate = move_fate(&cancelled);
    if (again != NULL && move_is_lost(&cancelled)) {
        cancelled.serial = again->serial;
        fate = FATE_TRACKED;
    }
    cancelled.receipt = heir;
    move_set_fate(zone, cancelled, fate);
}

void replace_receipt(struct change *change, uint64_t old, uint64_t heir)
{
    struct zone *zone = change->zone;
    bool is_counted = put_away_is_complete(zone, zone_receipt(zone, old));
    replace_withdraw(change, old);
    put_away_hand_over(change, old, heir);
    for (struct record **each = lookup_all(change->arena, zone, BY_RECEIPT, old); *each != NULL;
         each++) {
        const Stored__Move *move = record_move(*each);
        if (move != NULL && move->action == RESLOT_PUTAWAY) {
            hand_over_cancelled(change, *move, heir);
        }
    }
    Stored__Receipt after = *zone_receipt(zone, heir);
    after.uncounted |= !is_counted;
    zone_put(zone, heir, &after.base);

    /* Its heir may have its id, if the ERP gave that to a later document. It then has no say. */
    Stored__Receipt replaced = *zone_receipt(zone, old);
    if (strcmp(replaced.receipt_id, after.receipt_id) != 0) {
        replaced.replaced_by = after.receipt_id;
        replaced.boxes_surplus = 0;
        outcome_report(change, replaced, RESLOT__OUTCOME__STATUS__CANCELLED, "");
    }
}
