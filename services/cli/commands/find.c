#include <stdlib.h>
#include <string.h>

#include "common/report/table.h"
#include "common/text/text.h"
#include "common/zone/moves.h"
#include "services/cli/zones/access.h"

struct search {
    const char *text;
    bool takes_part; /* of a brand's name */
    struct table table;
    size_t found;
};

static void add_row(struct search *search, const struct zone *zone, struct box box, int32_t boxes,
                    const char *place, const char *next)
{
    table_add(&search->table, "%s", zone->name);
    table_add(&search->table, "%s", shelf_brand_name(&zone->shelf, box.brand));
    table_add(&search->table, "%s", box.id);
    table_add(&search->table, "%d", boxes);
    table_add(&search->table, "%s", place);
    table_add(&search->table, "%s", next);
    search->found++;
}

static void find_box(struct search *search, const struct zone *zone)
{
    if (!ids_contain(&zone->box_ids, search->text)) {
        return;
    }
    int64_t cell = ids_place(&zone->box_ids, search->text);
    bool on_shelf = cell != IDS_NO_PLACE;
    const Stored__Move *move =
        on_shelf ? record_move(zone->queues[cell]) : moves_find_incoming(zone, search->text);
    const char *next = move != NULL && move->action == RESLOT_LIFT ? "the cart" : "";
    if (move != NULL && move->to != RESLOT_NO_CELL) {
        next = shelf_label(&zone->shelf, move->to);
    }
    if (on_shelf) {
        add_row(search, zone, zone_box(zone, (int32_t)cell), 1,
                shelf_label(&zone->shelf, (int32_t)cell), next);
    } else if (move != NULL) {
        add_row(search, zone, move_box(move), 1,
                move->action == RESLOT_PUTAWAY ? "the dock" : "the cart", next);
    }
}

/* A row for each group of the brand's boxes that no other brand divides. */
static void find_groups(struct search *search, struct arena *arena, const struct zone *zone,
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
            add_row(search, zone, kind, boxes, place, "");
            boxes = 0;
        }
    }
}

static void find_off_shelf(struct search *search, const struct zone *zone, struct box kind,
                           enum reslot_action action, const char *place)
{
    int32_t boxes = 0;
    for (const struct record *record = zone->records; record != NULL; record = record->hh.next) {
        const Stored__Move *move = record_move(record);
        boxes += move_is_live(move) && move->brand == kind.brand &&
                 move->action == (int32_t)action && !move_awaits_lift(zone, move);
    }
    if (boxes > 0) {
        add_row(search, zone, kind, boxes, place, "");
    }
}

static void find_brands(struct search *search, struct arena *arena, const struct zone *zone)
{
    const struct names *keys = &zone->shelf.brands.keys;
    char *wanted = text_key(search->text);
    for (struct box kind = {0, 0, ""}; kind.brand < keys->count; kind.brand++) {
        const char *key = names_at(keys, kind.brand);
        if (search->takes_part ? strstr(key, wanted) != NULL : strcmp(key, wanted) == 0) {
            find_groups(search, arena, zone, kind);
            find_off_shelf(search, zone, kind, RESLOT_PUTAWAY, "the dock");
            find_off_shelf(search, zone, kind, RESLOT_DROP, "the cart");
        }
    }
    free(wanted);
}

static bool search_zone(struct search *search, struct access *access, struct error *error)
{
    if (!access_read(access, error)) {
        return false;
    }
    const struct zone *zone = access->live.zone;
    find_box(search, zone);
    find_brands(search, &access->arena, zone);
    live_free(&access->live);
    return true;
}

static bool search_all(struct search *search, struct access *access, struct error *error)
{
    struct live_summary *zones = NULL;
    size_t count = 0;
    bool done = live_list(&access->live, &access->arena, &zones, &count, error);
    for (size_t i = 0; done && i < count; i++) {
        access->live.name = zones[i].name;
        if (zones[i].head->cells > 0) {
            done = search_zone(search, access, error);
        } else {
            fprintf(stderr, "Zone %s was not searched: %s.\n", zones[i].name, zones[i].trouble);
        }
    }
    return done;
}

static bool find(struct access *access, const char *typed, bool takes_part, struct error *error)
{
    struct search search = {.text = access_name(access, "the box id or brand", typed, error),
                            .takes_part = takes_part};
    if (search.text == NULL) {
        return false;
    }
    table_add_column(&search.table, "Zone", TABLE_LEFT);
    table_add_column(&search.table, "Brand", TABLE_LEFT);
    table_add_column(&search.table, "Box", TABLE_IF_ANY);
    table_add_column(&search.table, "Boxes", TABLE_RIGHT);
    table_add_column(&search.table, "Where", TABLE_LEFT);
    table_add_column(&search.table, "Going to", TABLE_IF_ANY);
    bool done = (access->live.name == NULL ? search_all : search_zone)(&search, access, error);
    if (done && search.found == 0) {
        done = error_set(error, "found no box or brand \"%s\"%s", search.text,
                         takes_part ? "" : "; --part matches part of a brand's name");
    }
    if (done) {
        table_print(&search.table, stdout);
    }
    table_free(&search.table);
    return done;
}

static enum exit_code run(const struct command *command, int argc, char **argv)
{
    const char *zone = NULL;
    bool takes_part = false;
    struct flags flags = {0};
    flags_add(&flags, access_zone_flag(&zone, false));
    flags_add(&flags, (struct flag){"part", NULL, "Find every brand with NAME in its name",
                                    .on = &takes_part});
    struct connection connection;
    connection_parse(&connection, command, &flags, argc, argv);

    struct access access;
    struct error error;
    bool done = access_open(&access, &connection, zone, &error) &&
                find(&access, flags.operands[0], takes_part, &error);
    return access_close(&access, command, done, &error);
}

const struct command command_find = {
    .name = "find",
    .operands = "NAME",
    .summary = "Tell where a box or a brand is",
    .details = "NAME is a box id, or a brand in any case. Without --zone every zone is searched.\n"
               "The exit status is 1 if nothing is found.\n\n"
               "Example:\n"
               "  reslot find --zone A BX-00417",
    .group = GROUP_FLOOR,
    .run = run,
};
