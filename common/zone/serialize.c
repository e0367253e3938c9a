#include "common/zone/serialize.h"

#include <stdlib.h>
#include <string.h>

#include "common/text/brands.h"
#include "common/wire/codec.h"
#include "common/zone/writes.h"

#define APPEND(arena, items, count, item)                                                          \
    do {                                                                                           \
        (items) = arena_extend((arena), (items), (count), sizeof *(items));                        \
        (items)[(count)++] = (item);                                                               \
    } while (0)

static struct unknown_part *unknown_part_of(const struct zone *zone, int32_t cell)
{
    struct unknown_part *part = NULL;
    HASH_FIND(hh, zone->unknown_parts, &cell, sizeof cell, part);
    return part;
}

/* A message that is empty but for what a later release had stored in it. */
static void *begin_part(struct arena *arena, const ProtobufCMessageDescriptor *type,
                        const struct zone *zone, int32_t cell)
{
    struct unknown_part *part = unknown_part_of(zone, cell);
    if (part != NULL) {
        return wire_unpack(arena, type, (ProtobufCBinaryData){part->size, part->bytes});
    }
    ProtobufCMessage *message = arena_alloc(arena, 1, type->sizeof_message);
    protobuf_c_message_init(type, message);
    return message;
}

/* A cell is stored whole, so its fields replace the earlier ones. Those of deltas add up. */
static void keep_unknown_part(struct arena *arena, struct zone *zone, int32_t cell,
                              const ProtobufCMessage *message)
{
    struct unknown_part *old = unknown_part_of(zone, cell);
    if (old == NULL && message->n_unknown_fields == 0) {
        return;
    }
    ProtobufCMessage *bare = arena_alloc(arena, 1, message->descriptor->sizeof_message);
    protobuf_c_message_init(message->descriptor, bare);
    *bare = *message;
    size_t kept = old != NULL && cell == RESLOT_NO_CELL ? old->size : 0;
    struct unknown_part *part =
        memory_alloc(1, sizeof *part + kept + protobuf_c_message_get_packed_size(bare));
    if (old != NULL) {
        memcpy(part->bytes, old->bytes, kept);
        HASH_DEL(zone->unknown_parts, old);
        free(old);
    }
    part->cell = cell;
    part->size = kept + protobuf_c_message_pack(bare, part->bytes + kept);
    HASH_ADD(hh, zone->unknown_parts, cell, sizeof part->cell, part);
}

static void add_cell(struct arena *arena, Stored__Delta *delta, const struct zone *zone,
                     int32_t number)
{
    struct box box = zone_box(zone, number);
    Stored__Cell *cell = begin_part(arena, &stored__cell__descriptor, zone, number);
    cell->cell = number;
    cell->brand = box.brand;
    cell->serial = box.serial;
    cell->box_id = (char *)box.id;
    cell->blocked = zone->shelf.cells[number].blocked;
    APPEND(arena, delta->cells, delta->n_cells, cell);
}

static void add_record(struct arena *arena, Stored__Delta *delta, const struct record *record)
{
    if (record_move(record) != NULL) {
        APPEND(arena, delta->moves, delta->n_moves, (Stored__Move *)record->message);
    } else if (record_receipt(record) != NULL) {
        APPEND(arena, delta->receipts, delta->n_receipts, (Stored__Receipt *)record->message);
    } else if (record_put_away(record) != NULL) {
        APPEND(arena, delta->put_away, delta->n_put_away, (Stored__PutAway *)record->message);
    } else if (record_deferred(record) != NULL) {
        APPEND(arena, delta->deferred, delta->n_deferred, (Stored__Deferred *)record->message);
    } else {
        APPEND(arena, delta->removed, delta->n_removed, record->number);
    }
}

static char **brands_from(struct arena *arena, const struct zone *zone, int32_t first,
                          size_t *count)
{
    *count = (size_t)(zone->shelf.brands.keys.count - first);
    char **names = arena_alloc(arena, *count, sizeof *names);
    for (size_t i = 0; i < *count; i++) {
        names[i] = (char *)shelf_brand_name(&zone->shelf, first + (int32_t)i);
    }
    return names;
}

bool zone_has_changed(const struct zone *zone)
{
    const struct undo_log *undo = &zone->undo;
    struct arena arena = {0};
    bool changed = undo->cell_count > 0 || undo->record_count > 0;
    if (!changed) {
        ProtobufCBinaryData now = wire_encode(&arena, &zone->head.base, WIRE_PROTOBUF);
        ProtobufCBinaryData before = wire_encode(&arena, &undo->head.base, WIRE_PROTOBUF);
        changed = now.len != before.len || memcmp(now.data, before.data, now.len) != 0;
    }
    arena_free(&arena);
    return changed;
}

