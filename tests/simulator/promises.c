#include "tests/simulator/promises.h"

#include <string.h>

#include "tests/simulator/calls.h"
#include "tests/simulator/losses.h"
#include "tests/simulator/operator.h"
#include "tests/simulator/workers.h"

/* The stated limit of promise 3: reslot plans on with the box of a cancelled move in its cell, even
 * while that box is on its way back there. */
static bool awaits_return(const struct floor *floor, int32_t place)
{
    for (const struct task *task = floor->tasks; task != NULL; task = task->next) {
        if (task->aboard != NULL && task->was_withdrawn && task->from == place) {
            return true;
        }
    }
    return false;
}

void promises_check_obstacle(struct world *world, struct floor *floor, const struct task *task,
                             int32_t place)
{
    TRACE(world, "floor cannot do move %s", task->id);
    bool is_excused = task->was_withdrawn || task->was_refused || floor->needs_count ||
                      floor->is_lost || floor_is_disturbed(floor, place) ||
                      (place < 0 && floor->lost_track) || awaits_return(floor, place);
    bool is_open = false;
    for (const struct record *each = is_excused ? NULL : floor->redis.zone->open.first;
         each != NULL; each = each->next) {
        is_open |= each->number == strtoull(strchr(task->id, '-') + 1, NULL, 10);
    }
    if (is_open) {
        world_fail(world, "promise 3: move %s of zone %s cannot be done on the floor", task->id,
                   floor->name);
    }
}

void promises_note_late_done(struct world *world, struct floor *floor, const struct task *task)
{
    world_count(world, SEEN_LATE_DONE);
    floor_disturb(floor, task->from);
    floor_disturb(floor, task->to);
    floor->was_ambiguous = true;
    if (task->to >= 0) {
        floor->cells[task->to].had_stray_box = true;
    }
}

bool promises_all_is_taken_in(struct world *world)
{
    return world->kafka.unfinished == 0 && !operator_is_busy(world) &&
           !calls_are_on_the_way(world) && workers_have_sent_all(world) && losses_are_mended(world);
}

bool promises_all_is_committed(struct world *world)
{
    return promises_all_is_taken_in(world) && kafka_is_committed(&world->kafka) &&
           workers_are_idle(world);
}

/* The stated limit of promise 5: a pick by cell may be matched to the wrong one of the boxes that
 * passed through that cell. Returns a bit for each cell that one of those boxes was in. */
static uint32_t cells_of_raced_picks(const struct floor *floor)
{
    uint32_t raced = 0;
    for (int32_t cell = 0; cell < floor->cell_count; cell++) {
        raced |= (uint32_t)(floor->cells[cell].was_picked && floor->cells[cell].had_stray_box)
                 << cell;
    }
    uint32_t concerned = raced;
    for (const struct real_box *box = floor->boxes; box != NULL; box = box->next) {
        concerned |= (box->visited & raced) != 0 ? box->visited : 0;
    }
    return concerned;
}

static bool cell_is_equal(const struct floor *floor, int32_t number, struct error *error)
{
    const struct zone *zone = floor->redis.zone;
    const struct real_cell *cell = &floor->cells[number];
    struct box box = zone_box(zone, number);
    const char *brand = box.brand < 0 ? "nothing" : shelf_brand_name(&zone->shelf, box.brand);
    struct real_box real =
        cell->box != NULL ? *cell->box : (struct real_box){.brand = "nothing", .id = ""};
    if (strcmp(brand, real.brand) != 0 || strcmp(box.id, real.id) != 0) {
        return error_set(error, "holds %s %s, but in Redis %s %s", real.brand, real.id, brand,
                         box.id);
    }
    return zone->shelf.cells[number].blocked == cell->blocked ||
           error_set(error, "is %s only on the floor", cell->blocked ? "blocked" : "in use");
}

static void compare_shelf(struct world *world, struct floor *floor)
{
    const struct zone *zone = floor->redis.zone;
    uint32_t excused = cells_of_raced_picks(floor);
    for (int32_t number = 0; number < floor->cell_count; number++) {
        struct error error;
        if (cell_is_equal(floor, number, &error)) {
            continue;
        }
        if ((excused >> number & 1) == 0) {
            world_fail(world, "promise 5: cell %d of zone %s %s", number, floor->name,
                       error.message);
            return;
        }
        TRACE(world, "a pick took the wrong box in zone %s: cell %d %s", floor->name, number,
              error.message);
        floor->needs_count = floor->lost_track = true;
    }
    if (floor->needs_count) {
        world->setup->wrong_picks++;
        return;
    }
    for (struct real_box *box = floor->boxes; box != NULL; box = box->next) {
        box->visited = 0;
    }
    for (struct real_cell *cell = floor->cells; cell < floor->cells + floor->cell_count; cell++) {
        cell->disturbed = cell->was_picked = cell->had_stray_box = false;
    }
    floor->off_shelf_disturbed &= zone->receipts.count + zone->cart.count + zone->open.count > 0;
    world_count(world, SEEN_SHELVES_COMPARED);
}

