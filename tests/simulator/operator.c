#include "tests/simulator/operator.h"

#include <string.h>

#include "common/store/orphans.h"
#include "common/zone/operations.h"
#include "tests/simulator/calls.h"
#include "tests/simulator/erp.h"
#include "tests/simulator/fiber.h"
#include "tests/simulator/losses.h"
#include "tests/simulator/promises.h"
#include "tests/simulator/scanners.h"

enum {
    NEARLY_FULL_LOG_BYTES = 65000,
};

struct desk {
    struct world *world;
    struct fiber *fiber;
    struct floor *floor;
    enum happening command;
    int32_t cell;
    bool is_killed; /* its command no longer reaches Kafka */
};

static void give_way(struct desk *desk)
{
    if (!desk->world->has_failed) {
        fiber_yield(desk->fiber);
    }
}

static void run_calls(void *context, struct arena *arena, struct redis_call *const *calls,
                      size_t count)
{
    struct desk *desk = context;
    for (size_t i = 0; i < count; i++) {
        give_way(desk);
        calls_run(desk->world, "the operator", arena, calls[i]);
    }
}

static void send_message(void *context, const Reslot__Envelope *message)
{
    struct desk *desk = context;
    struct world *world = desk->world;
    if (world_one_in(world, 2)) {
        give_way(desk);
    }
    desk->is_killed = desk->is_killed || world_strikes(world, FAULT_COMMAND_KILLED, 6);
    if (!desk->is_killed) {
        struct entry *entry =
            kafka_append(&world->kafka, kafka_copy(&world->kafka, message), ANY_PARTITION);
        promises_check_message(world, "the operator", &entry->message);
    }
}

static bool flush(void *context, struct error *error)
{
    return !((const struct desk *)context)->is_killed || error_set(error, "is killed");
}

static bool journal_end(void *context, int64_t *offset, struct error *error)
{
    *offset = (int64_t)kafka_journal(&((const struct desk *)context)->world->kafka)->count;
    return flush(context, error);
}

static void journal_read(void *context, int64_t offset, int wait_ms, kafka_visit *visit,
                         void *visitor)
{
    (void)wait_ms;
    kafka_read_journal(&((const struct desk *)context)->world->kafka, offset, SIZE_MAX, visit,
                       visitor);
}

static bool read_topics(void *context, const Reslot__Topic *topics, size_t count,
                        kafka_visit *visit, void *visitor, struct error *error)
{
    kafka_read_topics(&((const struct desk *)context)->world->kafka, topics, count, visit, visitor);
    return flush(context, error);
}

/* A count takes a box without an id for any of its brand that the zone expects in that cell. Where
 * that would be wrong, the operator takes the box away first. */
static void remove_lookalikes(struct floor *floor, const struct zone *zone)
{
    for (int32_t cell = 0; cell < floor->cell_count; cell++) {
        struct real_box *box = floor->cells[cell].box;
        const Stored__Move *open = zone_open_move(zone, cell);
        bool is_awaited = open != NULL && open->to == cell;
        struct box expected = is_awaited ? move_box(open) : zone_box(zone, cell);
        if (box != NULL && box->id[0] == '\0' && expected.brand != RESLOT_FREE &&
            strcmp(shelf_brand_name(&zone->shelf, expected.brand), box->brand) == 0 &&
            (expected.id[0] != '\0' || (is_awaited && open->from == RESLOT_NO_CELL))) {
            floor_carry(floor, box, GONE);
        }
    }
}

static bool edit(void *context, struct change *change, struct error *error)
{
    const struct desk *desk = context;
    if (desk->command == FAULT_CELL_ADDED) {
        struct shelf cells = floor_shelf(desk->floor);
        struct relayout relayout;
        bool matches =
            zone_match_cells(change->arena, change->zone, &cells, NULL, &relayout, error);
        if (matches) {
            zone_update(change, &relayout);
        }
        shelf_free(&cells);
        return matches;
    }
    if (desk->command == FAULT_COUNT) {
        remove_lookalikes(desk->floor, change->zone);
        struct shelf counted = floor_shelf(desk->floor);
        zone_count(change, &counted);
        shelf_free(&counted);
    } else if (desk->command == FAULT_TIDY) {
        zone_tidy(change, desk->cell % 2 == 0);
    } else if (desk->command == FAULT_OLD_LOG) {
        change->zone->head.log_bytes = NEARLY_FULL_LOG_BYTES; /* in place of a long history */
    } else {
        zone_block(change, desk->cell, desk->command == FAULT_BLOCK);
    }
    return true;
}

