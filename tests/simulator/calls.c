#include "tests/simulator/calls.h"

#include <string.h>

#include "tests/simulator/ledger.h"
#include "tests/simulator/losses.h"

extern const char store_commit_script[];
extern const char store_restore_script[];
extern const char store_stop_script[];

struct calls {
    int64_t full_until_ms;
    struct redis_call *late;
    int64_t late_ms;
};

void calls_create(struct world *world)
{
    world->calls = arena_alloc(&world->arena, 1, sizeof *world->calls);
}

void calls_destroy(struct world *world)
{
    keyspace_free(&world->setup->server->keyspace);
    world->setup->server->is_full = false;
}

/* The set of zones is the one key without a hash tag, and its members come in any order. */
static bool replies_agree(const struct redis_call *model, const struct redis_call *real)
{
    bool is_set = strchr((const char *)model->arguments[0].data, '{') == NULL;
    bool agree = model->result == real->result && model->reply_count == real->reply_count;
    for (size_t i = 0; agree && i < model->reply_count; i++) {
        agree = are_same_bytes(model->reply[i], real->reply[i]);
        for (size_t j = 0; is_set && j < real->reply_count; j++) {
            agree |= are_same_bytes(model->reply[i], real->reply[j]);
        }
    }
    return agree;
}

static void run_plainly(struct world *world, struct arena *arena, struct redis_call *call)
{
    struct redis_call real = *call;
    server_run(world->setup->server, arena, call);
    if (call->result == REDIS_CALL_FATAL) {
        world_fail(world, "a script failed: %s", call->fault);
    }
    const struct redis_port *twin = world->setup->twin;
    if (twin != NULL && call->result == REDIS_CALL_OK) {
        twin->run(twin->context, arena, &(struct redis_call *){&real}, 1);
        if (!replies_agree(call, &real)) {
            world_fail(world, "the real Redis answers otherwise for %s: %s",
                       (const char *)call->arguments[0].data,
                       real.result == REDIS_CALL_OK ? "another reply" : real.fault);
        }
    }
}

static void run_all_plainly(void *world, struct arena *arena, struct redis_call *const *calls,
                            size_t count)
{
    for (size_t i = 0; i < count; i++) {
        run_plainly(world, arena, calls[i]);
    }
}

struct redis_port calls_plain_port(struct world *world)
{
    return (struct redis_port){run_all_plainly, world};
}

static void check_write(struct world *world, const char *client, struct arena *arena,
                        const struct redis_call *call)
{
    const char *tag = strchr((const char *)call->arguments[0].data, '{') + 1;
    struct floor *floor = world_floor(world, arena_copy(arena, tag, strcspn(tag, "}")));
    if (floor == NULL) {
        world_fail(world, "a zone that was never loaded is written to");
    } else if (!store_committed(call)) {
        world_count(world, SEEN_CONFLICT);
        TRACE(world, "%s fails the version check", client);
    } else if (call->script == store_commit_script) {
        TRACE(world, "%s commits", client);
        ledger_note_commit(world, floor, call);
    } else if (call->script == store_restore_script) {
        TRACE(world, "%s rebuilds zone %s", client, floor->name);
        ledger_check_restore(world, floor, call);
    } else if (floor->is_lost) {
        TRACE(world, "%s stops zone %s", client, floor->name);
        floor->is_stopped = true;
    } else {
        world_fail(world, "promise 7: zone %s is stopped though Kafka had it", floor->name);
    }
}

static void run_and_check(struct world *world, const char *client, struct arena *arena,
                          struct redis_call *call)
{
    losses_switch_primary(world, client);
    run_plainly(world, arena, call);
    if (call->result == REDIS_CALL_OK &&
        (call->script == store_commit_script || call->script == store_restore_script ||
         call->script == store_stop_script)) {
        check_write(world, client, arena, call);
    }
    losses_switch_primary(world, client);
}

static void delay(struct world *world, const struct redis_call *call)
{
    struct arena *arena = &world->arena;
    ProtobufCBinaryData *arguments = arena_alloc(arena, call->argument_count, sizeof *arguments);
    for (size_t i = 0; i < call->argument_count; i++) {
        arguments[i] = envelope_copy_bytes(arena, call->arguments[i].data, call->arguments[i].len);
    }
    world->calls->late = arena_copy(arena, call, sizeof *call);
    world->calls->late->arguments = arguments;
    world->calls->late_ms = world->now_ms + world_below(world, 100);
}

void calls_run(struct world *world, const char *client, struct arena *arena,
               struct redis_call *call)
{
    struct calls *calls = world->calls;
    losses_strike(world);
    int32_t rarity = (call->script == store_commit_script ? 40 : 160) / world->harshness;
    if (world_strikes(world, FAULT_CALL_LOST, rarity)) {
        TRACE(world, "%s does not reach Redis", client);
    } else if (calls->late == NULL && world_strikes(world, FAULT_CALL_LATE, rarity)) {
        delay(world, call);
    } else {
        run_and_check(world, client, arena, call);
        if (!world_strikes(world, FAULT_REPLY_LOST, rarity)) {
            return;
        }
    }
    call->result = REDIS_CALL_RETRY;
    call->fault = "Redis does not answer";
    call->reply = NULL;
    call->reply_count = 0;
}

void calls_pass_time(struct world *world)
{
    struct calls *calls = world->calls;
    losses_pass_time(world);
    world->setup->server->is_full = world->now_ms < calls->full_until_ms;
    if (calls->late != NULL && calls->late_ms <= world->now_ms) {
        run_and_check(world, "a late call", &world->arena, calls->late);
        calls->late = NULL;
    }
}

bool calls_are_on_the_way(const struct world *world)
{
    return world->calls->late != NULL;
}

bool calls_outboxes_are_empty(const struct world *world, const char *zone)
{
    char part[32];
    stpcpy(stpcpy(part, zone == NULL ? "" : zone), "}:outbox:");
    const struct key *key = world->setup->server->keyspace.keys;
    while (key != NULL && strstr(key->name, part) == NULL) {
        key = key->hh.next;
    }
    return key == NULL;
}

void calls_trouble_redis(struct world *world)
{
    if (world_strikes(world, FAULT_REDIS_FULL, 60)) {
        world->calls->full_until_ms = world->now_ms + world_below(world, 300);
    }
}
