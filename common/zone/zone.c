/* Reading a zone. */
#include "common/zone/zone.h"

#include <stdlib.h>
#include <string.h>

enum {
    RECORD_WEIGHT = 8, /* about 500 bytes, against a cell's 60 with its share of the solver */
};

int64_t zone_weight(const struct zone *zone)
{
    return shelf_cell_count(&zone->shelf) + (int64_t)HASH_COUNT(zone->records) * RECORD_WEIGHT;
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

struct box zone_projected_box(const struct zone *zone, int32_t cell)
{
    struct record *last = zone->queues[cell];
    if (last == NULL) {
        return zone_box(zone, cell);
    }
    while (last->behind[queue_side(last, cell)] != NULL) {
        last = last->behind[queue_side(last, cell)];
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

struct numbered {
    uint64_t number;
    struct record *record;
};

static int by_number(const void *left, const void *right)
{
    uint64_t first = ((const struct numbered *)left)->number;
    uint64_t second = ((const struct numbered *)right)->number;
    return (first > second) - (first < second);
}

/* The numbers are copied out, since a large zone's records do not fit the cache. */
void records_sort(struct arena *arena, struct record **records, size_t count)
{
    if (count < 2) {
        return;
    }
    struct numbered *sorted = arena_alloc(arena, count, sizeof *sorted);
    for (size_t i = 0; i < count; i++) {
        sorted[i] = (struct numbered){records[i]->number, records[i]};
    }
    qsort(sorted, count, sizeof *sorted, by_number);
    for (size_t i = 0; i < count; i++) {
        records[i] = sorted[i].record;
    }
}

struct record **zone_list(struct arena *arena, const struct record_list *list)
{
    struct record **records = arena_alloc(arena, (size_t)list->count + 1, sizeof *records);
    size_t count = 0;
    for (struct record *record = list->first; record != NULL; record = record->next) {
        records[count++] = record;
    }
    records_sort(arena, records, count);
    return records;
}

bool move_is_live(const Stored__Move *move)
{
    return move != NULL && move->state != STORED__STATE__CANCELLED;
}

bool move_awaits_lift(const struct zone *zone, const Stored__Move *move)
{
    if (move->action != RESLOT_DROP) {
        return false;
    }
    const Stored__Move *lift = zone_move(zone, move->number - 1);
    return move_is_live(lift) && lift->action == RESLOT_LIFT;
}

enum whereabouts move_whereabouts(const Stored__Move *move)
{
    if (move->state == STORED__STATE__CANCELLED) {
        return move->box_lost ? BOX_IS_LOST : BOX_IS_ELSEWHERE;
    }
    if (move->from != RESLOT_NO_CELL) {
        return BOX_IS_ELSEWHERE;
    }
    return move->state == STORED__STATE__OPEN ? BOX_IS_OFFERED : BOX_WAITS;
}
