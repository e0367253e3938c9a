#include "common/zone/corrections.h"

#include <string.h>

#include "common/text/brands.h"
#include "common/zone/carry.h"
#include "common/zone/held.h"
#include "common/zone/moves.h"

bool correct_blocked(struct change *change, int32_t cell, bool blocked)
{
    if (change->zone->shelf.cells[cell].blocked == blocked) {
        return false;
    }
    zone_set_blocked(change->zone, cell, blocked);
    moves_repair(change);
    return true;
}

void correct_order(struct change *change, bool packed)
{
    change->zone->head.out_of_order = true;
    change->zone->head.close_holes |= packed;
    change_want_plan(change, PLAN_AT_ONCE);
}

/* Whether `known` can be the box that was counted. */
static bool matches(struct box known, struct box counted)
{
    return known.brand == counted.brand &&
           (counted.id[0] == '\0' || strcmp(known.id, counted.id) == 0);
}

/* A count that shows an open move's box in its new cell has overtaken the DONE. */
static void confirm_by_count(struct change *change, int32_t cell, struct box counted)
{
    const Stored__Move *move = zone_open_move(change->zone, cell);
    if (move != NULL && move->to == cell && matches(move_box(move), counted)) {
        struct error unused;
        carry_done(change, move, cell, change->now_ms, &unused);
    }
}

static void empty_cell(struct change *change, int32_t cell, bool box_lost)
{
    const Stored__Move *move = zone_open_move(change->zone, cell);
    if (move != NULL && move->from == cell) {
        move_withdraw(change, move, box_lost);
    }
    zone_put_box(change->zone, cell, NO_BOX);
}

/* Takes a box with a known id from where the zone had it. Returns the box's serial. */
static uint64_t fetch_box(struct change *change, const char *box_id)
{
    struct zone *zone = change->zone;
    int64_t cell = ids_place(&zone->box_ids, box_id);
    if (cell != IDS_NO_PLACE) {
        uint64_t serial = zone->serials[cell];
        empty_cell(change, (int32_t)cell, false);
        return serial;
    }
    const Stored__Move *move =
        ids_contain(&zone->box_ids, box_id) ? moves_find_incoming(zone, box_id) : NULL;
    if (move == NULL) {
        return ++zone->head.last_serial;
    }
    move_withdraw(change, move, false);
    if (move->action == RESLOT_PUTAWAY) {
        change_count_stored(change, move->receipt);
    }
    return move->serial;
}

static struct box counted_box(struct zone *zone, const struct shelf *counted, int32_t row)
{
    const struct cell *cell = &counted->cells[row];
    if (cell->brand == RESLOT_FREE) {
        return NO_BOX;
    }
    return (struct box){brands_add(&zone->shelf.brands, shelf_brand_name(counted, cell->brand)), 0,
                        cell->box_id == NULL ? "" : cell->box_id};
}

struct differences correct_by_count(struct change *change, const struct shelf *counted)
{
    struct zone *zone = change->zone;
    size_t rows = (size_t)shelf_cell_count(counted);
    struct difference *all = arena_alloc(change->arena, rows, sizeof *all);
    for (int32_t row = 0; row < (int32_t)rows; row++) {
        int32_t cell = names_find(&zone->shelf.labels, shelf_label(counted, row));
        all[row] = (struct difference){cell, zone_box(zone, cell), counted_box(zone, counted, row)};
    }
    for (size_t row = 0; row < rows; row++) {
        confirm_by_count(change, all[row].cell, all[row].after);
    }
    struct differences found = {all, 0};
    bool needs_repair = false;
    for (size_t row = 0; row < rows; row++) {
        struct difference each = all[row];
        if (!matches(zone_box(zone, each.cell), each.after)) {
            empty_cell(change, each.cell, true);
            if (each.after.brand != RESLOT_FREE) {
                each.after.serial = fetch_box(change, each.after.id);
                zone_put_box(zone, each.cell, each.after);
            }
            needs_repair = true;
        }
        if (counted->cells[row].blocked && !zone->shelf.cells[each.cell].blocked) {
            zone_set_blocked(zone, each.cell, true);
            needs_repair = true;
        }
        if (!matches(each.before, each.after)) {
            found.items[found.count++] = each;
        }
    }
    if (needs_repair) {
        moves_repair(change);
    }
    return found;
}

void correct_to_nothing(struct change *change, bool is_current)
{
    struct zone *zone = change->zone;
    struct arena *arena = change->arena;
    for (struct record **each = zone_list(arena, &zone->held); *each != NULL; each++) {
        held_refuse(change, record_held(*each), REPLACED_CAUSE);
    }
    if (!is_current) {
        return;
    }
    for (struct record **each = zone_list(arena, &zone->open); *each != NULL; each++) {
        move_withdraw(change, record_move(*each), false);
    }
    for (struct record **each = zone_list(arena, &zone->receipts); *each != NULL; each++) {
        change_report(change, *record_receipt(*each), RESLOT__OUTCOME__STATUS__CANCELLED,
                      REPLACED_CAUSE);
    }
}
