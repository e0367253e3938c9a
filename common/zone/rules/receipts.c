/* What a receipt's message does, given what the zone knows of its id.
 *
 *     Known of the id          A receipt                        A cancel
 *     nothing                  accepted, or REJECTED            CANCELLED before it came
 *     the same content         told again, once it is finished  CANCELLED
 *     other content            a dead letter; told how it stands  CANCELLED
 *     that it is cancelled     told so, and how to reopen it    told again
 *     an earlier document      as for nothing, and the earlier one is withdrawn
 *     a later document         told how that one stands
 *
 * Documents are told apart by `created`. */
#include "common/zone/operations.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/hash.h"
#include "common/base/limits.h"
#include "common/base/random.h"
#include "common/report/plural.h"
#include "common/text/brands.h"
#include "common/text/text.h"
#include "common/zone/messages.h"
#include "common/zone/rules/finished.h"
#include "common/zone/rules/outcomes.h"
#include "common/zone/rules/put_away.h"
#include "common/zone/rules/replace.h"

#define CANCELLED RESLOT__OUTCOME__STATUS__CANCELLED

enum {
    DIGEST_OF_NO_LINES = 1,
};

/* A message about a receipt, on its way in. */
struct receipt_input {
    struct change *change;
    const Reslot__Receipt *message;
    const Reslot__Envelope *origin; /* NULL if the receipt is for other zones only */
    uint64_t digest;
    uint64_t answered;
    Stored__Receipt known; /* under its id */
};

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
    return sum == 0 ? DIGEST_OF_NO_LINES : sum;
}

static struct receipt_input arrive(struct change *change, const Reslot__Receipt *message,
                                   const Reslot__Envelope *origin)
{
    return (struct receipt_input){
        change,
        message,
        origin,
        digest_of(message),
        origin == NULL ? 0 : key_of_id(idempotency_refusal_key(change->arena, origin)),
        finished_recall(change, message->receipt_id)};
}

/* Of a receipt that is finished, when nothing but its digest was kept. */
static bool is_bare(const Stored__Receipt *receipt)
{
    return receipt->digest != 0 && receipt->number == 0 && receipt->status == 0;
}

static bool has_other_lines(const struct receipt_input *arrival)
{
    return !arrival->message->cancelled && arrival->known.digest != DIGEST_OF_NO_LINES &&
           arrival->known.digest != arrival->digest;
}

static bool is_cancelled(const struct receipt_input *arrival)
{
    struct change *change = arrival->change;
    if (!is_bare(&arrival->known)) {
        return arrival->known.status == CANCELLED;
    }
    const char *key = idempotency_key(change->arena, KEY_OF_CANCEL, arrival->known.receipt_id);
    return idempotency_get(&change->keys, key).digest != 0;
}

/* Above 0 if the message is the first of its id or of a later document, and below if it is of an
 * earlier one. Where the known one has no date, only other lines after a cancel show a new one. */
static int compare_documents(const struct receipt_input *arrival)
{
    const Stored__Receipt *known = &arrival->known;
    if (known->digest == 0 || arrival->message->created[0] == '\0') {
        return known->digest == 0;
    }
    if (known->created[0] != '\0') {
        return strcmp(arrival->message->created, known->created);
    }
    return is_cancelled(arrival) && has_other_lines(arrival);
}

/* What the message replaces, with a digest of 0 if nothing is known of that. A deleted document may
 * have replaced it already, under the id that this one has now. */
static Stored__Receipt recall_replaced(const struct receipt_input *arrival)
{
    const Reslot__Receipt *message = arrival->message;
    if (message->replaces[0] == '\0') {
        return (Stored__Receipt)STORED__RECEIPT__INIT;
    }
    Stored__Receipt old = finished_recall(arrival->change, message->replaces);
    bool is_own_id =
        strcmp(old.replaced_by, message->receipt_id) == 0 && arrival->known.digest != 0;
    return is_own_id ? arrival->known : old;
}

/* Whether the box is one of the receipt's own, put away or not. */
static bool is_box_of(const struct zone *zone, uint64_t receipt, const char *box_id)
{
    for (const struct record *each = lookup_any(zone, BY_ID, key_of_id(box_id));
         each != NULL && receipt != 0; each = lookup_next(each, BY_ID)) {
        const Stored__PutAway *box = record_put_away(each);
        if (box != NULL && box->receipt == receipt && strcmp(box->box_id, box_id) == 0) {
            return true;
        }
    }
    return receipt != 0 && put_away_find_pending(zone, receipt, box_id) != NULL;
}