static bool permit(void *context, struct change *change, struct error *error)
{
    const struct live *live = context;
    return live->view.stopped == NULL ||
           orphans_cancel(live, change, &(struct orphans){.reason = REPLACED_CAUSE}, error);
}

static bool attempt(struct desk *desk)
{
    struct world *world = desk->world;
    struct journal journal =
        journal_open((struct kafka_port){desk, 1, send_message, flush, journal_end, journal_read,
                                         NULL, read_topics},
                     world_journal_settings(world));
    struct live live = {
        {world->store.prefix, 0}, {run_calls, desk}, desk->floor->name, .journal = &journal};
    struct error error;
    bool done = false;
    desk->is_killed = false;
    if (desk->command == FAULT_REPLACE) {
        struct shelf shelf = floor_shelf(desk->floor);
        done = live_load(&live, world->now_ms, &shelf, permit, &live, &error);
    } else {
        done = live_change(&live, world->now_ms, edit, desk, &error);
    }
    if (done && live.unjournaled.message[0] != '\0') {
        done = error_set(&error, "%s", live.unjournaled.message);
    }
    TRACE(world, "the operator's command %s", done ? "succeeds" : error.message);
    live_free(&live);
    journal_close(&journal);
    return done;
}

static void insist(struct desk *desk)
{
    while (!desk->world->has_failed && !attempt(desk)) {
    }
}

/* The receipts that the ERP has no word of are sent again. Picks and confirmations are not, since
 * the shelf was counted after them. */
static void resume(struct world *world, struct floor *floor)
{
    for (struct sent *sent = world->sent; sent != NULL; sent = sent->next) {
        sent->may_repeat &= sent->floor != floor;
    }
    for (const struct shipment *last = NULL; last != floor->shipments;) { /* oldest first */
        struct shipment *each = floor->shipments;
        while (each->next != last) {
            each = each->next;
        }
        if (each->outcome == NULL) {
            each->number = 0;
            each->sent->is_dead = false;
            world_resend(world, each->sent, false);
        }
        last = each;
    }
}

static void run_command(void *context)
{
    struct desk *desk = context;
    struct floor *floor = desk->floor;
    bool was_lost = floor->is_lost;
    insist(desk);
    if (desk->command == FAULT_BLOCK || desk->command == FAULT_UNBLOCK) {
        floor->cells[desk->cell].blocked = desk->command == FAULT_BLOCK;
    }
    if (desk->command == FAULT_COUNT || desk->command == FAULT_REPLACE) {
        floor->needs_count = false;
    }
    if (desk->command == FAULT_REPLACE && !floor_is_grouped(floor)) {
        desk->command = FAULT_TIDY;
        insist(desk);
    }
    if (was_lost) {
        while (!desk->world->has_failed && !(calls_outboxes_are_empty(desk->world, floor->name) &&
                                             losses_are_mended(desk->world))) {
            fiber_yield(desk->fiber); /* until the ERP has the load's cancellations */
        }
        resume(desk->world, floor);
    }
    floor->is_halted = false;
}

static void begin(struct desk *desk, struct floor *floor, enum happening command, bool halts)
{
    desk->floor = floor;
    desk->command = command;
    floor->is_halted = halts;
    if (command == FAULT_COUNT || command == FAULT_REPLACE) {
        scanners_unload(floor);
    }
    TRACE(desk->world, "the operator begins in zone %s: %s (cell %d)", floor->name,
          tally_name(command), desk->cell);
    fiber_run(desk->fiber);
}

/* A box was taken, brought, moved as told or misplaced, and nobody said so. */
static void upset(struct world *world, struct floor *floor, int32_t cell)
{
    struct real_box *box = floor->cells[cell].box;
    const Stored__Move *open = zone_open_move(floor->redis.zone, cell);
    if (box == NULL) {
        const char *brand = floor_brand(world_below(world, BRAND_COUNT));
        const char *id = world_one_in(world, 2) ? world_id(world, 'b') : "";
        box = floor_add_box(floor, &world->arena,
                            (struct real_box){.brand = brand, .id = id, .place = GONE});
    } else if (open != NULL && open->to >= 0 && floor->cells[open->to].box == NULL) {
        cell = open->to;
    } else {
        cell = world_one_in(world, 2) ? floor_random_cell(floor, &world->random, false) : GONE;
    }
    floor_carry(floor, box, cell < 0 ? GONE : cell);
    floor->was_ambiguous = true;
}

