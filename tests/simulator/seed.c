#include "tests/simulator/seed.h"

#include <inttypes.h>

#include "tests/simulator/calls.h"
#include "tests/simulator/erp.h"
#include "tests/simulator/ledger.h"
#include "tests/simulator/losses.h"
#include "tests/simulator/operator.h"
#include "tests/simulator/promises.h"
#include "tests/simulator/scanners.h"
#include "tests/simulator/workers.h"

#define START_MS INT64_C(1800000000000)

enum {
    NIGHT_MS = 2 * MEMORY_MS,
    LONG_HOLD_MS = 10 * 60 * 1000, /* longer than any delay */
    MOST_CALM_ROUNDS = 1500,
    CALM_ROUND_MS = 40,
};

static void pass_time(struct world *world, int64_t span_ms)
{
    int64_t end_ms = world->now_ms + span_ms;
    do {
        calls_pass_time(world);
        int64_t next_ms = end_ms;
        if (workers_step(world, &next_ms)) {
            world->now_ms += world_one_in(world, 3);
            promises_compare_shelves(world);
        } else if (next_ms > world->now_ms) {
            world->now_ms = next_ms;
        }
    } while (world->now_ms < end_ms && !world->has_failed);
}

static void act_in_storm(struct world *world, struct floor *floor)
{
    bool waits = erp_is_awaited(world, floor);
    if (operator_is_busy(world) || (!waits && world_one_in(world, 4))) {
        operator_act(world, floor);
    }
    if (floor->is_halted || waits) {
        return;
    }
    if (world_one_in(world, 3)) {
        erp_act(world, floor);
        return;
    }
    scanners_read(floor, world_one_in(world, 3) ? 0 : 1 + world_below(world, 12));
    for (int32_t left = 1 + world_below(world, 2); left > 0; left--) {
        scanners_act(world, floor);
    }
}

static void storm(struct world *world)
{
    TRACE(world, "---- storm");
    world->is_storm = true;
    int32_t pace_ms = 4 << world_below(world, 4);
    for (int32_t left = 30 + world_below(world, 120); left > 0 && !world->has_failed; left--) {
        act_in_storm(world, &world->floors[world_below(world, world->floor_count)]);
        workers_trouble(world);
        calls_trouble_redis(world);
        losses_strike(world);
        losses_strike_both(world);
        pass_time(world, world_below(world, pace_ms));
    }
    world->is_storm = false;
}

/* Whether the zone has work left. Where only a deferred input's time must pass, it passes. */
static bool act_in_calm(struct world *world, struct floor *floor)
{
    do {
        operator_act(world, floor);
    } while (operator_is_busy(world) && !world_one_in(world, 4));
    if (erp_is_awaited(world, floor)) {
        return true;
    }
    scanners_read(floor, INT32_MAX);
    bool has_moves = floor->is_halted;
    for (int32_t left = 3; left > 0 && !floor->is_halted; left--) {
        has_moves |= scanners_act(world, floor);
    }
    if (floor->is_lost) {
        return true;
    }
    const Stored__Head *head = &floor->redis.zone->head;
    if (head->deferred > 0 && promises_all_is_committed(world) && world_one_in(world, 4)) {
        world->now_ms += world->hold_ms;
    }
    return has_moves || floor->needs_count || head->plan_due_ms != 0 ||
           head->deferred + head->open_moves + head->queued_moves > 0;
}

static void calm(struct world *world)
{
    TRACE(world, "---- calm");
    for (int32_t round = 0; round < MOST_CALM_ROUNDS && !world->has_failed; round++) {
        promises_compare_shelves(world);
        bool has_work = false;
        for (int32_t i = 0; i < world->floor_count; i++) {
            has_work |= act_in_calm(world, &world->floors[i]);
        }
        if (!has_work && !world->has_news && promises_all_is_committed(world) &&
            calls_outboxes_are_empty(world, NULL)) {
            promises_check_end(world);
            return;
        }
        pass_time(world, CALM_ROUND_MS);
    }
    world_fail(world, "promise 6: the work does not finish after the faults have stopped");
}

/* Nothing from before it is sent again, since the zones may forget it. */
static void night(struct world *world)
{
    world_count(world, SEEN_NIGHT);
    world->now_ms += NIGHT_MS;
    for (struct sent *sent = world->sent; sent != NULL; sent = sent->next) {
        sent->may_repeat = false;
    }
}

static void create(struct world *world, uint64_t seed)
{
    static const char *const names[MOST_ZONES] = {"A", "B", "C"};
    world->store = (struct store){arena_format(&world->arena, "seed%" PRIu64, seed), MEMORY_MS};
    world->kafka.arena = &world->arena;
    world->kafka.partition_count = 1 + world_below(world, MOST_PARTITIONS);
    world->harshness = 1 + world_below(world, 4);
    for (int fault = 0; fault < FAULT_END; fault++) {
        world->allows[fault] = world_one_in(world, 2);
    }
    world->floor_count = world_one_in(world, 2) ? 1 : 2 + world_below(world, MOST_ZONES - 1);
    world->journal = (struct journal_settings){.part_bytes = (size_t)256 << world_below(world, 6),
                                               .least_snapshot_bytes = 1,
                                               .snapshot_pause_ms = 300};
    calls_create(world);
    losses_create(world);
    ledger_create(world);
    for (int32_t i = 0; i < world->floor_count; i++) {
        struct floor *floor = &world->floors[i];
        floor->name = names[i];
        floor->redis = (struct live){
            .store = world->store, .redis = ledger_port(world, floor), .name = floor->name};
        erp_stock(world, floor);
    }
    operator_create(world);
    world->is_storm = true;
    bool hold_is_short = world_strikes(world, FAULT_SHORT_HOLD, 2);
    world->hold_ms = hold_is_short ? 20 + world_below(world, 200) : LONG_HOLD_MS;
    for (int32_t i = 0; i < world->floor_count; i++) {
        world->floors[i].was_ambiguous = hold_is_short;
    }
    workers_create(world);
}

static void destroy(struct world *world)
{
    operator_destroy(world);
    workers_destroy(world);
    calls_destroy(world);
    losses_destroy(world);
    ledger_destroy(world);
    for (int32_t i = 0; i < world->floor_count; i++) {
        live_free(&world->floors[i].redis);
    }
    arena_free(&world->arena);
}

bool seed_run(struct setup *setup, uint64_t seed, struct error *error)
{
    struct world world = {
        .setup = setup, .random = {seed}, .began_ms = START_MS, .now_ms = START_MS};
    world.random.state = random_next(&world.random);
    create(&world, seed);
    storm(&world);
    calm(&world);
    if (!world.has_failed && world_one_in(&world, 4)) {
        night(&world);
        storm(&world);
        calm(&world);
    }
    bool passed = !world.has_failed;
    *error = world.failure;
    destroy(&world);
    return passed;
}
