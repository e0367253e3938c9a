/* Seeded changes by the real logic, undone or stored, and compared field by field. */
#include <stdlib.h>

#include "common/base/random.h"
#include "common/zone/operations.h"
#include "common/zone/rules/deferred.h"
#include "common/zone/rules/done.h"
#include "common/zone/rules/picks.h"
#include "common/zone/serialize.h"
#include "services/planner/planner.h"
#include "tests/unit/shelf/sketch.h"
#include "tests/unit/unit.h"

enum {
    SEEDS = 20,
    CHANGES = 40,
    CELLS = 10,
    BOX_IDS = 12,
};

static struct arena arena;

static struct zone *create(void)
{
    struct shelf shelf = shelf_from_sketch("AA.BB..#C.");
    return zone_create("Z", &shelf, NULL);
}

static void receive(struct change *change, struct random *random)
{
    Reslot__Receipt__Line line = RESLOT__RECEIPT__LINE__INIT;
    line.brand = arena_format(&arena, "%c", 'A' + random_below(random, 8));
    line.boxes = 1;
    line.box_ids = &(char *){arena_format(&arena, "%d", random_below(random, BOX_IDS))};
    line.n_box_ids = (size_t)random_below(random, 2);
    Reslot__Receipt receipt = RESLOT__RECEIPT__INIT;
    receipt.receipt_id = arena_format(&arena, "R%d", (int)change->zone->head.last_number);
    receipt.lines = &(Reslot__Receipt__Line *){&line};
    receipt.n_lines = 1;
    if (change->zone->receipts.count > 0 && random_below(random, 3) == 0) {
        receipt.replaces =
            record_receipt(zone_list(&arena, &change->zone->receipts)[0])->receipt_id;
    }
    Reslot__Envelope origin = RESLOT__ENVELOPE__INIT;
    origin.offset = (int64_t)change->zone->head.last_number;
    zone_accept(change, &receipt, &origin);
}

static void act(struct change *change, struct random *random)
{
    static const struct planner_settings settings = {.options = {.method = RESLOT_ASSIGNMENT}};
    struct zone *zone = change->zone;
    int32_t cell = random_below(random, CELLS);
    int32_t roll = random_below(random, 12);
    struct error unused;
    if (roll < 3) {
        receive(change, random);
    } else if (roll < 6) {
        struct service planner = planner_service(&settings);
        void *kept = NULL;
        plan_at_once(zone);
        planner.step(&settings, change, &kept, NULL, 0);
        planner.release(kept);
    } else if (roll < 9 && zone->open.count > 0) {
        const Stored__Move *move = record_move(zone_list(&arena, &zone->open)[0]);
        done_apply(change, move, roll == 6 ? cell : move->to, 1, &unused);
    } else if (roll == 9) {
        zone_block(change, cell, random_below(random, 4) == 0);
    } else if (pick_take(change, (struct pick){"P", 1, cell, "", 1}, &unused) == VERDICT_EARLY &&
               zone->deferred.count == 0) {
        Stored__Deferred deferred = STORED__DEFERRED__INIT;
        deferred.cell = cell;
        deferred_add(change, deferred, &(Reslot__Envelope)RESLOT__ENVELOPE__INIT);
    }
}

static void change_at_random(struct zone *zone, struct random *random)
{
    struct change change = {.zone = zone, .arena = &arena, .prefix = "test", .now_ms = 1};
    for (int32_t left = 1 + random_below(random, 4); left > 0; left--) {
        act(&change, random);
    }
    change_settle(&change);
}

static void describe_message(FILE *out, const ProtobufCMessage *message)
{
    ProtobufCBinaryData bytes = wire_encode(&arena, message, WIRE_PROTOBUF);
    for (size_t i = 0; i < bytes.len; i++) {
        fprintf(out, "%02x", bytes.data[i]);
    }
    fputc('\n', out);
}

static void describe_list(FILE *out, const struct zone *zone, const struct record_list *list)
{
    fprintf(out, "list of %d\n", list->count);
    for (struct record **each = zone_list(&arena, list); *each != NULL; each++) {
        describe_message(out, (*each)->message);
        if (record_receipt(*each) != NULL) {
            fprintf(out, "%d moves, at %d\n", (*each)->moves,
                    (int)zone_find_receipt(zone, record_receipt(*each)->receipt_id)->number);
            for (struct record **box = lookup_all(&arena, zone, BY_RECEIPT, (*each)->number);
                 *box != NULL; box++) {
                describe_message(out, (*box)->message);
            }
        }
    }
}

