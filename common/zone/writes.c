/* Every write to a zone. Each one is entered in the undo log, and keeps what is derived from the
 * cells and the records: lists, queues, ids and counts. None of that depends on the order in which
 * they are entered, so applying a delta and undoing need no care. */
#include "common/zone/writes.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/invariant.h"

/* Records hash evenly, and each one in a chain costs a cache miss, so keep the chains short. */
#undef HASH_BKT_CAPACITY_THRESH
#define HASH_BKT_CAPACITY_THRESH 4U

enum {
    MOST_PARTS = 8, /* strings and bytes in a record */
};

enum cell_flag {
    CELL_DIRTY = 1,
    CELL_LOGGED = 2,
};

/* The record of that number, an empty one if need be, entered in the undo log. */
static struct record *log_record(struct zone *zone, uint64_t number)
{
    struct undo_log *undo = &zone->undo;
    struct record *record = zone_record(zone, number);
    if (record == NULL) {
        record = memory_alloc(1, sizeof *record);
        record->number = number;
        HASH_ADD_BYHASHVALUE(hh, zone->records, number, sizeof number, (unsigned)number, record);
    }
    if (!record->is_logged) {
        record->is_logged = true;
        record->before = record->message;
        undo->records = memory_grow(undo->records, &undo->record_capacity, undo->record_count + 1,
                                    sizeof *undo->records);
        undo->records[undo->record_count++] = record;
    }
    return record;
}

static void mark_dirty(struct zone *zone, int32_t cell)
{
    if ((zone->cell_flags[cell] & CELL_DIRTY) == 0) {
        zone->cell_flags[cell] |= CELL_DIRTY;
        zone->dirty = memory_grow(zone->dirty, &zone->dirty_capacity, zone->dirty_count + 1,
                                  sizeof *zone->dirty);
        zone->dirty[zone->dirty_count++] = cell;
    }
}

void zone_clear_dirty(struct zone *zone)
{
    while (zone->dirty_count > 0) {
        zone->cell_flags[zone->dirty[--zone->dirty_count]] &= (uint8_t)~CELL_DIRTY;
    }
}

static void index_id(struct ids *ids, const char *id, int64_t place, int32_t sign)
{
    (sign > 0 ? ids_add : ids_remove)(ids, id, place);
}

