/* What must hold of a zone after every commit that counts. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "common/zone/messages.h"
#include "tests/simulator/promises.h"

static void trace_zone(struct world *world, const struct zone *zone)
{
    struct arena *arena = &world->arena;
    const char *text = "";
    for (int32_t cell = 0; cell < shelf_cell_count(&zone->shelf); cell++) {
        struct box box = zone_box(zone, cell);
        text = arena_format(
            arena, "%s %d:%s%.1s%s", text, cell, zone->shelf.cells[cell].blocked ? "#" : "",
            box.brand < 0 ? "." : shelf_brand_name(&zone->shelf, box.brand), box.id);
    }
    world_trace(world, "  zone %s v%" PRIu64 ":%s | open %d, queued %d, unplanned %d, deferred %d",
                zone->name, zone->head.version, text, zone->open.count, zone->head.queued_moves,
                zone->unplanned_boxes, zone->deferred.count);
}

/* Carries the move out on `serials`. */
static bool carry_out(const struct zone *zone, uint64_t *serials, const Stored__Move *move)
{
    const struct cell *cells = zone->shelf.cells;
    bool possible = true;
    if (move->from != RESLOT_NO_CELL) {
        possible &= serials[move->from] == move->serial && !cells[move->from].blocked;
        serials[move->from] = 0;
    }
    if (move->to != RESLOT_NO_CELL) {
        possible &= serials[move->to] == 0 && !cells[move->to].blocked;
        serials[move->to] = move->serial;
    }
    return possible;
}

/* Each open move is possible by itself, and no two share a cell. */
static void check_open_moves(struct world *world, const struct zone *zone)
{
    uint32_t used = 0;
    for (const struct record *each = zone->open.first; each != NULL; each = each->next) {
        const Stored__Move *move = record_move(each);
        uint64_t serials[MOST_CELLS];
        memcpy(serials, zone->serials, (size_t)shelf_cell_count(&zone->shelf) * sizeof *serials);
        uint32_t own =
            (move->from < 0 ? 0 : 1U << move->from) | (move->to < 0 ? 0 : 1U << move->to);
        if ((used & own) != 0 || !carry_out(zone, serials, move)) {
            world_fail(world, "promise 3: open move %" PRIu64 " of zone %s cannot be done at once",
                       move->number, zone->name);
        }
        used |= own;
    }
}

static int by_order(const void *left, const void *right)
{
    uint64_t one = (*(const Stored__Move *const *)left)->order;
    uint64_t other = (*(const Stored__Move *const *)right)->order;
    return (one > other) - (one < other);
}

static void check_planned_moves(struct world *world, struct arena *arena, const struct zone *zone)
{
    const Stored__Move **moves = arena_alloc(arena, HASH_COUNT(zone->records), sizeof *moves);
    size_t count = 0;
    for (const struct record *each = zone->records; each != NULL; each = each->hh.next) {
        const Stored__Move *move = record_move(each);
        if (move != NULL &&
            (move->state == STORED__STATE__OPEN || move->state == STORED__STATE__QUEUED)) {
            moves[count++] = move;
        }
    }
    qsort(moves, count, sizeof *moves, by_order);
    uint64_t *serials =
        arena_copy(arena, zone->serials, (size_t)shelf_cell_count(&zone->shelf) * sizeof *serials);
    for (size_t i = 0; i < count; i++) {
        if (!carry_out(zone, serials, moves[i])) {
            world_fail(world, "promise 3: move %" PRIu64 " of zone %s is impossible in its turn",
                       moves[i]->number, zone->name);
        }
    }
}

static void check_receipts(struct world *world, struct floor *floor, const struct zone *zone)
{
    for (const struct record *each = zone->receipts.first; each != NULL; each = each->next) {
        const Stored__Receipt *receipt = record_receipt(each);
        struct shipment *shipment = floor_shipment(floor, receipt->receipt_id);
        if (shipment == NULL || shipment->boxes != receipt->boxes) {
            world_fail(world, "promise 1: receipt %s is applied with other content",
                       receipt->receipt_id);
        } else if (shipment->number != 0 && shipment->number != receipt->number) {
            world_fail(world, "promise 1: receipt %s is applied twice", receipt->receipt_id);
        } else {
            shipment->number = receipt->number;
            if (shipment->former_revisions == UINT32_MAX) {
                shipment->former_revisions = receipt->revision - (receipt->status != 0);
            }
        }
    }
}

static void note_withdrawn(struct world *world, struct floor *floor, struct task *task)
{
    if (!task->was_withdrawn && task->was_done) {
        promises_note_late_done(world, floor, task);
    }
    task->was_withdrawn = true;
}

static void note_records(struct world *world, struct floor *floor, const struct zone *zone)
{
    for (const struct record *each = zone->records; each != NULL; each = each->hh.next) {
        const Stored__Move *move = record_move(each);
        const Stored__Deferred *deferred = record_deferred(each);
        if (deferred != NULL && deferred->number > floor->last_deferred) {
            floor->last_deferred = deferred->number;
            world_count(world, deferred->move == 0 ? SEEN_DEFERRED_PICK : SEEN_DEFERRED_DONE);
        }
        if (move == NULL || move->revision == 0) {
            continue;
        }
        struct task *task = floor_task(floor, &world->arena,
                                       message_move_id(&floor->redis.arena, zone, move->number));
        task->was_committed = true;
        if (move->state == STORED__STATE__CANCELLED) {
            note_withdrawn(world, floor, task);
        }
        if (move->overdue && !task->was_overdue) {
            task->was_overdue = true;
            world_count(world, SEEN_OVERDUE);
        }
    }
}

void promises_check_commit(struct world *world, struct floor *floor)
{
    struct live *redis = &floor->redis;
    Stored__Head before =
        redis->zone == NULL ? (Stored__Head)STORED__HEAD__INIT : redis->zone->head;
    struct error error;
    if (!live_read(redis, &error)) {
        world_fail(world, "promise 6: %s", error.message);
        return;
    }
    const struct zone *zone = redis->zone;
    if (world->setup->traces) {
        trace_zone(world, zone);
    }
    if (zone->head.generation != before.generation) {
        floor->is_lost = floor->is_stopped = false;
        for (struct task *task = floor->tasks; task != NULL; task = task->next) {
            task->was_withdrawn = true;
        }
    } else if (floor->is_lost) {
        world_fail(world, "promise 7: zone %s goes on from a stale shelf", floor->name);
    } else if (zone->head.log_bytes == 0) {
        world_count(world, SEEN_SNAPSHOT);
    }
    world_count(world, SEEN_COMMIT);
    world->has_news = true;
    check_open_moves(world, zone);
    check_planned_moves(world, &redis->arena, zone);
    check_receipts(world, floor, zone);
    note_records(world, floor, zone);
}
