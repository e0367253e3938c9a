#include "services/planner/arrivals.h"

#include "common/wire/validate.h"
#include "common/zone/deferred.h"
#include "common/zone/messages.h"
#include "common/zone/picks.h"
#include "services/planner/receipts.h"

bool arrivals_check(struct arena *arena, const Reslot__Event *event, struct error *error)
{
    if (event->zone[0] == '\0') {
        return false;
    }
    if (event->receipt == NULL && event->pick == NULL) {
        return event->origin == NULL;
    }
    if (event->origin == NULL || (unsigned)event->origin->topic >= TOPIC_COUNT) {
        return false;
    }
    return event->receipt != NULL ? validate_receipt(arena, event->receipt, error)
                                  : validate_pick(arena, event->pick, error);
}

static const char *own_key(struct arena *arena, const Reslot__Event *event)
{
    const Reslot__Receipt *receipt = event->receipt;
    if (receipt == NULL) {
        return idempotency_key(arena, KEY_OF_PICK, event->pick->pick_id);
    }
    return idempotency_key(arena, receipt->cancelled ? KEY_OF_CANCEL : KEY_OF_RECEIPT,
                           receipt->receipt_id);
}

void arrivals_name_keys(struct arena *arena, const Reslot__Event *event,
                        const char *keys[INPUT_MOST_KEYS])
{
    if (event->origin == NULL) {
        return;
    }
    keys[0] = own_key(arena, event);
    keys[1] = idempotency_refusal_key(arena, event->origin);
    if (event->receipt != NULL && event->receipt->cancelled) {
        keys[2] = idempotency_key(arena, KEY_OF_RECEIPT, event->receipt->receipt_id);
    }
}

static bool apply_pick(struct change *change, const Reslot__Event *event, struct error *error)
{
    const struct zone *zone = change->zone;
    struct pick pick = {RESLOT_NO_CELL, event->pick->box_id, event->origin->timestamp_ms};
    if (event->pick->cell[0] != '\0') {
        pick.cell = zone_find_cell(zone, event->pick->cell, error);
        if (pick.cell == RESLOT_NO_CELL) {
            return false;
        }
    }
    enum verdict verdict = pick_take(change, pick, error);
    if (verdict != VERDICT_EARLY) {
        return verdict == VERDICT_APPLIED;
    }
    Stored__Deferred deferred = STORED__DEFERRED__INIT;
    deferred.cell = pick.cell;
    deferred.pick_id = event->pick->pick_id;
    deferred.box_id = event->pick->box_id;
    bool a_box_may_come = zone->open.count + zone->cancelled.count > 0;
    return a_box_may_come && deferred_add(change, deferred, event->origin);
}

static bool apply_new(struct change *change, const Reslot__Event *event, uint64_t digest,
                      struct error *error)
{
    const Reslot__Receipt *receipt = event->receipt;
    if (receipt == NULL) {
        return apply_pick(change, event, error);
    }
    if (receipt->cancelled) {
        return receipts_cancel(change, receipt->receipt_id, error);
    }
    if (receipts_accept(change, receipt, digest, error)) {
        return true;
    }
    Reslot__Outcome outcome =
        message_rejection(change->zone->name, receipt->receipt_id, error->message);
    change_send(change, RESLOT__TOPIC__TOPIC_OUTCOMES, &outcome.base);
    return false;
}

static uint64_t digest_of(struct arena *arena, const Reslot__Event *event)
{
    if (event->receipt == NULL) {
        return idempotency_digest(arena, &event->pick->base);
    }
    return event->receipt->cancelled ? 1 : receipts_digest(event->receipt);
}

/* The digest of what was applied under the event's id, or 0. A receipt may outlast its idempotency
 * key. */
static uint64_t recall(const struct change *change, const Reslot__Event *event, const char *key)
{
    const Stored__Receipt *unfinished =
        event->receipt == NULL || event->receipt->cancelled
            ? NULL
            : receipts_find(change->zone, event->receipt->receipt_id);
    return unfinished != NULL ? unfinished->digest : idempotency_get(&change->keys, key).digest;
}

bool arrivals_apply(struct change *change, const Reslot__Event *event)
{
    if (event->origin == NULL) {
        return false;
    }
    struct arena *arena = change->arena;
    const char *key = own_key(arena, event);
    uint64_t digest = digest_of(arena, event);
    uint64_t known = recall(change, event, key);
    if (known == digest ||
        idempotency_get(&change->keys, idempotency_refusal_key(arena, event->origin)).digest != 0) {
        return false;
    }
    const char *receipt_id = event->receipt == NULL ? NULL : event->receipt->receipt_id;
    struct error error;
    if (known != 0) {
        error_set(&error, "%s id \"%s\" was already used in this zone, with other content",
                  receipt_id == NULL ? "pick" : "receipt",
                  receipt_id == NULL ? event->pick->pick_id : receipt_id);
    } else if (apply_new(change, event, digest, &error)) {
        idempotency_set(arena, &change->keys, key, digest);
        return true;
    }
    change_refuse(change, event->origin, receipt_id, error.message);
    return false;
}
