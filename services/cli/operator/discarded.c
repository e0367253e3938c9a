#include "services/cli/operator/discarded.h"

#include <string.h>

#include "common/report/plural.h"

enum {
    MOST_NAMED = 5,
    LONGEST_NAMES = 100, /* bytes, so that the whole list fits in an error */
};

struct loss {
    const char *one, *many;
    int32_t count;
    int32_t named;
    const char *names;
};

static void add_name(struct arena *arena, struct loss *loss, const char *name)
{
    const char *before = loss->named == 0 ? "" : loss->names;
    if (loss->count++ == loss->named && loss->named < MOST_NAMED &&
        strlen(before) + strlen(name) < LONGEST_NAMES) {
        loss->names = arena_format(arena, "%s%s%s", before, loss->named++ == 0 ? ": " : ", ", name);
    }
}

/* Whether the next shelf has the box of the zone's cell in the cell of that label. */
static bool keeps_box(const struct zone *zone, int32_t cell, const struct shelf *next,
                      int32_t there)
{
    return there != NAMES_ABSENT && shelf_same_brand(&zone->shelf, cell, next, there) &&
           strcmp(shelf_box_id_in(&zone->shelf, cell), shelf_box_id_in(next, there)) == 0;
}

const char *discarded_list(struct arena *arena, const struct zone *zone, const struct shelf *next)
{
    struct loss moves = {.one = "open move", .many = "open moves", .count = zone->open.count};
    struct loss receipts = {.one = "unfinished receipt", .many = "unfinished receipts"};
    struct loss loose = {.one = "box that waits for a cell",
                         .many = "boxes that wait for a cell",
                         .count = zone->cart.count};
    struct loss deferred = {.one = "deferred pick or confirmation",
                            .many = "deferred picks or confirmations",
                            .count = zone->deferred.count};
    struct loss boxes = {.one = "box in a cell", .many = "boxes in cells"};
    struct loss picks = {.one = "pick or move that emptied a cell which the file fills",
                         .many = "picks or moves that emptied cells which the file fills"};
    for (struct record **each = zone_list(arena, &zone->receipts); *each != NULL; each++) {
        add_name(arena, &receipts, record_receipt(*each)->receipt_id);
    }
    for (int32_t cell = 0; cell < shelf_cell_count(&zone->shelf); cell++) {
        const char *label = shelf_label(&zone->shelf, cell);
        int32_t there = names_find(&next->labels, label);
        if (zone_has_box(zone, cell) && !keeps_box(zone, cell, next, there)) {
            add_name(arena, &boxes, label);
        } else if (!zone_has_box(zone, cell) && there != NAMES_ABSENT &&
                   next->cells[there].brand != RESLOT_FREE) {
            add_name(arena, &picks, label);
        }
    }
    const struct loss *losses[] = {&moves, &receipts, &loose, &deferred, &boxes, &picks};
    const char *list = "";
    for (size_t i = 0; i < COUNT_OF(losses); i++) {
        const struct loss *loss = losses[i];
        if (loss->count > 0) {
            list = arena_format(arena, "%s\n  %d %s%s%s", list,
                                COUNTED(loss->count, loss->one, loss->many),
                                loss->named > 0 ? loss->names : "",
                                loss->named > 0 && loss->named < loss->count ? " and more" : "");
        }
    }
    return list;
}
