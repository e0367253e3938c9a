/* What is derived from a zone's cells and records: lists, queues, ids and counts. None of it
 * depends on the order in which they are entered, so deltas and undoing need no care. */
#include "common/zone/indexes.h"

#include <assert.h>
#include <stdlib.h>

static void mark_dirty(struct zone *zone, int32_t cell)
{
    if ((zone->cell_flags[cell] & CELL_DIRTY) == 0) {
        zone->cell_flags[cell] |= CELL_DIRTY;
        zone->dirty = memory_grow(zone->dirty, &zone->dirty_capacity, zone->dirty_count + 1,
                                  sizeof *zone->dirty);
        zone->dirty[zone->dirty_count++] = cell;
    }
}

void zone_clean(struct zone *zone)
{
    while (zone->dirty_count > 0) {
        zone->cell_flags[zone->dirty[--zone->dirty_count]] &= (uint8_t)~CELL_DIRTY;
    }
}

static void index_id(struct ids *ids, const char *id, int64_t place, int32_t sign)
{
    (sign > 0 ? ids_add : ids_remove)(ids, id, place);
}

void index_cell(struct zone *zone, int32_t cell, int32_t sign)
{
    const struct cell *content = &zone->shelf.cells[cell];
    zone->blocked_cells += sign * content->blocked;
    zone->free_cells += sign * (!content->blocked && content->brand == RESLOT_FREE);
    if (content->box_id != NULL) {
        index_id(&zone->box_ids, content->box_id, cell, sign);
    }
    if (sign < 0) {
        mark_dirty(zone, cell);
    }
}

static void enlist(struct record *record, struct record_list *list)
{
    if (record->list != NULL) {
        assert(record->list->first != record || record->prev == record || record->next != NULL);
        DL_DELETE(record->list->first, record);
        record->list->count--;
    }
    record->list = list;
    if (list != NULL) {
        DL_APPEND(list->first, record);
        list->count++;
    }
}

static struct record **behind(struct record *record, int32_t cell)
{
    return &record->behind[record_move(record)->to == cell];
}

static bool heads(const struct zone *zone, const struct record *record, int32_t cell)
{
    return cell == RESLOT_NO_CELL || zone->queues[cell] == record;
}

static void sort_by_readiness(struct zone *zone, struct record *record)
{
    const Stored__Move *move = record_move(record);
    if (move != NULL && move->state == STORED__STATE__QUEUED) {
        bool ready = heads(zone, record, move->from) && heads(zone, record, move->to);
        enlist(record, ready ? &zone->ready : &zone->queued);
    }
}

static void index_queue(struct zone *zone, struct record *record, int32_t cell, int32_t sign)
{
    if (cell == RESLOT_NO_CELL) {
        return;
    }
    uint64_t order = record_move(record)->order;
    struct record **link = &zone->queues[cell];
    while (*link != NULL && *link != record && record_move(*link)->order <= order) {
        link = behind(*link, cell);
    }
    struct record **own = behind(record, cell);
    if (sign > 0) {
        *own = *link;
        *link = record;
    } else {
        *link = *own;
    }
    sort_by_readiness(zone, *own);
    mark_dirty(zone, cell);
}

/* Returns the move's list. */
static struct record_list *index_move(struct zone *zone, struct record *record, int32_t sign)
{
    const Stored__Move *move = record_move(record);
    if (move->state == STORED__STATE__CANCELLED) {
        zone->lost_boxes += sign * move->box_lost;
        if (move->box_lost && move->action == RESLOT_PUTAWAY) {
            journal_record(zone, move->receipt)->lost_boxes += sign;
        }
        return &zone->cancelled;
    }
    index_id(&zone->box_ids, move->box_id, IDS_NO_PLACE, sign);
    struct record *receipt = NULL;
    if (move->receipt != 0) {
        receipt = journal_record(zone, move->receipt);
        receipt->moves += sign;
    }
    if (move->state == STORED__STATE__UNPLANNED) {
        zone->unplanned_boxes += sign;
        return receipt == NULL ? &zone->cart : &receipt->unplanned;
    }
    zone->overdue_moves += sign * move->overdue;
    index_queue(zone, record, move->from, sign);
    index_queue(zone, record, move->to, sign);
    return move->state == STORED__STATE__OPEN ? &zone->open : &zone->queued;
}

void index_record(struct zone *zone, struct record *record, int32_t sign)
{
    const Stored__Receipt *receipt = record_receipt(record);
    struct record_list *list = NULL;
    if (record_move(record) != NULL) {
        list = index_move(zone, record, sign);
    } else if (receipt != NULL && !receipt_is_finished(receipt)) {
        index_id(&zone->receipt_ids, receipt->receipt_id, (int64_t)record->number, sign);
        zone->waiting_receipts += sign * (receipt->status == RESLOT__OUTCOME__STATUS__WAITING);
        list = &zone->receipts;
    } else if (record_deferred(record) != NULL) {
        list = &zone->deferred;
    }
    enlist(record, sign > 0 ? list : NULL);
    if (sign > 0) {
        sort_by_readiness(zone, record);
    }
}

struct box zone_projected_box(const struct zone *zone, int32_t cell)
{
    struct record *last = zone->queues[cell];
    if (last == NULL) {
        return zone_box(zone, cell);
    }
    while (*behind(last, cell) != NULL) {
        last = *behind(last, cell);
    }
    return record_move(last)->to == cell ? move_box(record_move(last)) : NO_BOX;
}

int32_t zone_projected_content(const struct zone *zone, int32_t cell)
{
    return zone->shelf.cells[cell].blocked ? RESLOT_BLOCKED : zone_projected_box(zone, cell).brand;
}

const Stored__Move *zone_open_move(const struct zone *zone, int32_t cell)
{
    const Stored__Move *move = record_move(zone->queues[cell]);
    return move != NULL && move->state == STORED__STATE__OPEN ? move : NULL;
}

static int by_number(const void *left, const void *right)
{
    uint64_t first = (*(struct record *const *)left)->number;
    uint64_t second = (*(struct record *const *)right)->number;
    return (first > second) - (first < second);
}

struct record **zone_list(struct arena *arena, const struct record_list *list)
{
    struct record **records = arena_alloc(arena, (size_t)list->count + 1, sizeof *records);
    size_t count = 0;
    for (struct record *record = list->first; record != NULL; record = record->next) {
        records[count++] = record;
    }
    qsort(records, count, sizeof *records, by_number);
    return records;
}

void zone_count(struct zone *zone)
{
    Stored__Head *head = &zone->head;
    head->cells = shelf_cell_count(&zone->shelf);
    head->free_cells = zone->free_cells;
    head->blocked_cells = zone->blocked_cells;
    head->receipts = zone->receipts.count;
    head->waiting_receipts = zone->waiting_receipts;
    head->queued_moves = zone->queued.count + zone->ready.count;
    head->open_moves = zone->open.count;
    head->overdue_moves = zone->overdue_moves;
    head->deferred = zone->deferred.count;
    head->cart_boxes = zone->cart.count;
}