ProtobufCBinaryData zone_encode_delta(struct arena *arena, const struct zone *zone, int64_t now_ms)
{
    const struct undo_log *undo = &zone->undo;
    Stored__Delta delta = STORED__DELTA__INIT;
    delta.at_ms = now_ms;
    delta.brands = brands_from(arena, zone, undo->brand_count, &delta.n_brands);
    for (size_t i = 0; i < undo->cell_count; i++) {
        add_cell(arena, &delta, zone, undo->cells[i].number);
    }
    for (size_t i = 0; i < undo->record_count; i++) {
        if (undo->records[i]->message != undo->records[i]->before) {
            add_record(arena, &delta, undo->records[i]);
        }
    }
    return wire_encode(arena, &delta.base, WIRE_PROTOBUF);
}

ProtobufCBinaryData zone_encode_snapshot(struct arena *arena, const struct zone *zone)
{
    const struct shelf *shelf = &zone->shelf;
    Stored__Delta rest =
        *(Stored__Delta *)begin_part(arena, &stored__delta__descriptor, zone, RESLOT_NO_CELL);
    Stored__Snapshot snapshot = STORED__SNAPSHOT__INIT;
    if (zone->unknown_fields.len > 0) {
        snapshot = *(Stored__Snapshot *)wire_unpack(arena, &stored__snapshot__descriptor,
                                                    zone->unknown_fields);
    }
    for (int32_t cell = 0; shelf->points != NULL && cell < shelf_cell_count(shelf); cell++) {
        APPEND(arena, snapshot.coordinates, snapshot.n_coordinates, shelf->points[cell].x);
        APPEND(arena, snapshot.coordinates, snapshot.n_coordinates, shelf->points[cell].y);
    }
    snapshot.brands = brands_from(arena, zone, 0, &snapshot.n_brands);
    snapshot.n_contents = snapshot.n_serials = (size_t)shelf_cell_count(shelf);
    snapshot.contents = arena_alloc(arena, snapshot.n_contents, sizeof *snapshot.contents);
    snapshot.serials = zone->serials;
    snapshot.rest = &rest;
    for (int32_t cell = 0; cell < shelf_cell_count(shelf); cell++) {
        snapshot.contents[cell] = shelf->cells[cell].brand;
        if (shelf->cells[cell].blocked || shelf->cells[cell].box_id != NULL ||
            unknown_part_of(zone, cell) != NULL) {
            add_cell(arena, &rest, zone, cell);
        }
    }
    for (const struct record *record = zone->records; record != NULL; record = record->hh.next) {
        if (record->message != NULL) {
            add_record(arena, &rest, record);
        }
    }
    return wire_encode(arena, &snapshot.base, WIRE_PROTOBUF);
}

ProtobufCBinaryData zone_labels(const struct zone *zone)
{
    return (ProtobufCBinaryData){zone->shelf.labels.text_size, (uint8_t *)zone->shelf.labels.text};
}

/* Stored brands keep their numbers, even if a later Unicode makes two of their names equal. */
static bool add_brands(struct brands *brands, char *const *names, size_t count, struct arena *arena)
{
    for (size_t i = 0; i < count; i++) {
        int32_t number = brands->keys.count;
        if (brands_add(brands, names[i]) != number) {
            names_add(&brands->keys, arena_format(arena, "\n%d", number));
            if (names_add(&brands->spellings, names[i]) != number) {
                return false;
            }
        }
    }
    return true;
}

static bool is_within(int32_t number, int32_t least, int32_t end)
{
    return number >= least && number < end;
}

static bool is_sound(const struct shelf *shelf, const Stored__Delta *delta)
{
    int32_t cells = shelf_cell_count(shelf);
    int32_t brands = shelf->brands.keys.count;
    bool sound = true;
    for (size_t i = 0; i < delta->n_cells; i++) {
        sound &= is_within(delta->cells[i]->cell, 0, cells) &&
                 is_within(delta->cells[i]->brand, RESLOT_FREE, brands);
    }
    for (size_t i = 0; i < delta->n_moves; i++) {
        const Stored__Move *move = delta->moves[i];
        sound &= is_within(move->brand, 0, brands) &&
                 is_within(move->from, RESLOT_NO_CELL, cells) &&
                 is_within(move->to, RESLOT_NO_CELL, cells) &&
                 (move->from != move->to || move->to == RESLOT_NO_CELL);
    }
    for (size_t i = 0; i < delta->n_put_away; i++) {
        sound &= is_within(delta->put_away[i]->brand, 0, brands);
    }
    for (size_t i = 0; i < delta->n_deferred; i++) {
        sound &= is_within(delta->deferred[i]->cell, 0, cells);
    }
    return sound;
}

