/* A receipt's boxes enter a zone, as moves without a cell yet, or are withdrawn from it. */
#include "common/zone/operations.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/hash.h"
#include "common/base/limits.h"
#include "common/base/random.h"
#include "common/text/brands.h"
#include "common/text/text.h"
#include "common/zone/messages.h"
#include "common/zone/rules/outcomes.h"

static uint64_t digest_of_box(uint64_t brand_hash, const char *box_id)
{
    return random_next(&(struct random){hash_bytes(brand_hash, box_id, strlen(box_id))});
}

/* Of its boxes, whatever their order and the spelling of their brands. It is stored, and never 0.
 */
static uint64_t digest_of(const Reslot__Receipt *receipt)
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

static const Stored__Receipt *find_unfinished(const struct zone *zone, const char *receipt_id)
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
    const Stored__Move *move = zone_find_incoming(zone, box_id);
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

static void add_boxes(struct change *change, const Reslot__Receipt *receipt, uint64_t digest)
{
    struct zone *zone = change->zone;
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
}

bool zone_accept(struct change *change, const Reslot__Receipt *receipt,
                 const Reslot__Envelope *origin)
{
    const char *id = receipt->receipt_id;
    const char *key = idempotency_key(change->arena, KEY_OF_RECEIPT, id);
    const Stored__Receipt *unfinished = find_unfinished(change->zone, id); /* may outlast its key */
    uint64_t known =
        unfinished != NULL ? unfinished->digest : idempotency_get(&change->keys, key).digest;
    uint64_t digest = digest_of(receipt);
    if (known == digest || change_has_refused(change, origin)) {
        return false;
    }
    struct error error;
    if (known != 0) {
        error_set(&error, "receipt id \"%s\" was already used in this zone, with other content",
                  id);
    } else if (check(change->zone, receipt, &error)) {
        add_boxes(change, receipt, digest);
        idempotency_set(change->arena, &change->keys, key, digest);
        return true;
    } else {
        Reslot__Outcome outcome = message_rejection(change->zone->name, id, error.message);
        change_send(change, RESLOT__TOPIC__TOPIC_OUTCOMES, &outcome.base);
    }
    change_refuse(change, origin, id, error.message);
    return false;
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
            move_withdraw(change, move, FATE_LOST);
        } else if (move_fate(move) != FATE_PICKED) {
            /* What replaced it is withdrawn, so a late DONE is all that would tell of its box. */
            move_set_fate(change->zone, *move, FATE_LOST);
        }
    }
    return any_planned;
}

bool zone_cancel(struct change *change, const Reslot__Receipt *cancel,
                 const Reslot__Envelope *origin)
{
    struct arena *arena = change->arena;
    const char *id = cancel->receipt_id;
    const char *key = idempotency_key(arena, KEY_OF_CANCEL, id);
    if (idempotency_get(&change->keys, key).digest != 0 || change_has_refused(change, origin)) {
        return false;
    }
    const Stored__Receipt *receipt = find_unfinished(change->zone, id);
    if (receipt == NULL) {
        bool was_seen =
            idempotency_get(&change->keys, idempotency_key(arena, KEY_OF_RECEIPT, id)).digest != 0;
        change_refuse(
            change, origin, id,
            arena_format(arena, "receipt \"%s\" cannot be cancelled: %s", id,
                         was_seen ? "it is already finished" : "the zone has not had it"));
        return false;
    }
    if (withdraw_boxes(change, receipt->number)) {
        moves_repair(change);
    }
    outcome_finish(change, *receipt, RESLOT__OUTCOME__STATUS__CANCELLED);
    idempotency_set(arena, &change->keys, key, 1);
    return true;
}
