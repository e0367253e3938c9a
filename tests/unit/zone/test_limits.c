#include "common/base/limits.h"
#include "common/zone/operations.h"
#include "common/zone/rules/deferred.h"
#include "tests/unit/shelf/sketch.h"
#include "tests/unit/unit.h"

static struct arena arena;
static struct error error;

static struct change begin(const char *sketch)
{
    struct shelf shelf = shelf_from_sketch(sketch);
    return (struct change){
        .zone = zone_create("Z", &shelf, NULL), .arena = &arena, .prefix = "test", .now_ms = 1};
}

static void end(struct change *change)
{
    zone_destroy(change->zone);
    arena_free(&arena);
}

static bool accept_receipt(struct change *change, const char *brand, int32_t boxes)
{
    Reslot__Receipt__Line line = RESLOT__RECEIPT__LINE__INIT;
    line.brand = (char *)brand;
    line.boxes = boxes;
    Reslot__Receipt receipt = RESLOT__RECEIPT__INIT;
    receipt.receipt_id = arena_format(&arena, "R%d", change->zone->receipts.count);
    receipt.lines = &(Reslot__Receipt__Line *){&line};
    receipt.n_lines = 1;
    static Reslot__Envelope origin = RESLOT__ENVELOPE__INIT;
    origin.offset++;
    if (zone_accept(change, &receipt, &origin)) {
        return true;
    }
    return error_set(&error, "%s", change->notes[change->note_count - 1].text);
}

static void unfinished_receipts(void **state)
{
    (void)state;
    struct change change = begin("A");
    for (int i = 0; i < LIMIT_ZONE_RECEIPTS; i++) {
        assert_true(accept_receipt(&change, "A", 1));
    }
    assert_false(accept_receipt(&change, "A", 1));
    assert_contains(error.message, "already has 10000 unfinished receipts");
    end(&change);
}

static void moves_to_do(void **state)
{
    (void)state;
    struct change change = begin("A..");
    change.zone->unplanned_boxes = LIMIT_ZONE_MOVES - 2; /* in place of that many records */
    assert_false(accept_receipt(&change, "A", 3));
    assert_contains(error.message, "would have 500001 moves to do; the limit is 500000");
    assert_int_equal(change.zone->head.last_number, 0);
    assert_true(accept_receipt(&change, "A", 2));
    end(&change);
}

static void brands(void **state)
{
    (void)state;
    struct change change = begin("A");
    for (int i = 2; i < LIMIT_ZONE_BRANDS; i++) {
        brands_add(&change.zone->shelf.brands, arena_format(&arena, "%d", i));
    }
    assert_true(accept_receipt(&change, "last", 1));
    assert_false(accept_receipt(&change, "one more", 1));
    assert_contains(error.message, "would know 200001 brands; the limit is 200000");
    assert_true(accept_receipt(&change, "A", 1));
    end(&change);
}

static void the_oldest_cancelled_moves_are_forgotten(void **state)
{
    (void)state;
    struct change change = begin("A");
    struct zone *zone = change.zone;
    Stored__Move move = move_unplanned(RESLOT_PUTAWAY, zone_box(zone, 0));
    move.state = STORED__STATE__CANCELLED;
    for (move.number = 1; move.number <= LIMIT_ZONE_CANCELLED + 2; move.number++) {
        zone_put(zone, move.number, &move.base);
    }
    change_settle(&change);
    assert_int_equal(zone->cancelled.count, LIMIT_ZONE_CANCELLED);
    assert_int_equal(zone->head.forgotten_number, 2);
    assert_null(zone_move(zone, 2));
    assert_non_null(zone_move(zone, 3));
    end(&change);
}

static void deferred_inputs(void **state)
{
    (void)state;
    struct change change = begin(".");
    Reslot__Envelope origin = RESLOT__ENVELOPE__INIT;
    for (int i = 0; i < LIMIT_ZONE_DEFERRED; i++) {
        assert_true(deferred_add(&change, (Stored__Deferred)STORED__DEFERRED__INIT, &origin));
    }
    assert_false(deferred_add(&change, (Stored__Deferred)STORED__DEFERRED__INIT, &origin));
    assert_int_equal(change.zone->deferred.count, LIMIT_ZONE_DEFERRED);
    end(&change);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(unfinished_receipts),
        cmocka_unit_test(moves_to_do),
        cmocka_unit_test(brands),
        cmocka_unit_test(the_oldest_cancelled_moves_are_forgotten),
        cmocka_unit_test(deferred_inputs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