static bool check_box_id(const struct receipt_input *arrival, uint64_t old, const char *box_id,
                         struct error *error)
{
    const struct zone *zone = arrival->change->zone;
    if (!ids_contain(&zone->box_ids, box_id) || is_box_of(zone, old, box_id)) {
        return true;
    }
    int64_t cell = ids_place(&zone->box_ids, box_id);
    if (cell != IDS_NO_PLACE) {
        return error_set(error, "box \"%s\" is already in cell \"%s\"", box_id,
                         shelf_label(&zone->shelf, (int32_t)cell));
    }
    const Stored__Move *move = zone_find_incoming(zone, box_id);
    if (move->action != RESLOT_PUTAWAY || move->receipt == 0) {
        return error_set(error, "box \"%s\" is already in the zone, on the %s", box_id,
                         move->action == RESLOT_PUTAWAY ? "dock" : "cart");
    }
    return move->receipt == arrival->known.number ||
           error_set(error, "box \"%s\" already came with receipt \"%s\"", box_id,
                     move->receipt_id);
}

/* What the old receipt holds is given back, so it does not count against a limit. */
static bool check_limits(const struct zone *zone, const Stored__Receipt *old, int32_t boxes,
                         int32_t brands, struct error *error)
{
    const struct record *record = zone_record(zone, old->number);
    int32_t needed = boxes - (int32_t)(old->boxes_stored + old->boxes_surplus);
    int32_t moves = zone->unplanned_boxes + zone->queued.count + zone->ready.count +
                    zone->open.count + boxes - (record == NULL ? 0 : record->putaways);
    if (needed > shelf_cell_count(&zone->shelf)) {
        return error_set(error, "%d boxes to put away can never fit: the zone has %d %s", needed,
                         COUNTED(shelf_cell_count(&zone->shelf), "cell", "cells"));
    }
    if (zone->receipts.count - (record != NULL && !receipt_is_finished(old)) >=
        LIMIT_ZONE_RECEIPTS) {
        return error_set(error, "the zone already has %d unfinished receipts, which is the limit",
                         LIMIT_ZONE_RECEIPTS);
    }
    if (moves > LIMIT_ZONE_MOVES) {
        return error_set(error, "the zone would have %d moves to do; the limit is %d", moves,
                         LIMIT_ZONE_MOVES);
    }
    return brands <= LIMIT_ZONE_BRANDS ||
           error_set(error, "the zone would know %d brands; the limit is %d", brands,
                     LIMIT_ZONE_BRANDS);
}

static bool check_lines(const struct receipt_input *arrival, const Stored__Receipt *old,
                        struct error *error)
{
    const struct zone *zone = arrival->change->zone;
    int32_t boxes = 0;
    int32_t brands = zone->shelf.brands.keys.count;
    for (size_t i = 0; i < arrival->message->n_lines; i++) {
        const Reslot__Receipt__Line *line = arrival->message->lines[i];
        boxes += line->boxes;
        brands += brands_find(&zone->shelf.brands, line->brand) == NAMES_ABSENT;
        for (size_t j = 0; j < line->n_box_ids; j++) {
            if (!check_box_id(arrival, old->number, line->box_ids[j], error)) {
                return false;
            }
        }
    }
    return check_limits(zone, old, boxes, brands, error);
}

/* A rejected correction leaves the receipt before it standing, and one that corrects the rejected
 * one in turn would bring the same boxes again. So the standing one's id is kept under the
 * rejected one's. NULL forgets it. */
static void remember_standing(const struct receipt_input *arrival, const char *standing)
{
    struct change *change = arrival->change;
    const char *key = idempotency_key(change->arena, KEY_OF_REJECTED, arrival->message->receipt_id);
    struct idempotency_entry *entry =
        idempotency_set(change->arena, &change->keys, key, standing != NULL);
    if (standing != NULL) {
        entry->value = (ProtobufCBinaryData){strlen(standing),
                                             (uint8_t *)arena_copy_text(change->arena, standing)};
    }
}

