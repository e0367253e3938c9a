#include "common/zone/zone.h"

#include <stdlib.h>

#include "common/zone/indexes.h"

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
    ids_free(&zone->receipt_ids);
    shelf_free(&zone->shelf);
    free(zone->journal.cells);
    free(zone->journal.records);
    free(zone->journal.retired);
    free(zone->dirty);
    free(zone->cell_flags);
    free(zone->queues);
    free(zone->serials);
    free(zone->name);
    free(zone);
}

struct box zone_box(const struct zone *zone, int32_t cell)
{
    const struct cell *content = &zone->shelf.cells[cell];
    return (struct box){content->brand, zone->serials[cell],
                        content->box_id == NULL ? "" : content->box_id};
}

int32_t zone_find_cell(const struct zone *zone, const char *label, struct error *error)
{
    int32_t cell = names_find(&zone->shelf.labels, label);
    if (cell == NAMES_ABSENT) {
        error_set(error, "zone \"%s\" has no cell \"%s\"", zone->name, label);
        return RESLOT_NO_CELL;
    }
    return cell;
}

static const void *message_of(const struct record *record, const ProtobufCMessageDescriptor *type)
{
    bool matches = record != NULL && record->message != NULL && record->message->descriptor == type;
    return matches ? record->message : NULL;
}

const Stored__Move *record_move(const struct record *record)
{
    return message_of(record, &stored__move__descriptor);
}

const Stored__Receipt *record_receipt(const struct record *record)
{
    return message_of(record, &stored__receipt__descriptor);
}

const Stored__Deferred *record_deferred(const struct record *record)
{
    return message_of(record, &stored__deferred__descriptor);
}

/* Numbers are given out one after another, so each is its own hash. */
struct record *zone_record(const struct zone *zone, uint64_t number)
{
    struct record *record = NULL;
    HASH_FIND_BYHASHVALUE(hh, zone->records, &number, sizeof number, (unsigned)number, record);
    return record;
}

const Stored__Move *zone_move(const struct zone *zone, uint64_t number)
{
    return record_move(zone_record(zone, number));
}

const Stored__Receipt *zone_receipt(const struct zone *zone, uint64_t number)
{
    return record_receipt(zone_record(zone, number));
}
