/* Every write to a zone's cells and records, with what it replaced. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "common/zone/indexes.h"

/* Records hash evenly, and each one in a chain costs a cache miss, so keep the chains short. */
#undef HASH_BKT_CAPACITY_THRESH
#define HASH_BKT_CAPACITY_THRESH 4U

enum {
    MOST_PARTS = 8, /* strings and bytes in a record */
};

static void retire(struct journal *journal, void *memory)
{
    journal->retired = memory_grow(journal->retired, &journal->retired_capacity,
                                   journal->retired_count + 1, sizeof *journal->retired);
    journal->retired[journal->retired_count++] = memory;
}

static char *copy_id(const char *id)
{
    return id == NULL || id[0] == '\0' ? NULL : memory_copy_text(id);
}

/* Copies the content's box id. */
static void write_cell(struct zone *zone, int32_t cell, struct cell content, uint64_t serial)
{
    struct journal *journal = &zone->journal;
    struct cell *place = &zone->shelf.cells[cell];
    if ((zone->cell_flags[cell] & CELL_JOURNALED) == 0) {
        zone->cell_flags[cell] |= CELL_JOURNALED;
        journal->cells = memory_grow(journal->cells, &journal->cell_capacity,
                                     journal->cell_count + 1, sizeof *journal->cells);
        journal->cells[journal->cell_count++] =
            (struct journaled_cell){cell, *place, zone->serials[cell]};
    }
    index_cell(zone, cell, -1);
    retire(journal, place->box_id);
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

struct record *journal_record(struct zone *zone, uint64_t number)
{
    struct journal *journal = &zone->journal;
    struct record *record = zone_record(zone, number);
    if (record == NULL) {
        record = memory_alloc(1, sizeof *record);
        record->number = number;
        HASH_ADD_BYHASHVALUE(hh, zone->records, number, sizeof number, (unsigned)number, record);
    }
    if (!record->journaled) {
        record->journaled = true;
        record->before = record->message;
        journal->records = memory_grow(journal->records, &journal->record_capacity,
                                       journal->record_count + 1, sizeof *journal->records);
        journal->records[journal->record_count++] = record;
    }
    return record;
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
    size_t total = type->sizeof_message;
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
            assert(part_count < MOST_PARTS);
            parts[part_count++] = part;
            total += part.size;
        }
    }
    ProtobufCMessage *copy = malloc(total);
    if (copy == NULL) {
        memory_exhausted();
    }
    memcpy(copy, message, type->sizeof_message);
    copy->n_unknown_fields = 0;
    char *end = (char *)copy + type->sizeof_message;
    for (size_t i = 0; i < part_count; i++) {
        char **pointer = (char **)((char *)copy + parts[i].offset);
        *pointer = memcpy(end, *pointer, parts[i].size);
        end += parts[i].size;
    }
    return copy;
}

void zone_put(struct zone *zone, uint64_t number, const ProtobufCMessage *message)
{
    struct record *record = journal_record(zone, number);
    index_record(zone, record, -1);
    retire(&zone->journal, record->message);
    record->message = message == NULL ? NULL : copy_message(message);
    index_record(zone, record, 1);
}

void zone_remove(struct zone *zone, uint64_t number)
{
    zone_put(zone, number, NULL);
}

void zone_keep(struct zone *zone)
{
    struct journal *journal = &zone->journal;
    while (journal->cell_count > 0) {
        zone->cell_flags[journal->cells[--journal->cell_count].number] &= (uint8_t)~CELL_JOURNALED;
    }
    while (journal->record_count > 0) {
        struct record *record = journal->records[--journal->record_count];
        record->journaled = false;
        if (record->message == NULL && record->moves + record->lost_boxes == 0 &&
            zone->records != NULL) {
            HASH_DEL(zone->records, record);
            free(record);
        }
    }
    while (journal->retired_count > 0) {
        free(journal->retired[--journal->retired_count]);
    }
    journal->head = zone->head;
    journal->brand_count = zone->shelf.brands.keys.count;
}

void zone_undo(struct zone *zone)
{
    struct journal *journal = &zone->journal;
    for (size_t i = 0; i < journal->cell_count; i++) {
        write_cell(zone, journal->cells[i].number, journal->cells[i].cell,
                   journal->cells[i].serial);
    }
    for (size_t i = 0; i < journal->record_count; i++) {
        const struct record *record = journal->records[i];
        if (record->message != record->before) {
            zone_put(zone, record->number, record->before);
        }
    }
    names_truncate(&zone->shelf.brands.keys, journal->brand_count);
    names_truncate(&zone->shelf.brands.spellings, journal->brand_count);
    zone->head = journal->head;
    zone_keep(zone);
}
