/* A live zone gets other cells. Cells are known by their numbers, so the zone is built anew, with
 * every record renumbered; move ids and receipts go on as they were. */
#include "common/zone/operations.h"

#include <string.h>

#include "common/zone/history.h"
#include "common/zone/rules/deferred.h"

static int32_t find_cell(const struct zone *zone, const char *label)
{
    int32_t cell = names_find(&zone->shelf.labels, label);
    return cell == NAMES_ABSENT ? RESLOT_NO_CELL : cell;
}

static void pair(struct relayout *relayout, int32_t old, int32_t cell)
{
    relayout->old_cells[cell] = old;
    relayout->new_cells[old] = cell;
}

static bool match_former_labels(const struct zone *zone, struct relayout *relayout,
                                char *const *was, struct error *error)
{
    for (int32_t cell = 0; was != NULL && cell < shelf_cell_count(relayout->cells); cell++) {
        int32_t old = was[cell] == NULL ? RESLOT_NO_CELL : find_cell(zone, was[cell]);
        if (old != RESLOT_NO_CELL && relayout->new_cells[old] != RESLOT_NO_CELL) {
            relayout->culprit = cell;
            return error_set(error, "cell \"%s\" cannot become both \"%s\" and \"%s\"", was[cell],
                             shelf_label(relayout->cells, relayout->new_cells[old]),
                             shelf_label(relayout->cells, cell));
        }
        if (old != RESLOT_NO_CELL) {
            pair(relayout, old, cell);
        }
    }
    return true;
}

/* A former label that is gone is no mistake if the cell has its new one: the file was used before.
 */
static bool match_labels(const struct zone *zone, struct relayout *relayout, char *const *was,
                         struct error *error)
{
    for (int32_t cell = 0; cell < shelf_cell_count(relayout->cells); cell++) {
        int32_t old = find_cell(zone, shelf_label(relayout->cells, cell));
        if (relayout->old_cells[cell] != RESLOT_NO_CELL) {
            continue;
        }
        if (old != RESLOT_NO_CELL && relayout->new_cells[old] == RESLOT_NO_CELL) {
            pair(relayout, old, cell);
            continue;
        }
        relayout->culprit = cell;
        if (was != NULL && was[cell] != NULL) {
            return error_set(error, "zone \"%s\" has no cell \"%s\" to relabel", zone->name,
                             was[cell]);
        }
        if (zone->shelf.points != NULL && relayout->cells->points == NULL) {
            return error_set(error,
                             "the zone's cells have x and y, so the new cell \"%s\" needs them too",
                             shelf_label(relayout->cells, cell));
        }
        relayout->added++;
    }
    relayout->culprit = RESLOT_NO_CELL;
    return true;
}

static bool check_dropped(const struct zone *zone, struct relayout *relayout, struct error *error)
{
    for (int32_t old = 0; old < shelf_cell_count(&zone->shelf); old++) {
        if (relayout->new_cells[old] != RESLOT_NO_CELL) {
            continue;
        }
        const char *label = shelf_label(&zone->shelf, old);
        const Stored__Move *open = zone_open_move(zone, old);
        if (zone_has_box(zone, old)) {
            return error_set(error,
                             "cell \"%s\" is not listed, but holds a box of %s. Only a free cell "
                             "can be dropped; "
                             "to relabel it, give its old label in the column was",
                             label, shelf_brand_name(&zone->shelf, zone->shelf.cells[old].brand));
        }
        if (open != NULL && open->assignee[0] != '\0') {
            return error_set(error, "cell \"%s\" is not listed, but %s is carrying a box to it",
                             label, open->assignee);
        }
        relayout->dropped++;
    }
    return true;
}

/* Whether the cell is dropped or relabelled, so that no published move can go on naming it. */
static bool loses_label(const struct zone *zone, const struct relayout *relayout, int32_t old)
{
    if (old == RESLOT_NO_CELL) {
        return false;
    }
    int32_t cell = relayout->new_cells[old];
    return cell == RESLOT_NO_CELL ||
           strcmp(shelf_label(&zone->shelf, old), shelf_label(relayout->cells, cell)) != 0;
}

