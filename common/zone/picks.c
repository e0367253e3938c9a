#include "common/zone/picks.h"

#include <string.h>

#include "common/zone/moves.h"

static void take_from_cell(struct change *change, int32_t cell)
{
    struct zone *zone = change->zone;
    if (zone->queues[cell] != NULL) {
        moves_withdraw_box(change, zone->serials[cell]);
    }
    zone_put_box(zone, cell, NO_BOX);
}

/* The id settles that the box has left, wherever it was. */
static void mark_cancelled(struct change *change, const char *box_id)
{
    struct zone *zone = change->zone;
    for (struct record **each = zone_list(change->arena, &zone->cancelled); *each != NULL; each++) {
        if (strcmp(record_move(*each)->box_id, box_id) == 0) {
            Stored__Move move = *record_move(*each);
            move.box_lost = false;
            move.box_picked = true;
            zone_put(zone, move.number, &move.base);
        }
    }
}

/* The cancelled move of a box that was found missing before its pick came in. */
static const Stored__Move *find_lost(const struct zone *zone, struct pick pick, bool by_id)
{
    const struct record *record = zone->lost_boxes == 0 ? NULL : zone->cancelled.first;
    for (; record != NULL; record = record->next) {
        const Stored__Move *move = record_move(record);
        if (move->box_lost &&
            (by_id ? strcmp(move->box_id, pick.box_id) == 0
                   : move->from == pick.cell && pick.sent_ms <= move->lost_until_ms)) {
            return move;
        }
    }
    return NULL;
}

static bool take_by_id(struct change *change, struct pick pick)
{
    struct zone *zone = change->zone;
    int64_t cell = ids_place(&zone->box_ids, pick.box_id);
    if (cell != IDS_NO_PLACE) {
        if (pick.cell != RESLOT_NO_CELL && pick.cell != cell && zone->queues[cell] == NULL) {
            change_note(change, true, NULL, "box %s was picked from cell %s, but recorded in %s",
                        pick.box_id, shelf_label(&zone->shelf, pick.cell),
                        shelf_label(&zone->shelf, (int32_t)cell));
        }
        take_from_cell(change, (int32_t)cell);
    } else if (ids_contain(&zone->box_ids, pick.box_id)) {
        const Stored__Move *move = moves_find_incoming(zone, pick.box_id);
        if (move->action == RESLOT_PUTAWAY) {
            change_count_stored(change, move->receipt);
        }
        moves_withdraw_box(change, move->serial);
    } else if (find_lost(zone, pick, true) == NULL) {
        return false;
    }
    mark_cancelled(change, pick.box_id);
    return true;
}

static enum verdict take_by_cell(struct change *change, struct pick pick, struct error *error)
{
    struct zone *zone = change->zone;
    const char *label = shelf_label(&zone->shelf, pick.cell);
    const char *there = zone_box(zone, pick.cell).id;
    const Stored__Move *lost = find_lost(zone, pick, false);
    if (lost != NULL) {
        Stored__Move explained = *lost;
        explained.box_lost = false;
        zone_put(zone, explained.number, &explained.base);
        return VERDICT_APPLIED;
    }
    if (!zone_has_box(zone, pick.cell)) {
        error_set(error, "cell \"%s\" holds no box to pick", label);
        return VERDICT_EARLY;
    }
    if (pick.box_id[0] != '\0' && there[0] != '\0') {
        error_set(error, "cell \"%s\" holds box \"%s\", not \"%s\"", label, there, pick.box_id);
        return VERDICT_REFUSED;
    }
    take_from_cell(change, pick.cell);
    return VERDICT_APPLIED;
}

enum verdict pick_take(struct change *change, struct pick pick, struct error *error)
{
    if (pick.box_id[0] != '\0' && take_by_id(change, pick)) {
        return VERDICT_APPLIED;
    }
    if (pick.cell == RESLOT_NO_CELL) {
        error_set(error, "zone \"%s\" has no box \"%s\"", change->zone->name, pick.box_id);
        return VERDICT_REFUSED;
    }
    return take_by_cell(change, pick, error);
}