void promises_compare_shelves(struct world *world)
{
    if (!world->has_news || !promises_all_is_taken_in(world) ||
        !calls_outboxes_are_empty(world, NULL)) {
        return;
    }
    world->has_news = false;
    for (struct floor *floor = world->floors; floor < world->floors + world->floor_count; floor++) {
        if (!floor->is_lost && !floor->needs_count && floor->redis.zone->deferred.count == 0 &&
            floor_boxes_at(floor, ABOARD, NULL) == 0) {
            promises_check_newcomer(world, floor);
            compare_shelf(world, floor);
        }
    }
}

static void check_shipment(struct world *world, const struct floor *floor,
                           const struct shipment *shipment)
{
    const Reslot__Outcome *outcome = shipment->outcome;
    if (outcome == NULL && floor->lost_track && shipment->sent->is_dead) {
        return;
    }
    if (outcome == NULL || outcome->status == RESLOT__OUTCOME__STATUS__PLANNED) {
        world_fail(world, "promise 2: receipt %s is neither stored nor waiting", shipment->id);
        return;
    }
    if (floor->lost_track) {
        return;
    }
    if ((shipment->cancel_sent || shipment->is_replaced) &&
        outcome->status != RESLOT__OUTCOME__STATUS__CANCELLED) {
        world_fail(world, "promise 2: receipt %s goes on, though it was taken back", shipment->id);
    }
    int32_t on_dock = floor_boxes_at(floor, ON_DOCK, shipment->first);
    /* A correction asks again for any box that went missing under the receipt that it replaces. */
    int32_t asked = shipment->replaces == NULL
                        ? 0
                        : (int32_t)shipment->boxes - (int32_t)shipment->first->put_away;
    int32_t due = asked > on_dock ? asked : on_dock;
    if (outcome->status == RESLOT__OUTCOME__STATUS__WAITING &&
        (outcome->reason[0] == '\0' || (due <= floor_free_cells(floor) && !floor->was_ambiguous))) {
        world_fail(world, "promise 2: receipt %s waits without a cause", shipment->id);
    }
    if (outcome->status == RESLOT__OUTCOME__STATUS__STORED && on_dock > 0) {
        world_fail(world, "promise 2: receipt %s is STORED with a box on the dock", shipment->id);
    }
    if (outcome->status == RESLOT__OUTCOME__STATUS__STORED && !floor->was_ambiguous &&
        outcome->boxes_stored + outcome->boxes_surplus != shipment->first->put_away) {
        world_fail(world, "promise 4: receipt %s counts %u boxes as stored, and %u are",
                   shipment->id, outcome->boxes_stored, shipment->first->put_away);
    }
}

static void check_floor(struct world *world, const struct floor *floor)
{
    if (!floor_is_grouped(floor)) {
        world_fail(world, "zone %s is not grouped when its work is done", floor->name);
    }
    if (!floor->lost_track && floor_boxes_at(floor, ON_CART, NULL) > 0 &&
        floor_free_cells(floor) > 0) {
        world_fail(world, "promise 2: a box is left on the cart of zone %s", floor->name);
    }
    for (const struct real_box *box = floor->boxes; box != NULL; box = box->next) {
        if (box->place == ON_DOCK && box->shipment == NULL && !floor->lost_track &&
            floor_free_cells(floor) > 0) {
            world_fail(world, "promise 2: a box that came back is left on the dock of zone %s",
                       floor->name);
        }
    }
    for (const struct shipment *each = floor->shipments; each != NULL; each = each->next) {
        check_shipment(world, floor, each);
    }
}

void promises_check_end(struct world *world)
{
    for (int32_t i = 0; i < world->floor_count; i++) {
        check_floor(world, &world->floors[i]);
    }
    for (const struct sent *sent = world->sent; sent != NULL; sent = sent->next) {
        if (sent->worth == WORTH_NOTHING && !sent->is_dead && !sent->floor->lost_track) {
            world_fail(world, "promise 2: a bad input to %s is no dead letter",
                       topic_suffix(sent->message->topic));
        }
    }
}