static bool is_affected(const struct zone *zone, const struct relayout *relayout,
                        const Stored__Move *move)
{
    return loses_label(zone, relayout, move->from) || loses_label(zone, relayout, move->to);
}

static void count_changes(const struct zone *zone, struct relayout *relayout)
{
    const struct reslot_point *points = relayout->cells->points;
    const struct reslot_point *old_points = zone->shelf.points;
    int32_t previous = RESLOT_NO_CELL;
    for (int32_t cell = 0; cell < shelf_cell_count(relayout->cells); cell++) {
        int32_t old = relayout->old_cells[cell];
        if (old != RESLOT_NO_CELL) {
            relayout->relabelled += loses_label(zone, relayout, old);
            relayout->displaced +=
                points != NULL && (old_points == NULL || points[cell].x != old_points[old].x ||
                                   points[cell].y != old_points[old].y);
            relayout->is_reordered |= old < previous;
            previous = old;
        }
    }
    for (const struct record *each = zone->open.first; each != NULL; each = each->next) {
        relayout->cancelled_moves += is_affected(zone, relayout, record_move(each));
    }
}

static int32_t *unmatched(struct arena *arena, int32_t count)
{
    int32_t *cells = arena_alloc(arena, (size_t)count, sizeof *cells);
    for (int32_t i = 0; i < count; i++) {
        cells[i] = RESLOT_NO_CELL;
    }
    return cells;
}

bool zone_match_cells(struct arena *arena, const struct zone *zone, const struct shelf *cells,
                      char *const *was, struct relayout *relayout, struct error *error)
{
    *relayout = (struct relayout){.cells = cells,
                                  .old_cells = unmatched(arena, shelf_cell_count(cells)),
                                  .new_cells = unmatched(arena, shelf_cell_count(&zone->shelf)),
                                  .culprit = RESLOT_NO_CELL};
    if (!match_former_labels(zone, relayout, was, error) ||
        !match_labels(zone, relayout, was, error) || !check_dropped(zone, relayout, error)) {
        return false;
    }
    count_changes(zone, relayout);
    return true;
}

static bool is_dropped(const struct relayout *relayout, int32_t old)
{
    return old != RESLOT_NO_CELL && relayout->new_cells[old] == RESLOT_NO_CELL;
}

/* A late DONE still counts in a relabelled cell. The move keeps the labels that it was published
 * with, since it may be announced again. */
static void release_cancelled(struct zone *zone, const struct relayout *relayout, Stored__Move move)
{
    if (is_dropped(relayout, move.from) || is_dropped(relayout, move.to)) {
        move_forget(zone, move.number);
        return;
    }
    if (move.from_label[0] == '\0' && loses_label(zone, relayout, move.from)) {
        move.from_label = (char *)shelf_label(&zone->shelf, move.from);
    }
    if (move.to_label[0] == '\0' && loses_label(zone, relayout, move.to)) {
        move.to_label = (char *)shelf_label(&zone->shelf, move.to);
    }
    zone_put(zone, move.number, &move.base);
}

/* Afterwards no record names a dropped cell, and no live move a relabelled one. */
static void release_cells(struct change *change, const struct relayout *relayout)
{
    struct zone *zone = change->zone;
    for (struct record **each = zone_list(change->arena, &zone->deferred); *each != NULL; each++) {
        const Stored__Deferred *deferred = record_deferred(*each);
        const Stored__Move *move = zone_move(zone, deferred->move);
        if (is_dropped(relayout, deferred->cell) ||
            (move != NULL &&
             (is_dropped(relayout, move->from) || is_dropped(relayout, move->to)))) {
            deferred_refuse(change, deferred,
                            "a cell that this concerns was dropped from the zone while it waited; "
                            "count the others");
        }
    }
    moves_replan(change);
    for (struct record **each = zone_list(change->arena, &zone->open); *each != NULL; each++) {
        if (is_affected(zone, relayout, record_move(*each))) {
            move_unplan(change, record_move(*each));
        }
    }
    for (struct record **each = zone_list(change->arena, &zone->cancelled); *each != NULL; each++) {
        release_cancelled(zone, relayout, *record_move(*each));
    }
}