static bool apply(struct zone *zone, const Stored__Delta *delta, struct arena *arena)
{
    if (delta == NULL || !add_brands(&zone->shelf.brands, delta->brands, delta->n_brands, arena) ||
        !is_sound(&zone->shelf, delta)) {
        return false;
    }
    for (size_t i = 0; i < delta->n_cells; i++) {
        const Stored__Cell *cell = delta->cells[i];
        keep_unknown_part(arena, zone, cell->cell, &cell->base);
        zone_put_box(zone, cell->cell, (struct box){cell->brand, cell->serial, cell->box_id});
        if (zone->shelf.cells[cell->cell].blocked != (cell->blocked != 0)) {
            zone_set_blocked(zone, cell->cell, cell->blocked);
        }
    }
    for (size_t i = 0; i < delta->n_removed; i++) {
        zone_remove(zone, delta->removed[i]);
    }
    for (size_t i = 0; i < delta->n_moves; i++) {
        zone_put(zone, delta->moves[i]->number, &delta->moves[i]->base);
    }
    for (size_t i = 0; i < delta->n_receipts; i++) {
        zone_put(zone, delta->receipts[i]->number, &delta->receipts[i]->base);
    }
    for (size_t i = 0; i < delta->n_put_away; i++) {
        zone_put(zone, delta->put_away[i]->number, &delta->put_away[i]->base);
    }
    for (size_t i = 0; i < delta->n_deferred; i++) {
        zone_put(zone, delta->deferred[i]->number, &delta->deferred[i]->base);
    }
    keep_unknown_part(arena, zone, RESLOT_NO_CELL, &delta->base);
    zone_keep(zone);
    return true;
}

bool zone_apply_delta(struct zone *zone, ProtobufCBinaryData bytes)
{
    struct arena arena = {0};
    bool applied = apply(zone, wire_unpack(&arena, &stored__delta__descriptor, bytes), &arena);
    arena_free(&arena);
    return applied;
}

static bool read_cells(struct shelf *shelf, ProtobufCBinaryData labels,
                       const Stored__Snapshot *snapshot)
{
    const char *label = (const char *)labels.data;
    size_t left = labels.len;
    names_reserve(&shelf->labels, snapshot->n_contents);
    for (size_t i = 0; i < snapshot->n_contents; i++) {
        size_t size = left == 0 ? 1 : strnlen(label, left) + 1;
        struct cell *cell = size > left ? NULL : shelf_append(shelf, label);
        if (cell == NULL ||
            !is_within(snapshot->contents[i], RESLOT_FREE, shelf->brands.keys.count)) {
            return false;
        }
        cell->brand = snapshot->contents[i];
        if (snapshot->n_coordinates == 2 * snapshot->n_contents) {
            const double *pair = &snapshot->coordinates[2 * i];
            shelf_set_point(shelf, (int32_t)i, (struct reslot_point){pair[0], pair[1]});
        }
        label += size;
        left -= size;
    }
    return snapshot->n_serials == snapshot->n_contents;
}

static void keep_unknown_fields(struct zone *zone, const Stored__Snapshot *snapshot,
                                struct arena *arena)
{
    Stored__Snapshot unknown = STORED__SNAPSHOT__INIT;
    unknown.base = snapshot->base;
    ProtobufCBinaryData bytes = wire_encode(arena, &unknown.base, WIRE_PROTOBUF);
    zone->unknown_fields = (ProtobufCBinaryData){bytes.len, memory_copy(bytes.data, bytes.len)};
}

struct zone *zone_from_snapshot(const char *name, ProtobufCBinaryData labels,
                                ProtobufCBinaryData bytes)
{
    struct arena arena = {0};
    struct shelf shelf = {0};
    struct zone *zone = NULL;
    const Stored__Snapshot *snapshot = wire_unpack(&arena, &stored__snapshot__descriptor, bytes);
    if (snapshot != NULL &&
        add_brands(&shelf.brands, snapshot->brands, snapshot->n_brands, &arena) &&
        read_cells(&shelf, labels, snapshot)) {
        zone = zone_create(name, &shelf, snapshot->serials);
        keep_unknown_fields(zone, snapshot, &arena);
        if (!apply(zone, snapshot->rest, &arena)) {
            zone_destroy(zone);
            zone = NULL;
        }
    }
    shelf_free(&shelf);
    arena_free(&arena);
    return zone;
}
