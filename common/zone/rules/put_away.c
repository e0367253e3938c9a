#include "common/zone/rules/put_away.h"

#include <string.h>

#include "common/zone/history.h"
#include "common/zone/rules/outcomes.h"

static const Stored__Move *find_of_kind(const struct zone *zone, const Stored__PutAway *box,
                                        bool has_id)
{
    const struct record *found =
        lookup_any(zone, BY_KIND, key_of_kind(box->receipt, box->brand, has_id, BOX_WAITS));
    return record_move(
        found != NULL ? found
                      : lookup_any(zone, BY_KIND,
                                   key_of_kind(box->receipt, box->brand, has_id, BOX_IS_OFFERED)));
}

const Stored__Move *put_away_find_pending(const struct zone *zone, uint64_t receipt,
                                          const char *box_id)
{
    for (const struct record *each = lookup_any(zone, BY_ID, key_of_id(box_id)); each != NULL;
         each = lookup_next(each, BY_ID)) {
        const Stored__Move *move = record_move(each);
        if (move_is_live(move) && move->action == RESLOT_PUTAWAY && move->receipt == receipt &&
            strcmp(move->box_id, box_id) == 0) {
            return move;
        }
    }
    return NULL;
}

static const Stored__Move *find_place(const struct zone *zone, const Stored__PutAway *box)
{
    const Stored__Move *move = put_away_find_pending(zone, box->receipt, box->box_id);
    move = move != NULL ? move : find_of_kind(zone, box, false);
    return move != NULL || box->box_id[0] != '\0' ? move : find_of_kind(zone, box, true);
}

/* The correction says that a shelved box is of another brand, which may make it a stray. */
static void rebrand(struct change *change, const char *box_id, int32_t brand)
{
    struct zone *zone = change->zone;
    int64_t cell = ids_place(&zone->box_ids, box_id);
    if (cell != IDS_NO_PLACE) {
        struct box box = zone_box(zone, (int32_t)cell);
        box.brand = brand;
        moves_withdraw_box(change, box.serial);
        history_add(change, HISTORY(REBRANDED), box, RESLOT_NO_CELL, (int32_t)cell);
        zone_put_box(zone, (int32_t)cell, box);
        moves_replan(change);
    }
}

/* Returns the receipt as it stands afterwards, or NULL if the zone no longer has it. */
static const Stored__Receipt *count(struct change *change, Stored__PutAway box)
{
    struct zone *zone = change->zone;
    const struct record *record = zone_record(zone, box.receipt);
    if (record_receipt(record) == NULL) {
        return NULL;
    }
    Stored__Receipt receipt = *record_receipt(record);
    box.surplus = receipt.boxes_stored + (uint32_t)record->putaways >= receipt.boxes;
    const Stored__Move *place = box.surplus ? find_place(zone, &box) : NULL;
    if (place != NULL) {
        move_withdraw(change, place, FATE_LOST);
        moves_withdraw_box(change, place->serial); /* a later plan may have moved it on */
        if (place->brand != box.brand) {
            rebrand(change, box.box_id, place->brand);
        }
        box.brand = place->brand;
        box.surplus = false;
    }
    ++*(box.surplus ? &receipt.boxes_surplus : &receipt.boxes_stored);
    zone_put(zone, box.number, &box.base);
    zone_put(zone, receipt.number, &receipt.base);
    return record_receipt(record);
}

void put_away_count(struct change *change, const Stored__Move *move)
{
    if (move->action != RESLOT_PUTAWAY) {
        return;
    }
    Stored__PutAway box = STORED__PUT_AWAY__INIT;
    box.number = ++change->zone->head.last_number;
    box.receipt = move->receipt;
    box.brand = move->brand;
    box.box_id = move->box_id;
    const Stored__Receipt *receipt = count(change, box);
    if (receipt != NULL && receipt_is_finished(receipt)) {
        outcome_report(change, *receipt, (Reslot__Outcome__Status)receipt->status, "");
    }
}

/* Boxes with ids go first, so that none finds its own place taken. */
void put_away_hand_over(struct change *change, uint64_t from, uint64_t to)
{
    struct record **records = lookup_all(change->arena, change->zone, BY_RECEIPT, from);
    for (int with_ids = 1; with_ids >= 0; with_ids--) {
        for (struct record **each = records; *each != NULL; each++) {
            const Stored__PutAway *box = record_put_away(*each);
            if (box != NULL && (box->box_id[0] != '\0') == with_ids) {
                Stored__PutAway handed = *box;
                handed.receipt = to;
                count(change, handed);
            }
        }
    }
}

bool put_away_is_complete(const struct zone *zone, const Stored__Receipt *receipt)
{
    uint32_t known = 0;
    for (const struct record *each = lookup_any(zone, BY_RECEIPT, receipt->number); each != NULL;
         each = lookup_next(each, BY_RECEIPT)) {
        known += record_put_away(each) != NULL;
    }
    return !receipt->uncounted && known == receipt->boxes_stored + receipt->boxes_surplus;
}