static struct zone *create_shelf(struct arena *arena, const struct zone *zone,
                                 const struct relayout *relayout)
{
    const struct shelf *cells = relayout->cells;
    struct shelf shelf = {0};
    for (int32_t brand = 0; brand < zone->shelf.brands.keys.count; brand++) {
        names_add(&shelf.brands.keys, names_at(&zone->shelf.brands.keys, brand));
        names_add(&shelf.brands.spellings, shelf_brand_name(&zone->shelf, brand));
    }
    names_reserve(&shelf.labels, (size_t)shelf_cell_count(cells));
    uint64_t *serials = arena_alloc(arena, (size_t)shelf_cell_count(cells), sizeof *serials);
    for (int32_t number = 0; number < shelf_cell_count(cells); number++) {
        int32_t old = relayout->old_cells[number];
        struct cell *cell = shelf_append(&shelf, shelf_label(cells, number));
        cell->blocked = cells->cells[number].blocked;
        if (old != RESLOT_NO_CELL) {
            *cell = zone->shelf.cells[old];
            cell->box_id = cell->box_id == NULL ? NULL : memory_copy_text(cell->box_id);
            serials[number] = zone->serials[old];
        }
        if (cells->points != NULL || zone->shelf.points != NULL) {
            shelf_set_point(&shelf, number,
                            cells->points != NULL ? cells->points[number]
                                                  : zone->shelf.points[old]);
        }
    }
    return zone_create(zone->name, &shelf, serials);
}

static int32_t renumber(const struct relayout *relayout, int32_t old)
{
    return old == RESLOT_NO_CELL ? RESLOT_NO_CELL : relayout->new_cells[old];
}

static void copy_record(struct zone *fresh, const struct relayout *relayout,
                        const struct record *record)
{
    if (record_move(record) != NULL) {
        Stored__Move move = *record_move(record);
        move.from = renumber(relayout, move.from);
        move.to = renumber(relayout, move.to);
        zone_put(fresh, record->number, &move.base);
    } else if (record_deferred(record) != NULL) {
        Stored__Deferred deferred = *record_deferred(record);
        deferred.cell = renumber(relayout, deferred.cell);
        zone_put(fresh, record->number, &deferred.base);
    } else if (record->message != NULL) {
        zone_put(fresh, record->number, record->message);
    }
}

/* What a later release has stored with the zone and its cells goes along. */
static void copy_unknown_fields(struct zone *fresh, const struct zone *zone,
                                const struct relayout *relayout)
{
    fresh->unknown_fields = (ProtobufCBinaryData){
        zone->unknown_fields.len, memory_copy(zone->unknown_fields.data, zone->unknown_fields.len)};
    for (const struct unknown_part *part = zone->unknown_parts; part != NULL;
         part = part->hh.next) {
        if (!is_dropped(relayout, part->cell)) {
            struct unknown_part *copy = memory_copy(part, sizeof *part + part->size);
            copy->cell = renumber(relayout, part->cell);
            HASH_ADD(hh, fresh->unknown_parts, cell, sizeof copy->cell, copy);
        }
    }
}

static void record_relabelled(struct change *change, const struct relayout *relayout)
{
    for (int32_t cell = 0; cell < shelf_cell_count(relayout->cells); cell++) {
        int32_t old = relayout->old_cells[cell];
        if (loses_label(change->zone, relayout, old)) {
            history_add(change, HISTORY(RELABELLED), zone_box(change->zone, old), old,
                        RESLOT_NO_CELL)
                ->to = arena_copy_text(change->arena, shelf_label(relayout->cells, cell));
        }
    }
}

void zone_update(struct change *change, const struct relayout *relayout)
{
    const struct zone *zone = change->zone;
    release_cells(change, relayout);
    record_relabelled(change, relayout);
    change_settle(change);
    struct zone *fresh = create_shelf(change->arena, zone, relayout);
    for (const struct record *each = zone->records; each != NULL; each = each->hh.next) {
        copy_record(fresh, relayout, each);
    }
    fresh->head = zone->head;
    copy_unknown_fields(fresh, zone, relayout);
    zone_keep(fresh);
    change->zone = fresh;
}