/* What stands in place of the old receipt if that was a rejected correction; else NULL. */
static const char *recall_standing(struct change *change, const Stored__Receipt *old)
{
    const char *key = idempotency_key(change->arena, KEY_OF_REJECTED, old->receipt_id);
    ProtobufCBinaryData standing = idempotency_get(&change->keys, key).value;
    bool was_accepted = old->digest != 0 && old->digest != DIGEST_OF_NO_LINES;
    return standing.len == 0 || was_accepted
               ? NULL
               : arena_copy(change->arena, standing.data, standing.len);
}

/* Brings the old receipt into the zone, if anything is known of it. */
static bool check_replaced(struct change *change, Stored__Receipt *old, struct error *error)
{
    if (old->replaced_by[0] != '\0') {
        return error_set(error, "receipt \"%s\" was already replaced by \"%s\"; replace that one",
                         old->receipt_id, old->replaced_by);
    }
    const char *standing = recall_standing(change, old);
    if (standing != NULL) {
        return error_set(error,
                         "receipt \"%s\" was rejected, so \"%s\" still stands; replace that one",
                         old->receipt_id, standing);
    }
    if (old->digest != 0 && !is_bare(old)) {
        *old = finished_reopen(change, *old);
    }
    return old->digest == 0 || put_away_is_complete(change->zone, old) ||
           error_set(error,
                     "receipt \"%s\" cannot be replaced: an older release kept no record of the "
                     "boxes that it put away. "
                     "Cancel it if it is unfinished, and send the boxes that are still on the dock "
                     "as a new receipt, without replaces",
                     old->receipt_id);
}

/* A new record for the message's id. Its revisions go on from those of an earlier document. */
static Stored__Receipt begin_receipt(const struct receipt_input *arrival)
{
    Stored__Receipt receipt = STORED__RECEIPT__INIT;
    receipt.number = ++arrival->change->zone->head.last_number;
    receipt.receipt_id = arrival->message->receipt_id;
    receipt.created = arrival->message->created;
    receipt.revision = arrival->known.revision;
    receipt.digest = DIGEST_OF_NO_LINES;
    receipt.answered = arrival->answered;
    return receipt;
}

static void add_boxes(struct zone *zone, const Reslot__Receipt *message, Stored__Receipt *receipt)
{
    for (size_t i = 0; i < message->n_lines; i++) {
        const Reslot__Receipt__Line *line = message->lines[i];
        int32_t brand = brands_add(&zone->shelf.brands, line->brand);
        for (size_t j = 0; j < (size_t)line->boxes; j++) {
            struct box box = {brand, ++zone->head.last_serial,
                              j < line->n_box_ids ? line->box_ids[j] : ""};
            Stored__Move move = move_unplanned(RESLOT_PUTAWAY, box);
            move.number = ++zone->head.last_number;
            move.receipt = receipt->number;
            move.receipt_id = receipt->receipt_id;
            zone_put(zone, move.number, &move.base);
            receipt->boxes++;
        }
    }
}

/* The id is a later document's now. A late DONE of the earlier one still brings its box back, but
 * counts for no receipt. */
static void drop_earlier_document(const struct receipt_input *arrival, const Stored__Receipt *old)
{
    bool is_old = strcmp(old->receipt_id, arrival->message->receipt_id) == 0;
    uint64_t number = is_old ? old->number : arrival->known.number;
    if (number != 0) {
        replace_withdraw(arrival->change, number);
        finished_remove(arrival->change, number);
    }
}

/* The old receipt may have been overtaken, and must then find itself replaced when it comes. */
static void replace_unknown(const struct receipt_input *arrival, Stored__Receipt old)
{
    old.digest = DIGEST_OF_NO_LINES;
    old.status = CANCELLED;
    old.replaced_by = arrival->message->receipt_id;
    finished_reopen(arrival->change, old);
}

static void reject(const struct receipt_input *arrival, const char *cause)
{
    struct change *change = arrival->change;
    Reslot__Outcome outcome =
        message_rejection(change->zone->name, arrival->message->receipt_id, cause);
    if (arrival->known.revision > 0) { /* or the earlier document's outcome would hide this one */
        Stored__Receipt earlier =
            finished_reopen(change, finished_recall(change, outcome.receipt_id));
        outcome.revision = ++earlier.revision;
        zone_put(change->zone, earlier.number, &earlier.base);
    }
    change_send(change, RESLOT__TOPIC__TOPIC_OUTCOMES, &outcome.base);
    change_refuse(change, arrival->origin, outcome.receipt_id, cause);
}