/* All that a zone holds, and all that its indexes say. */
static const char *describe(const struct zone *zone)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    describe_message(out, &zone->head.base);
    for (int32_t cell = 0; cell < CELLS; cell++) {
        struct box box = zone_box(zone, cell);
        fprintf(out, "%s: %s %s %d %d, then %d\n", shelf_label(&zone->shelf, cell),
                box.brand < 0 ? "" : shelf_brand_name(&zone->shelf, box.brand), box.id,
                (int)box.serial, zone->shelf.cells[cell].blocked,
                (int)zone_projected_box(zone, cell).serial);
    }
    for (int id = 0; id < BOX_IDS; id++) {
        const char *name = arena_format(&arena, "%d", id);
        fprintf(out, "%d %d\n", ids_contain(&zone->box_ids, name),
                (int)ids_place(&zone->box_ids, name));
    }
    const struct record_list *lists[] = {&zone->cart,    &zone->queued,    &zone->ready,
                                         &zone->open,    &zone->cancelled, &zone->receipts,
                                         &zone->deferred};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        describe_list(out, zone, lists[i]);
    }
    fprintf(out, "%d %d %d %d %d %d\n", zone->shelf.brands.keys.count, zone->free_cells,
            zone->blocked_cells, zone->unplanned_boxes, (int)zone->lookups[BY_CELL].count,
            zone->waiting_receipts);
    assert_int_equal(fclose(out), 0);
    const char *copy = arena_copy_text(&arena, text);
    free(text);
    return copy;
}

static void undoing_restores_everything(void **state)
{
    (void)state;
    int undone = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        struct random random = {seed};
        struct zone *zone = create();
        for (int i = 0; i < CHANGES; i++) {
            const char *before = describe(zone);
            change_at_random(zone, &random);
            undone += strcmp(describe(zone), before) != 0;
            zone_undo(zone);
            assert_string_equal(describe(zone), before);
            assert_false(zone_has_changed(zone));
            change_at_random(zone, &random);
            zone_keep(zone);
        }
        zone_destroy(zone);
        arena_free(&arena);
    }
    assert_true(undone > SEEDS * CHANGES / 2);
}

static void deltas_and_snapshots_give_the_same_zone(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        struct random random = {seed};
        struct zone *zone = create();
        struct zone *follower = create();
        for (int i = 0; i < CHANGES; i++) {
            change_at_random(zone, &random);
            assert_true(zone_apply_delta(follower, zone_encode_delta(&arena, zone, 1)));
            struct zone *loaded =
                zone_from_snapshot("Z", zone_labels(zone), zone_encode_snapshot(&arena, zone));
            assert_non_null(loaded);
            zone_keep(zone);
            follower->head = loaded->head = zone->head;
            assert_string_equal(describe(follower), describe(zone));
            assert_string_equal(describe(loaded), describe(zone));
            zone_destroy(loaded);
        }
        zone_destroy(follower);
        zone_destroy(zone);
        arena_free(&arena);
    }
}

static void a_snapshot_that_is_cut_short_is_refused(void **state)
{
    (void)state;
    struct random random = {1};
    struct zone *zone = create();
    for (int i = 0; i < CHANGES; i++) {
        change_at_random(zone, &random);
    }
    ProtobufCBinaryData whole = zone_encode_snapshot(&arena, zone);
    for (size_t size = 0; size < whole.len; size++) {
        assert_null(
            zone_from_snapshot("Z", zone_labels(zone), (ProtobufCBinaryData){size, whole.data}));
    }
    zone_destroy(zone);
    arena_free(&arena);
}

static void a_delta_beyond_the_shelf_is_refused(void **state)
{
    (void)state;
    struct zone *zone = create();
    Stored__Cell cell = STORED__CELL__INIT;
    Stored__Delta delta = STORED__DELTA__INIT;
    delta.cells = &(Stored__Cell *){&cell};
    delta.n_cells = 1;
    cell.cell = CELLS;
    assert_false(zone_apply_delta(zone, wire_encode(&arena, &delta.base, WIRE_PROTOBUF)));
    cell.cell = 0;
    cell.brand = zone->shelf.brands.keys.count;
    assert_false(zone_apply_delta(zone, wire_encode(&arena, &delta.base, WIRE_PROTOBUF)));
    zone_destroy(zone);
    arena_free(&arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(undoing_restores_everything),
        cmocka_unit_test(deltas_and_snapshots_give_the_same_zone),
        cmocka_unit_test(a_snapshot_that_is_cut_short_is_refused),
        cmocka_unit_test(a_delta_beyond_the_shelf_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