/* Enters the cell into the indexes with `sign` 1, and takes it out with -1. */
static void index_cell(struct zone *zone, int32_t cell, int32_t sign)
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
        INVARIANT(record->list->first != record || record->prev == record || record->next != NULL);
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
    return &record->behind[queue_side(record, cell)];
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
        INVARIANT(*link == record);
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
        if (move_whereabouts(move) == BOX_IS_LOST && move->action == RESLOT_PUTAWAY &&
            move->receipt != 0) {
            log_record(zone, move->receipt)->lost_boxes += sign;
        }
        return &zone->cancelled;
    }
    index_id(&zone->box_ids, move->box_id, IDS_NO_PLACE, sign);
    struct record *receipt = NULL;
    if (move->receipt != 0) {
        receipt = log_record(zone, move->receipt);
        receipt->moves += sign;
        receipt->putaways += sign * (move->action == RESLOT_PUTAWAY);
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

static void index_record(struct zone *zone, struct record *record, int32_t sign)
{
    const Stored__Receipt *receipt = record_receipt(record);
    struct record_list *list = NULL;
    if (record_move(record) != NULL) {
        list = index_move(zone, record, sign);
    } else if (receipt != NULL && !receipt_is_finished(receipt)) {
        zone->waiting_receipts += sign * (receipt->status == RESLOT__OUTCOME__STATUS__WAITING);
        list = &zone->receipts;
    } else if (record_deferred(record) != NULL) {
        list = &zone->deferred;
    }
    enlist(record, sign > 0 ? list : NULL);
    (sign > 0 ? lookup_enter : lookup_leave)(zone, record);
    if (sign > 0) {
        sort_by_readiness(zone, record);
    }
}

static void retire(struct undo_log *undo, void *memory)
{
    undo->retired = memory_grow(undo->retired, &undo->retired_capacity, undo->retired_count + 1,
                                sizeof *undo->retired);
    undo->retired[undo->retired_count++] = memory;
}

static char *copy_id(const char *id)
{
    return id == NULL || id[0] == '\0' ? NULL : memory_copy_text(id);
}

/* Copies the content's box id. */
static void write_cell(struct zone *zone, int32_t cell, struct cell content, uint64_t serial)
{
    struct undo_log *undo = &zone->undo;
    struct cell *place = &zone->shelf.cells[cell];
    if ((zone->cell_flags[cell] & CELL_LOGGED) == 0) {
        zone->cell_flags[cell] |= CELL_LOGGED;
        undo->cells = memory_grow(undo->cells, &undo->cell_capacity, undo->cell_count + 1,
                                  sizeof *undo->cells);
        undo->cells[undo->cell_count++] = (struct logged_cell){cell, *place, zone->serials[cell]};
    }
    index_cell(zone, cell, -1);
    retire(undo, place->box_id);
    *place = content;
    place->box_id = copy_id(content.box_id);
    zone->serials[cell] = serial;
    index_cell(zone, cell, 1);
}

void zone_put_box(struct zone *zone, int32_t cell, struct box box)
{
    struct cell content = {box.brand, zone->shelf.cells[cell].blocked, (char *)box.id};
    write_cell(zone, cell, content, box.serial);
}

void zone_set_blocked(struct zone *zone, int32_t cell, bool blocked)
{
    struct cell content = zone->shelf.cells[cell];
    content.blocked = blocked;
    write_cell(zone, cell, content, zone->serials[cell]);
}

static size_t unknown_fields_size(const ProtobufCMessage *message)
{
    size_t size = message->n_unknown_fields * sizeof *message->unknown_fields;
    for (unsigned i = 0; i < message->n_unknown_fields; i++) {
        size += message->unknown_fields[i].len;
    }
    return size;
}

/* Fields of a later release stay with their record. Returns the end of what it wrote. */
static char *copy_unknown_fields(ProtobufCMessage *copy, char *end)
{
    if (copy->n_unknown_fields > 0) {
        size_t size = copy->n_unknown_fields * sizeof *copy->unknown_fields;
        copy->unknown_fields = memcpy(end, copy->unknown_fields, size);
        end += size;
    }
    for (unsigned i = 0; i < copy->n_unknown_fields; i++) {
        ProtobufCMessageUnknownField *field = &copy->unknown_fields[i];
        field->data = memcpy(end, field->data, field->len);
        end += field->len;
    }
    return end;
}

/* A message without repeated or nested fields, in one allocation. */
static ProtobufCMessage *copy_message(const ProtobufCMessage *message)
{
    const ProtobufCMessageDescriptor *type = message->descriptor;
    struct part {
        size_t offset; /* of its pointer in the message */
        size_t size;
    } parts[MOST_PARTS];
    size_t part_count = 0;
    size_t total = type->sizeof_message + unknown_fields_size(message);
    for (const ProtobufCFieldDescriptor *field = type->fields;
         field < type->fields + type->n_fields; field++) {
        const void *member = (const char *)message + field->offset;
        struct part part = {field->offset, 0};
        if (field->type == PROTOBUF_C_TYPE_STRING) {
            const char *text = *(char *const *)member;
            part.size = text == protobuf_c_empty_string ? 0 : strlen(text) + 1;
        } else if (field->type == PROTOBUF_C_TYPE_BYTES) {
            part.offset += offsetof(ProtobufCBinaryData, data);
            part.size = ((const ProtobufCBinaryData *)member)->len;
        }
        if (part.size > 0) {
            INVARIANT(part_count < MOST_PARTS);
            parts[part_count++] = part;
            total += part.size;
        }
    }
    ProtobufCMessage *copy = malloc(total);
    if (copy == NULL) {
        memory_exhausted();
    }
    memcpy(copy, message, type->sizeof_message);
    char *end = copy_unknown_fields(copy, (char *)copy + type->sizeof_message);
    for (size_t i = 0; i < part_count; i++) {
        char **pointer = (char **)((char *)copy + parts[i].offset);
        *pointer = memcpy(end, *pointer, parts[i].size);
        end += parts[i].size;
    }
    return copy;
}

void zone_put(struct zone *zone, uint64_t number, const ProtobufCMessage *message)
{
    struct record *record = log_record(zone, number);
    index_record(zone, record, -1);
    retire(&zone->undo, record->message);
    record->message = message == NULL ? NULL : copy_message(message);
    index_record(zone, record, 1);
}

void zone_remove(struct zone *zone, uint64_t number)
{
    zone_put(zone, number, NULL);
}

void zone_keep(struct zone *zone)
{
    struct undo_log *undo = &zone->undo;
    while (undo->cell_count > 0) {
        zone->cell_flags[undo->cells[--undo->cell_count].number] &= (uint8_t)~CELL_LOGGED;
    }
    while (undo->record_count > 0) {
        struct record *record = undo->records[--undo->record_count];
        record->is_logged = record->is_recalled = false;
        if (record->message == NULL && record->moves + record->lost_boxes == 0 &&
            zone->records != NULL) {
            HASH_DEL(zone->records, record);
            free(record);
        }
    }
    while (undo->retired_count > 0) {
        free(undo->retired[--undo->retired_count]);
    }
    undo->head = zone->head;
    undo->brand_count = zone->shelf.brands.keys.count;
}

void zone_undo(struct zone *zone)
{
    struct undo_log *undo = &zone->undo;
    for (size_t i = 0; i < undo->cell_count; i++) {
        write_cell(zone, undo->cells[i].number, undo->cells[i].cell, undo->cells[i].serial);
    }
    for (size_t i = 0; i < undo->record_count; i++) {
        const struct record *record = undo->records[i];
        if (record->message != record->before) {
            zone_put(zone, record->number, record->before);
        }
    }
    names_truncate(&zone->shelf.brands.keys, undo->brand_count);
    names_truncate(&zone->shelf.brands.spellings, undo->brand_count);
    zone->head = undo->head;
    zone_keep(zone);
}

struct zone *zone_create(const char *name, struct shelf *shelf, const uint64_t *serials)
{
    int32_t cells = shelf_cell_count(shelf);
    struct zone *zone = memory_alloc(1, sizeof *zone);
    zone->name = memory_copy_text(name);
    stored__head__init(&zone->head);
    zone->shelf = *shelf;
    *shelf = (struct shelf){0};
    zone->serials = memory_alloc((size_t)cells, sizeof *zone->serials);
    zone->queues = memory_alloc((size_t)cells, sizeof *zone->queues);
    zone->cell_flags = memory_alloc((size_t)cells, sizeof *zone->cell_flags);
    for (int32_t cell = 0; cell < cells; cell++) {
        if (zone_has_box(zone, cell)) {
            zone->serials[cell] = serials == NULL ? ++zone->head.last_serial : serials[cell];
        }
        index_cell(zone, cell, 1);
    }
    zone_keep(zone);
    return zone;
}

void zone_destroy(struct zone *zone)
{
    if (zone == NULL) {
        return;
    }
    zone_keep(zone);
    struct record *record = zone->records;
    HASH_CLEAR(hh, zone->records);
    while (record != NULL) {
        struct record *next = record->hh.next;
        free(record->message);
        free(record);
        record = next;
    }
    ids_free(&zone->box_ids);
    for (int lookup = 0; lookup < LOOKUP_COUNT; lookup++) {
        free(zone->lookups[lookup].buckets);
    }
    free(zone->unknown_fields.data);
    struct unknown_part *part = zone->unknown_parts;
    HASH_CLEAR(hh, zone->unknown_parts);
    while (part != NULL) {
        struct unknown_part *next = part->hh.next;
        free(part);
        part = next;
    }
    shelf_free(&zone->shelf);
    free(zone->undo.cells);
    free(zone->undo.records);
    free(zone->undo.retired);
    free(zone->dirty);
    free(zone->cell_flags);
    free(zone->queues);
    free(zone->serials);
    free(zone->name);
    free(zone);
}

void zone_fill_counts(struct zone *zone)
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