static bool accept_new(const struct receipt_input *arrival)
{
    struct change *change = arrival->change;
    const Reslot__Receipt *message = arrival->message;
    Stored__Receipt old = recall_replaced(arrival);
    struct error error;
    if (!check_replaced(change, &old, &error) || !check_lines(arrival, &old, &error)) {
        const char *standing = recall_standing(change, &old);
        if (standing != NULL || old.digest != 0) {
            remember_standing(arrival, standing != NULL ? standing : message->replaces);
        }
        reject(arrival, error.message);
        return false;
    }
    Stored__Receipt receipt = begin_receipt(arrival);
    receipt.digest = arrival->digest;
    if (message->replaces[0] != '\0' && old.digest == 0) {
        receipt.unknown_id = message->replaces;
        replace_unknown(arrival, old);
    }
    add_boxes(change->zone, message, &receipt);
    zone_put(change->zone, receipt.number, &receipt.base);
    if (old.digest != 0) {
        replace_receipt(change, old.number, receipt.number);
    }
    drop_earlier_document(arrival, &old);
    const char *key = idempotency_key(change->arena, KEY_OF_RECEIPT, receipt.receipt_id);
    idempotency_set(change->arena, &change->keys, key, receipt.digest);
    return true;
}

/* A receipt that brings no box is still a link in a chain of corrections: it takes over what the
 * one before it put away, for the one after it. Returns what it replaced. */
static Stored__Receipt carry_chain(const struct receipt_input *arrival, uint64_t link)
{
    struct change *change = arrival->change;
    Stored__Receipt old = recall_replaced(arrival);
    if (old.digest != 0 && old.replaced_by[0] == '\0' && recall_standing(change, &old) == NULL) {
        remember_standing(arrival, NULL);
    }
    if (is_bare(&old)) {
        Stored__Receipt marked = *zone_receipt(change->zone, link);
        marked.uncounted = true;
        zone_put(change->zone, link, &marked.base);
    } else if (old.digest == 0 && old.receipt_id[0] != '\0') {
        replace_unknown(arrival, old);
    } else if (old.digest != 0 && old.replaced_by[0] == '\0') {
        old = finished_reopen(change, old);
        if (old.number != link) {
            replace_receipt(change, old.number, link);
        }
    }
    return old;
}

/* For a document that the zone has not had, and that will bring it nothing. */
static void cancel_unseen(const struct receipt_input *arrival, const char *cause)
{
    struct change *change = arrival->change;
    Stored__Receipt receipt = begin_receipt(arrival);
    zone_put(change->zone, receipt.number, &receipt.base);
    Stored__Receipt old = carry_chain(arrival, receipt.number);
    drop_earlier_document(arrival, &old);
    outcome_report(change, *zone_receipt(change->zone, receipt.number), CANCELLED, cause);
}

/* The receipt comes after its own cancel or correction. What it replaces must not be left behind.
 */
static Stored__Receipt catch_up(const struct receipt_input *arrival, Stored__Receipt receipt)
{
    struct change *change = arrival->change;
    carry_chain(arrival, receipt.number);
    const Stored__Receipt *heir = zone_find_receipt(change->zone, receipt.replaced_by);
    if (heir != NULL && lookup_any(change->zone, BY_RECEIPT, receipt.number) != NULL) {
        replace_receipt(change, receipt.number, heir->number);
        moves_replan(change);
    }
    receipt = *zone_receipt(change->zone, receipt.number);
    receipt.digest = arrival->digest;
    receipt.created = arrival->known.created;
    for (size_t i = 0; i < arrival->message->n_lines; i++) {
        receipt.boxes += (uint32_t)arrival->message->lines[i]->boxes;
    }
    return receipt;
}

/* Tells the ERP how the id stands, and why its message changed nothing. One that has no outcome yet
 * gets its first within the batch window. */
static void answer(const struct receipt_input *arrival, const char *remark)
{
    if (arrival->known.status != 0) {
        Stored__Receipt receipt = finished_reopen(arrival->change, arrival->known);
        receipt.answered = arrival->answered;
        outcome_repeat(arrival->change, receipt, remark);
    }
}

