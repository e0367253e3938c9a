#include "services/planner/receipts.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/hash.h"
#include "common/base/limits.h"
#include "common/base/random.h"
#include "common/text/brands.h"
#include "common/text/text.h"
#include "common/zone/moves.h"

static uint64_t digest_of_box(uint64_t brand_hash, const char *box_id)
{
    return random_next(&(struct random){hash_bytes(brand_hash, box_id, strlen(box_id))});
}

uint64_t receipts_digest(const Reslot__Receipt *receipt)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < receipt->n_lines; i++) {
        const Reslot__Receipt__Line *line = receipt->lines[i];
        char *key = text_key(line->brand);
        uint64_t brand_hash = hash_bytes(HASH_START, key, strlen(key) + 1);
        free(key);
        sum += ((uint64_t)line->boxes - line->n_box_ids) * digest_of_box(brand_hash, "");
        for (size_t j = 0; j < line->n_box_ids; j++) {
            sum += digest_of_box(brand_hash, line->box_ids[j]);
        }
    }
    return sum == 0 ? 1 : sum;
}

const Stored__Receipt *receipts_find(const struct zone *zone, const char *receipt_id)
{
    int64_t number = ids_place(&zone->receipt_ids, receipt_id);
    return number == IDS_NO_PLACE ? NULL : zone_receipt(zone, (uint64_t)number);
}

static bool check_box_id(const struct zone *zone, const char *box_id, struct error *error)
{
    if (!ids_contain(&zone->box_ids, box_id)) {
        return true;
    }
    int64_t cell = ids_place(&zone->box_ids, box_id);
    if (cell != IDS_NO_PLACE) {
        return error_set(error, "box \"%s\" is already in cell \"%s\"", box_id,
                         shelf_label(&zone->shelf, (int32_t)cell));
    }
    const Stored__Move *move = moves_find_incoming(zone, box_id);
    if (move->action == RESLOT_PUTAWAY) {
        return error_set(error, "box \"%s\" already came with receipt \"%s\"", box_id,
                         move->receipt_id);
    }
    return error_set(error, "box \"%s\" is already in the zone, on the cart", box_id);
}

static bool check(const struct zone *zone, const Reslot__Receipt *receipt, struct error *error)
{
    int32_t moves =
        zone->unplanned_boxes + zone->queued.count + zone->ready.count + zone->open.count;
    int32_t brands = zone->shelf.brands.keys.count;
    for (size_t i = 0; i < receipt->n_lines; i++) {
        const Reslot__Receipt__Line *line = receipt->lines[i];
        moves += line->boxes;
        brands += brands_find(&zone->shelf.brands, line->brand) == NAMES_ABSENT;
        for (size_t j = 0; j < line->n_box_ids; j++) {
            if (!check_box_id(zone, line->box_ids[j], error)) {
                return false;
            }
        }
    }
    if (zone->receipts.count >= LIMIT_ZONE_RECEIPTS) {
        return error_set(error, "the zone already has %d unfinished receipts, which is the limit",
                         LIMIT_ZONE_RECEIPTS);
    }
    if (moves > LIMIT_ZONE_MOVES) {
        return error_set(error, "the zone would have %d moves to do; the limit is %d", moves,
                         LIMIT_ZONE_MOVES);
    }
    if (brands > LIMIT_ZONE_BRANDS) {
        return error_set(error, "the zone would know %d brands; the limit is %d", brands,
                         LIMIT_ZONE_BRANDS);
    }
    return true;
}

bool receipts_accept(struct change *change, const Reslot__Receipt *receipt, uint64_t digest,
                     struct error *error)
{
    struct zone *zone = change->zone;
    if (!check(zone, receipt, error)) {
        return false;
    }
    Stored__Receipt stored = STORED__RECEIPT__INIT;
    stored.number = ++zone->head.last_number;
    stored.receipt_id = receipt->receipt_id;
    stored.digest = digest;
    for (size_t i = 0; i < receipt->n_lines; i++) {
        const Reslot__Receipt__Line *line = receipt->lines[i];
        int32_t brand = brands_add(&zone->shelf.brands, line->brand);
        for (size_t j = 0; j < (size_t)line->boxes; j++) {
            struct box box = {brand, ++zone->head.last_serial,
                              j < line->n_box_ids ? line->box_ids[j] : ""};
            Stored__Move move = move_unplanned(RESLOT_PUTAWAY, box);
            move.number = ++zone->head.last_number;
            move.receipt = stored.number;
            move.receipt_id = receipt->receipt_id;
            zone_put(zone, move.number, &move.base);
            stored.boxes++;
        }
    }
    zone_put(zone, stored.number, &stored.base);
    return true;
}

/* Returns whether any of them had a cell. */
static bool withdraw_boxes(struct change *change, uint64_t receipt)
{
    bool any_planned = false;
    for (struct record *record = change->zone->records; record != NULL; record = record->hh.next) {
        const Stored__Move *move = record_move(record);
        if (move == NULL || move->receipt != receipt || move->action != RESLOT_PUTAWAY) {
            continue;
        }
        if (move_is_live(move)) {
            any_planned |= move->state != STORED__STATE__UNPLANNED;
            move_withdraw(change, move, true);
        } else if (!move->box_picked) {
            /* What replaced it is withdrawn, so a late DONE is all that would tell of its box. */
            Stored__Move lost = *move;
            lost.box_lost = true;
            zone_put(change->zone, lost.number, &lost.base);
        }
    }
    return any_planned;
}

bool receipts_cancel(struct change *change, const char *receipt_id, struct error *error)
{
    const Stored__Receipt *receipt = receipts_find(change->zone, receipt_id);
    if (receipt == NULL) {
        bool was_seen = idempotency_get(&change->keys,
                                        idempotency_key(change->arena, KEY_OF_RECEIPT, receipt_id))
                            .digest != 0;
        return error_set(error, "receipt \"%s\" cannot be cancelled: %s", receipt_id,
                         was_seen ? "it is already finished" : "the zone has not had it");
    }
    if (withdraw_boxes(change, receipt->number)) {
        moves_repair(change);
    }
    change_finish(change, *receipt, RESLOT__OUTCOME__STATUS__CANCELLED);
    return true;
}
