#include "services/cli/demo/day.h"

#include "common/base/clock.h"
#include "common/report/drawing.h"
#include "common/shelf/census.h"
#include "common/shelf/sample.h"
#include "services/cli/demo/floor.h"
#include "services/cli/demo/narration.h"

enum {
    SEED = 4, /* its first receipt is a small one that needs relocations */
    RECEIPTS_A_DAY = 10,
    FIRST_BOXES = 6,
    LEAST_BOXES = 10,
    MOST_BOXES = 40,
    MOST_LINES = 5,
    SETTLE_MS = 10000, /* for the last confirmations to reach Redis */
    SLOW_PACE_MS = 600,
    REST_MS = 1500,
};

struct day {
    struct erp *erp;
    struct shelf *floor;
    struct random random;
    struct day_tally tally;
    struct error *error;
};

static bool deliver(struct day *day, const struct incoming *receipt)
{
    const struct receipt_news *delivery = &day->erp->delivery;
    if (!erp_deliver(day->erp, receipt, day->error)) {
        return false;
    }
    if (delivery->outcome->status != RESLOT__OUTCOME__STATUS__STORED) {
        return error_set(day->error, "the receipt was not stored: %s", delivery->outcome->reason);
    }
    for (size_t i = 0; i < delivery->move_count; i++) {
        if (!floor_carry_out(day->floor, delivery->moves[i], day->error)) {
            return false;
        }
    }
    day->tally.receipts++;
    day->tally.proved += delivery->plan->optimal;
    day->tally.moves += (int)delivery->move_count;
    day->tally.boxes += receipt->boxes;
    day->tally.relocations += (int)delivery->plan->relocations;
    day->tally.saved += (int)delivery->plan->relocations_saved;
    return true;
}

static bool deliver_in_full_view(struct day *day, const struct incoming *receipt)
{
    narrate_heading("A receipt arrives");
    narrate_receipt(receipt);
    struct shelf before = {0};
    floor_sketch(&before, day->floor);
    bool is_stored = deliver(day, receipt);
    if (is_stored) {
        narrate_delivery(&day->erp->delivery, &before, day->floor);
    }
    shelf_free(&before);
    return is_stored;
}

/* It takes at most half of the free cells, rounded up, so on a full shelf it has no boxes. */
static void make_receipt(struct incoming *receipt, const struct shelf *shelf, int32_t lines,
                         int32_t boxes, struct random *random)
{
    struct census census = census_take(shelf);
    boxes = boxes < (census.free + 1) / 2 ? boxes : (census.free + 1) / 2;
    struct shelf catalogue = {0};
    if (census.boxes == 0) {
        sample_shelf(&catalogue, SAMPLE_SHOP, random);
    }
    if (boxes > 0) {
        sample_receipt(receipt, census.boxes > 0 ? shelf : &catalogue, lines, boxes, random);
    }
    shelf_free(&catalogue);
}

static void make_usual_receipt(struct incoming *receipt, const struct shelf *shelf,
                               struct random *random)
{
    int32_t lines = 1 + random_below(random, MOST_LINES);
    int32_t boxes = LEAST_BOXES + random_below(random, MOST_BOXES - LEAST_BOXES);
    make_receipt(receipt, shelf, lines, boxes, random);
}

static bool deliver_samples(struct day *day)
{
    struct incoming first = {0};
    make_receipt(&first, day->floor, 1, FIRST_BOXES, &day->random);
    bool is_well = first.boxes > 0 ? deliver_in_full_view(day, &first)
                                   : error_set(day->error, "the shelf has no free cell");
    incoming_free(&first);
    for (int i = 1; is_well && i < RECEIPTS_A_DAY && census_take(day->floor).free > 0; i++) {
        if (i == 1) {
            narrate_heading("The rest of the day");
            narrate_table_head();
        }
        struct incoming receipt = {0};
        make_usual_receipt(&receipt, day->floor, &day->random);
        is_well = deliver(day, &receipt);
        if (is_well) {
            narrate_table_row(&day->erp->delivery, &receipt);
        }
        incoming_free(&receipt);
    }
    return is_well;
}