static void answer_cancelled(struct receipt_input *arrival)
{
    struct change *change = arrival->change;
    Stored__Receipt *known = &arrival->known;
    if (is_bare(known)) {
        known->status = CANCELLED;
        known->reason = "it stays cancelled; to reopen it, send the boxes that are still on the "
                        "dock under a new id";
        outcome_repeat(change, *known, "");
        return;
    }
    if (known->digest == DIGEST_OF_NO_LINES) {
        *known = finished_reopen(change, *known);
        *known = catch_up(arrival, *known);
    }
    answer(arrival,
           arena_format(
               change->arena,
               "it stays cancelled; to reopen it, send it under a new id that replaces \"%s\"",
               known->replaced_by[0] != '\0' ? known->replaced_by : known->receipt_id));
}

static void answer_known(struct receipt_input *arrival)
{
    struct change *change = arrival->change;
    const Stored__Receipt *known = &arrival->known;
    bool is_reused = has_other_lines(arrival);
    if (is_reused) {
        change_refuse(
            change, arrival->origin, known->receipt_id,
            arena_format(change->arena,
                         "receipt id \"%s\" was already used in this zone, with other content",
                         known->receipt_id));
    }
    if (is_cancelled(arrival)) {
        answer_cancelled(arrival);
    } else if (is_reused) {
        answer(arrival, "other content under this id was refused; to correct the receipt, send a "
                        "new id that replaces it");
    } else if (receipt_is_finished(known)) {
        outcome_repeat(change, *known, "");
    }
}

/* Whether the message is of the document that the zone knows, or of a new one. Kafka's repeat of a
 * message that was answered needs nothing, and an earlier document is only answered. A
 * document that has no date takes the message's. */
static bool is_current(struct receipt_input *arrival)
{
    if (arrival->answered == arrival->known.answered ||
        change_is_barred(arrival->change, arrival->origin)) {
        return false;
    }
    int order = compare_documents(arrival);
    if (order < 0) {
        answer(arrival, "a message of an earlier document with this id changed nothing");
        return false;
    }
    if (order == 0 && arrival->known.created[0] == '\0' && !has_other_lines(arrival)) {
        arrival->known.created = arrival->message->created;
    }
    return true;
}

bool zone_accept(struct change *change, const Reslot__Receipt *receipt,
                 const Reslot__Envelope *origin)
{
    struct receipt_input arrival = arrive(change, receipt, origin);
    if (!is_current(&arrival)) {
        return false;
    }
    if (compare_documents(&arrival) > 0) {
        return accept_new(&arrival);
    }
    answer_known(&arrival);
    return false;
}

bool zone_cancel(struct change *change, const Reslot__Receipt *cancel,
                 const Reslot__Envelope *origin)
{
    struct receipt_input arrival = arrive(change, cancel, origin);
    if (!is_current(&arrival)) {
        return false;
    }
    if (cancel->created[0] == '\0') { /* or Kafka's repeat of it would cancel a later document */
        change_bar_repeat(change, origin);
    }
    if (compare_documents(&arrival) > 0) {
        cancel_unseen(&arrival, "cancelled before it came");
    } else if (is_bare(&arrival.known)) {
        if (!is_cancelled(&arrival)) {
            reject(&arrival, arena_format(change->arena,
                                          "receipt \"%s\" cannot be cancelled: it is already "
                                          "finished, and an older release kept no more of it",
                                          cancel->receipt_id));
        }
    } else if (is_cancelled(&arrival) && arrival.known.revision > 0) {
        outcome_repeat(change, arrival.known, "");
    } else {
        Stored__Receipt receipt = finished_reopen(change, arrival.known);
        receipt.answered = arrival.answered;
        replace_withdraw(change, receipt.number);
        outcome_report(change, receipt, CANCELLED, "");
        return true;
    }
    return false;
}

void zone_pass_over(struct change *change, const Reslot__Receipt *receipt)
{
    struct receipt_input arrival = arrive(change, receipt, NULL);
    if (compare_documents(&arrival) > 0) {
        Stored__Receipt old = recall_replaced(&arrival);
        if (old.digest != 0 && old.replaced_by[0] == '\0') {
            cancel_unseen(&arrival, "it brings this zone no box");
        }
    }
}
