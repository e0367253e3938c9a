#include "services/cli/operator/locate.h"

#include <stdlib.h>
#include <string.h>

#include "common/text/text.h"

void locate_start(struct locate *locate, const char *text, bool takes_part)
{
    *locate = (struct locate){.text = text, .takes_part = takes_part};
    table_add_columns(&locate->table, TABLE_LEFT, "Zone", "Brand", NULL);
    table_add_columns(&locate->table, TABLE_IF_ANY, "Box", NULL);
    table_add_columns(&locate->table, TABLE_RIGHT, "Boxes", NULL);
    table_add_columns(&locate->table, TABLE_LEFT, "Where", NULL);
    table_add_columns(&locate->table, TABLE_IF_ANY, "Going to", NULL);
}

void locate_free(struct locate *locate)
{
    table_free(&locate->table);
}

static void add_row(struct locate *locate, const struct zone *zone, struct box box, int32_t boxes,
                    const char *place, const char *next)
{
    table_add_texts(&locate->table, zone->name, shelf_brand_name(&zone->shelf, box.brand), box.id,
                    NULL);
    table_add(&locate->table, "%d", boxes);
    table_add_texts(&locate->table, place, next, NULL);
    locate->found++;
}

static void find_box(struct locate *locate, const struct zone *zone)
{
    if (!ids_contain(&zone->box_ids, locate->text)) {
        return;
    }
    int64_t cell = ids_place(&zone->box_ids, locate->text);
    bool on_shelf = cell != IDS_NO_PLACE;
    const Stored__Move *move =
        on_shelf ? record_move(zone->queues[cell]) : zone_find_incoming(zone, locate->text);
    const char *next = move != NULL && move->action == RESLOT_LIFT ? "the cart" : "";
    if (move != NULL && move->to != RESLOT_NO_CELL) {
        next = shelf_label(&zone->shelf, move->to);
    }
    if (on_shelf) {
        add_row(locate, zone, zone_box(zone, (int32_t)cell), 1,
                shelf_label(&zone->shelf, (int32_t)cell), next);
    } else if (move != NULL) {
        add_row(locate, zone, move_box(move), 1,
                move->action == RESLOT_PUTAWAY ? "the dock" : "the cart", next);
    }
}

/* A row for each group of the brand's boxes that no other brand divides. */
static void find_groups(struct locate *locate, struct arena *arena, const struct zone *zone,
                        struct box kind)
{
    const struct shelf *shelf = &zone->shelf;
    int32_t first = 0;
    int32_t last = 0;
    int32_t boxes = 0;
    for (int32_t cell = 0; cell <= shelf_cell_count(shelf); cell++) {
        bool is_end = cell == shelf_cell_count(shelf);
        if (!is_end && shelf->cells[cell].brand == kind.brand) {
            first = boxes++ == 0 ? cell : first;
            last = cell;
        } else if (boxes > 0 && (is_end || zone_has_box(zone, cell))) {
            const char *place = first == last
                                    ? shelf_label(shelf, first)
                                    : arena_format(arena, "%s to %s", shelf_label(shelf, first),
                                                   shelf_label(shelf, last));
            add_row(locate, zone, kind, boxes, place, "");
            boxes = 0;
        }
    }
}

static void find_off_shelf(struct locate *locate, const struct zone *zone, struct box kind,
                           enum reslot_action action, const char *place)
{
    int32_t boxes = 0;
    for (const struct record *record = zone->records; record != NULL; record = record->hh.next) {
        const Stored__Move *move = record_move(record);
        boxes += move_is_live(move) && move->brand == kind.brand &&
                 move->action == (int32_t)action && !move_awaits_lift(zone, move);
    }
    if (boxes > 0) {
        add_row(locate, zone, kind, boxes, place, "");
    }
}

static void find_brands(struct locate *locate, struct arena *arena, const struct zone *zone)
{
    const struct names *keys = &zone->shelf.brands.keys;
    char *wanted = text_key(locate->text);
    for (struct box kind = {0, 0, ""}; kind.brand < keys->count; kind.brand++) {
        const char *key = names_at(keys, kind.brand);
        if (locate->takes_part ? strstr(key, wanted) != NULL : strcmp(key, wanted) == 0) {
            find_groups(locate, arena, zone, kind);
            find_off_shelf(locate, zone, kind, RESLOT_PUTAWAY, "the dock");
            find_off_shelf(locate, zone, kind, RESLOT_DROP, "the cart");
        }
    }
    free(wanted);
}

void locate_zone(struct locate *locate, const struct zone *zone)
{
    struct arena arena = {0};
    find_box(locate, zone);
    find_brands(locate, &arena, zone);
    arena_free(&arena);
}