static bool has_returned_box(const struct floor *floor)
{
    const struct real_box *box = floor->boxes;
    while (box != NULL && (box->place != ON_DOCK || box->shipment != NULL)) {
        box = box->next;
    }
    return box != NULL;
}

static void begin_at_random(struct world *world, struct floor *floor)
{
    struct desk *desk = world->desk;
    desk->cell = world_below(world, floor->cell_count);
    bool is_drained = promises_all_is_taken_in(world);
    if (world_strikes(world, FAULT_BLOCK, 20)) {
        begin(desk, floor, FAULT_BLOCK, false);
    } else if (world_strikes(world, FAULT_TIDY, 20)) {
        begin(desk, floor, FAULT_TIDY, false);
    } else if (floor->cell_count < MOST_CELLS && world_strikes(world, FAULT_CELL_ADDED, 20)) {
        floor->cell_count++;
        begin(desk, floor, FAULT_CELL_ADDED, true);
    } else if (world_strikes(world, FAULT_OLD_LOG, 10)) {
        begin(desk, floor, FAULT_OLD_LOG, false);
    } else if (is_drained && floor->cells[desk->cell].blocked &&
               world_strikes(world, FAULT_UNBLOCK, 1)) {
        begin(desk, floor, FAULT_UNBLOCK, true);
    } else if (is_drained && world_strikes(world, FAULT_COUNT, 4)) {
        upset(world, floor, desk->cell);
        begin(desk, floor, FAULT_COUNT, true);
    } else if (is_drained && world_strikes(world, FAULT_REPLACE, 16)) {
        floor->was_ambiguous = true;
        /* A load forgets the boxes that wait for a cell and have no receipt. */
        floor->lost_track |= floor_boxes_at(floor, ON_CART, NULL) > 0 || has_returned_box(floor);
        begin(desk, floor, FAULT_REPLACE, true);
    }
}

/* A stopped zone must itself withdraw its moves from the scanners, and tell the ERP. */
static bool has_been_told(const struct floor *floor)
{
    bool all = true;
    for (const struct task *task = floor->tasks; task != NULL; task = task->next) {
        all &=
            task->move == NULL || task->is_cancelled || task->closed_ms != 0 || task->was_mistyped;
    }
    for (const struct shipment *each = floor->shipments; each != NULL; each = each->next) {
        all &=
            each->outcome == NULL || (each->outcome->status != RESLOT__OUTCOME__STATUS__PLANNED &&
                                      each->outcome->status != RESLOT__OUTCOME__STATUS__WAITING);
    }
    return all;
}

void operator_act(struct world *world, struct floor *floor)
{
    struct desk *desk = world->desk;
    if (operator_is_busy(world)) {
        fiber_run(desk->fiber);
    } else if (floor->is_lost) {
        floor->is_halted = floor->is_stopped;
        if (floor->is_halted && has_been_told(floor) && promises_all_is_committed(world)) {
            world_count(world, SEEN_WAY_BACK);
            begin(desk, floor, FAULT_REPLACE, true);
        }
    } else if (floor->needs_count && promises_all_is_taken_in(world)) {
        world_count(world, SEEN_COUNT_ASKED_FOR);
        begin(desk, floor, FAULT_COUNT, true);
    } else {
        begin_at_random(world, floor);
    }
}

void operator_create(struct world *world)
{
    struct desk *desk = world->desk = arena_alloc(&world->arena, 1, sizeof *desk);
    desk->world = world;
    desk->fiber = fiber_create(run_command, desk);
    for (int32_t i = 0; i < world->floor_count; i++) {
        begin(desk, &world->floors[i], FAULT_REPLACE, true);
        while (operator_is_busy(world)) {
            fiber_run(desk->fiber);
        }
    }
}

void operator_destroy(struct world *world)
{
    while (operator_is_busy(world)) {
        fiber_run(world->desk->fiber);
    }
    fiber_destroy(world->desk->fiber);
}

bool operator_is_busy(const struct world *world)
{
    return fiber_is_halfway(world->desk->fiber);
}