static bool check_redis(const struct day *day)
{
    bool matches = false;
    for (int64_t until_ms = clock_steady_ms() + SETTLE_MS;
         !matches && clock_steady_ms() < until_ms;) {
        struct shelf_file stored = {0};
        if (!processes_export_shelf(day->erp->processes, &stored, day->error)) {
            return false;
        }
        matches = floor_matches(day->floor, &stored.shelf, day->error);
        shelf_file_free(&stored);
    }
    return matches;
}

bool day_run(struct erp *erp, struct shelf *floor, const struct incoming *receipt,
             struct error *error)
{
    struct day day = {erp, floor, {SEED}, .error = error};
    narrate_heading("The shelf");
    if (!processes_start_scanner(erp->processes, 0, error) ||
        !processes_load_shelf(erp->processes, DEMO_ZONE, floor, error)) {
        return false;
    }
    printf("Zone " DEMO_ZONE " is one line of cells, a box to a cell, each brand side by side.\n");
    drawing_print_totals(stdout, floor);
    if (!(receipt != NULL ? deliver_in_full_view(&day, receipt) : deliver_samples(&day))) {
        return false;
    }
    narrate_heading("Closing time");
    narrate_tally(&day.tally);
    if (!check_redis(&day)) {
        return false;
    }
    if (census_take(floor).strays > 0) {
        return error_set(error, "a brand is split on the floor");
    }
    printf("Every brand stands together, and Redis equals the floor in all %d cells.\n",
           shelf_cell_count(floor));
    return true;
}

/* Sells boxes from cells at random until a tenth of the shelf is free. */
static void sell(struct erp *erp, struct shelf *shelf, struct random *random)
{
    struct census census = census_take(shelf);
    for (int sold = 0;
         sold < MOST_BOXES && sold < census.boxes && census.free + sold <= census.cells / 10;) {
        int32_t cell = random_below(random, census.cells);
        if (shelf->cells[cell].brand != RESLOT_FREE && !shelf->cells[cell].blocked) {
            shelf->cells[cell].brand = RESLOT_FREE;
            erp_pick(erp, shelf_label(shelf, cell));
            sold++;
        }
    }
}

/* The user may have changed the shelf, so each round starts from what Redis has. */
static bool trade(struct erp *erp, struct random *random, struct error *error)
{
    struct shelf_file stored = {0};
    if (!processes_export_shelf(erp->processes, &stored, error)) {
        return false;
    }
    struct incoming receipt = {0};
    sell(erp, &stored.shelf, random);
    make_usual_receipt(&receipt, &stored.shelf, random);
    bool is_well = receipt.boxes == 0 || erp_deliver(erp, &receipt, error);
    incoming_free(&receipt);
    shelf_file_free(&stored);
    return is_well && erp_rest(erp, REST_MS, error);
}

static void keep_visitor_busy(struct erp *erp, const struct shelf *shelf, struct random *random)
{
    if (!erp->visitor_has_work) {
        struct incoming receipt = {0};
        make_receipt(&receipt, shelf, 1, FIRST_BOXES, random);
        erp_send_to_visitor(erp, &receipt);
        incoming_free(&receipt);
    }
}

void day_go_on(struct erp *erp, const struct shelf *floor, struct error *error)
{
    struct shelf visitors = {0};
    sample_shelf(&visitors, SAMPLE_SHOP, &(struct random){DAY_SHELF_SEED});
    if (processes_start_scanner(erp->processes, SLOW_PACE_MS, error) &&
        processes_load_shelf(erp->processes, VISITOR_ZONE, &visitors, error)) {
        struct random trade_random = {SEED + 1};
        struct random visitor_random = {SEED};
        keep_visitor_busy(erp, &visitors, &visitor_random);
        narrate_heading("Your turn");
        narrate_pages(processes_start_page(erp->processes, ROLE_GATEWAY,
                                           "/#zone=" VISITOR_ZONE "&device=visitor&tap=1"),
                      processes_start_page(erp->processes, ROLE_WEB, "/#zone=" VISITOR_ZONE));
        narrate_invitation(erp->processes, shelf_brand_name(floor, 0));
        fflush(stdout);
        erp->has_company = true;
        while (trade(erp, &trade_random, error)) {
            keep_visitor_busy(erp, &visitors, &visitor_random);
        }
    }
    shelf_free(&visitors);
}
