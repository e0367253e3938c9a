#include "common/zone/rules/finished.h"

#include <stdlib.h>

#include "common/text/brands.h"

static int by_kind(const void *left, const void *right)
{
    const Stored__PutAway *one = *(const Stored__PutAway *const *)left;
    const Stored__PutAway *other = *(const Stored__PutAway *const *)right;
    if (one->brand != other->brand || one->surplus != other->surplus) {
        return one->brand != other->brand ? one->brand - other->brand
                                          : one->surplus - other->surplus;
    }
    return (one->number > other->number) - (one->number < other->number);
}

static const Stored__PutAway **list_boxes(struct change *change, uint64_t receipt, size_t *count)
{
    const Stored__PutAway **boxes = NULL;
    *count = 0;
    for (const struct record *each = lookup_any(change->zone, BY_RECEIPT, receipt); each != NULL;
         each = lookup_next(each, BY_RECEIPT)) {
        if (record_put_away(each) != NULL) {
            boxes = arena_extend(change->arena, boxes, *count, sizeof *boxes);
            boxes[(*count)++] = record_put_away(each);
        }
    }
    if (*count > 1) {
        qsort(boxes, *count, sizeof *boxes, by_kind);
    }
    return boxes;
}

static void pack_boxes(struct change *change, uint64_t receipt, Stored__FinishedReceipt *finished)
{
    struct arena *arena = change->arena;
    size_t count = 0;
    const Stored__PutAway **boxes = list_boxes(change, receipt, &count);
    finished->put_away = arena_alloc(arena, count, sizeof *finished->put_away);
    Stored__FinishedReceipt__Boxes *kind = NULL;
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || boxes[i]->brand != boxes[i - 1]->brand ||
            boxes[i]->surplus != kind->surplus) {
            kind = finished->put_away[finished->n_put_away++] = arena_alloc(arena, 1, sizeof *kind);
            stored__finished_receipt__boxes__init(kind);
            kind->brand = (char *)shelf_brand_name(&change->zone->shelf, boxes[i]->brand);
            kind->surplus = boxes[i]->surplus;
        }
        if (boxes[i]->box_id[0] == '\0') {
            kind->without_id++;
        } else {
            kind->box_ids = arena_extend(arena, kind->box_ids, kind->n_box_ids, sizeof(char *));
            kind->box_ids[kind->n_box_ids++] = boxes[i]->box_id;
        }
    }
}

void finished_remove(struct change *change, uint64_t number)
{
    struct record *next = NULL;
    for (struct record *each = lookup_any(change->zone, BY_RECEIPT, number); each != NULL;
         each = next) {
        next = lookup_next(each, BY_RECEIPT);
        if (record_put_away(each) != NULL) {
            zone_remove(change->zone, each->number);
        }
    }
    zone_remove(change->zone, number);
}

void finished_file(struct change *change, const Stored__Receipt *receipt)
{
    struct arena *arena = change->arena;
    Stored__Receipt kept = *receipt; /* less what the key has already, or what is over */
    kept.number = kept.digest = kept.plan = 0;
    kept.receipt_id = "";
    Stored__FinishedReceipt finished = STORED__FINISHED_RECEIPT__INIT;
    finished.receipt = &kept;
    pack_boxes(change, receipt->number, &finished);
    const char *key = idempotency_key(arena, KEY_OF_RECEIPT, receipt->receipt_id);
    idempotency_set(arena, &change->keys, key, receipt->digest)->value =
        wire_encode(arena, &finished.base, WIRE_PROTOBUF);
    finished_remove(change, receipt->number);
}

static struct idempotency_entry key_of(struct change *change, const char *receipt_id)
{
    return idempotency_get(&change->keys,
                           idempotency_key(change->arena, KEY_OF_RECEIPT, receipt_id));
}

/* NULL if the key has no value, or a damaged one. */
static const Stored__FinishedReceipt *unpack(struct change *change, struct idempotency_entry key)
{
    const Stored__FinishedReceipt *finished =
        key.value.len == 0
            ? NULL
            : wire_unpack(change->arena, &stored__finished_receipt__descriptor, key.value);
    return finished == NULL || finished->receipt == NULL ? NULL : finished;
}

Stored__Receipt finished_recall(struct change *change, const char *receipt_id)
{
    const Stored__Receipt *in_zone = zone_find_receipt(change->zone, receipt_id);
    if (in_zone != NULL) {
        return *in_zone;
    }
    struct idempotency_entry key = key_of(change, receipt_id);
    const Stored__FinishedReceipt *finished = unpack(change, key);
    Stored__Receipt receipt =
        finished != NULL ? *finished->receipt : (Stored__Receipt)STORED__RECEIPT__INIT;
    receipt.receipt_id = (char *)receipt_id;
    receipt.digest = key.digest;
    receipt.uncounted |= key.digest != 0 && finished == NULL;
    return receipt;
}

Stored__Receipt finished_reopen(struct change *change, Stored__Receipt receipt)
{
    struct zone *zone = change->zone;
    if (receipt.number != 0) {
        return receipt;
    }
    receipt.number = ++zone->head.last_number;
    zone_put(zone, receipt.number, &receipt.base);
    const Stored__FinishedReceipt *finished = unpack(change, key_of(change, receipt.receipt_id));
    for (size_t i = 0; finished != NULL && i < finished->n_put_away; i++) {
        const Stored__FinishedReceipt__Boxes *kind = finished->put_away[i];
        Stored__PutAway box = STORED__PUT_AWAY__INIT;
        box.receipt = receipt.number;
        box.brand = brands_add(&zone->shelf.brands, kind->brand);
        box.surplus = kind->surplus;
        for (size_t j = 0; j < kind->n_box_ids + kind->without_id; j++) {
            box.number = ++zone->head.last_number;
            box.box_id = j < kind->n_box_ids ? kind->box_ids[j] : "";
            zone_put(zone, box.number, &box.base);
        }
    }
    return receipt;
}
