/* What an operator tells a live zone. */
#include "common/zone/operations.h"

#include <string.h>

#include "common/text/brands.h"
#include "common/zone/history.h"
#include "common/zone/rules/deferred.h"
#include "common/zone/rules/done.h"
#include "common/zone/rules/finished.h"
#include "common/zone/rules/outcomes.h"
#include "common/zone/rules/put_away.h"

bool zone_block(struct change *change, int32_t cell, bool blocked)
{
    if (change->zone->shelf.cells[cell].blocked == blocked) {
        return false;
    }
    zone_set_blocked(change->zone, cell, blocked);
    history_add(change, blocked ? HISTORY(BLOCKED) : HISTORY(UNBLOCKED), NO_BOX, RESLOT_NO_CELL,
                cell);
    moves_replan(change);
    const Stored__Move *open = zone_open_move(change->zone, cell);
    if (open != NULL) {
        move_unplan(change, open);
    }
    return true;
}

void zone_tidy(struct change *change, bool packed)
{
    change->zone->head.out_of_order = true;
    change->zone->head.close_holes |= packed;
    plan_at_once(change->zone);
}

/* Whether `known` can be the box that was counted. */
static bool matches(struct box known, struct box counted)
{
    return known.brand == counted.brand &&
           (counted.id[0] == '\0' || strcmp(known.id, counted.id) == 0);
}

static bool is_counted_in(const struct differences *all, const struct shelf *counted,
                          const struct zone *zone, int32_t cell, struct box box)
{
    int32_t row = cell == RESLOT_NO_CELL
                      ? NAMES_ABSENT
                      : names_find(&counted->labels, shelf_label(&zone->shelf, cell));
    return row != NAMES_ABSENT && matches(box, all->items[row].after);
}

/* A count that shows an open move's box in its new cell, and not in its old one, has overtaken the
 * DONE. That may never be sent, so the move is taken off the scanners. */
static void confirm_by_count(struct change *change, const struct differences *all,
                             const struct shelf *counted, int32_t cell)
{
    const struct zone *zone = change->zone;
    const Stored__Move *move = zone_open_move(zone, cell);
    if (move != NULL && move->to == cell &&
        is_counted_in(all, counted, zone, cell, move_box(move)) &&
        !is_counted_in(all, counted, zone, move->from, move_box(move))) {
        move_withdraw(change, move, FATE_TRACKED);
        const Stored__Move *cancelled = zone_move(zone, move->number);
        struct error unused;
        change->report = (struct scanner_report){"(count)", 0};
        done_apply(change, move, cell, change->now_ms, &unused);
        if (move->from !=
            RESLOT_NO_CELL) { /* from the dock, a DONE would be taken for another box */
            zone_put(change->zone, move->number, &cancelled->base);
        }
    }
}

static void empty_cell(struct change *change, int32_t cell, enum fate fate)
{
    const Stored__Move *move = zone_open_move(change->zone, cell);
    if (move != NULL && move->from == cell) {
        move_withdraw(change, move, fate);
    }
    if (zone_has_box(change->zone, cell)) {
        history_add(change, HISTORY(COUNTED_OUT), zone_box(change->zone, cell), cell,
                    RESLOT_NO_CELL);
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
        empty_cell(change, (int32_t)cell, FATE_TRACKED);
        return serial;
    }
    const Stored__Move *move =
        ids_contain(&zone->box_ids, box_id) ? zone_find_incoming(zone, box_id) : NULL;
    if (move == NULL) {
        return ++zone->head.last_serial;
    }
    move_withdraw(change, move, FATE_TRACKED);
    put_away_count(change, move);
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

/* Makes the cells hold what was counted, either those with a box id or the others. Returns whether
 * that changed any. */
static bool put_counted(struct change *change, const struct differences *all, bool with_ids)
{
    bool changed = false;
    for (size_t row = 0; row < all->count; row++) {
        struct difference each = all->items[row];
        if ((each.after.id[0] != '\0') != with_ids ||
            matches(zone_box(change->zone, each.cell), each.after)) {
            continue;
        }
        empty_cell(change, each.cell, FATE_LOST);
        if (each.after.brand != RESLOT_FREE) {
            each.after.serial = fetch_box(change, each.after.id);
            zone_put_box(change->zone, each.cell, each.after);
            history_add(change, HISTORY(COUNTED_IN), each.after, RESLOT_NO_CELL, each.cell);
        }
        changed = true;
    }
    return changed;
}

struct differences zone_count(struct change *change, const struct shelf *counted)
{
    struct zone *zone = change->zone;
    int32_t rows = shelf_cell_count(counted);
    struct difference *all = arena_alloc(change->arena, (size_t)rows, sizeof *all);
    for (int32_t row = 0; row < rows; row++) {
        int32_t cell = names_find(&zone->shelf.labels, shelf_label(counted, row));
        all[row] = (struct difference){cell, zone_box(zone, cell), counted_box(zone, counted, row)};
    }
    struct differences found = {all, (size_t)rows};
    deferred_refuse_counted(change, counted);
    for (int32_t row = 0; row < rows; row++) {
        confirm_by_count(change, &found, counted, all[row].cell);
    }
    /* Ids first: they may fetch a box from a cell that another row finds full. */
    bool needs_repair = put_counted(change, &found, true);
    needs_repair |= put_counted(change, &found, false);
    found.count = 0;
    for (int32_t row = 0; row < rows; row++) {
        if (counted->cells[row].blocked && !zone->shelf.cells[all[row].cell].blocked) {
            zone_set_blocked(zone, all[row].cell, true);
            history_add(change, HISTORY(BLOCKED), NO_BOX, RESLOT_NO_CELL, all[row].cell);
            needs_repair = true;
        }
        if (!matches(all[row].before, all[row].after)) {
            found.items[found.count++] = all[row];
        }
    }
    if (needs_repair) {
        moves_repair(change);
    }
    return found;
}

void zone_discard(struct change *change, bool is_current, const char *cause)
{
    struct zone *zone = change->zone;
    struct arena *arena = change->arena;
    for (struct record **each = zone_list(arena, &zone->deferred); *each != NULL; each++) {
        deferred_refuse(change, record_deferred(*each), cause);
    }
    if (!is_current) {
        return;
    }
    for (struct record **each = zone_list(arena, &zone->open); *each != NULL; each++) {
        move_withdraw(change, record_move(*each), FATE_TRACKED);
    }
    for (struct record **each = zone_list(arena, &zone->receipts); *each != NULL; each++) {
        outcome_report(change, *record_receipt(*each), RESLOT__OUTCOME__STATUS__CANCELLED, cause);
    }
    for (const struct record *each = zone->records; each != NULL; each = each->hh.next) {
        if (record_receipt(each) != NULL) {
            finished_file(change, record_receipt(each));
        }
    }
}
