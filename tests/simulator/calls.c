#include "tests/simulator/calls.h"

#include <string.h>

#include "common/runtime/checkpoints.h"
#include "tests/simulator/operator.h"
#include "tests/simulator/promises.h"

extern const char store_commit_script[];
extern const char store_stop_script[];

struct calls {
    uint64_t life; /* rises when Redis restarts */
    int64_t full_until_ms;
    struct redis_call *late;
    int64_t late_ms;

    struct keyspace backup;
    struct checkpoint backed_up[MOST_ZONES];
};

void calls_create(struct world *world)
{
    world->calls = arena_alloc(&world->arena, 1, sizeof *world->calls);
    world->calls->life = 1;
}

void calls_destroy(struct world *world)
{
    keyspace_free(&world->calls->backup);
    keyspace_free(&world->setup->server->keyspace);
    world->setup->server->is_full = false;
}

static bool are_equal(ProtobufCBinaryData one, ProtobufCBinaryData other)
{
    return one.len == other.len && memcmp(one.data, other.data, one.len) == 0;
}

/* The set of zones is the one key without a hash tag, and its members come in any order. */
static bool replies_agree(const struct redis_call *model, const struct redis_call *real)
{
    bool is_set = strchr((const char *)model->arguments[0].data, '{') == NULL;
    bool agree = model->result == real->result && model->reply_count == real->reply_count;
    for (size_t i = 0; agree && i < model->reply_count; i++) {
        agree = are_equal(model->reply[i], real->reply[i]);
        for (size_t j = 0; is_set && j < real->reply_count; j++) {
            agree |= are_equal(model->reply[i], real->reply[j]);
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

static void run_and_check(struct world *world, const char *client, struct arena *arena,
                          struct redis_call *call)
{
    run_plainly(world, arena, call);
    bool commits = call->script == store_commit_script;
    if (call->result != REDIS_CALL_OK || (!commits && call->script != store_stop_script)) {
        return;
    }
    if (commits && !store_committed(call)) {
        world_count(world, SEEN_CONFLICT);
        TRACE(world, "%s fails the version check", client);
        return;
    }
    const char *tag = strchr((const char *)call->arguments[0].data, '{') + 1;
    struct floor *floor = world_floor(world, arena_copy(arena, tag, strcspn(tag, "}")));
    TRACE(world, "%s %s", client, commits ? "commits" : "stops a zone");
    if (floor == NULL) {
        world_fail(world, "a zone that was never loaded is written to");
    } else {
        promises_check_commit(world, floor);
    }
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

void calls_run(struct world *world, const char *client, uint64_t *connection, struct arena *arena,
               struct redis_call *call)
{
    struct calls *calls = world->calls;
    bool was_reset = *connection != 0 && *connection != calls->life;
    *connection = calls->life;
    int32_t rarity = (call->script == store_commit_script ? 40 : 160) / world->harshness;
    if (was_reset || world_strikes(world, FAULT_CALL_LOST, rarity)) {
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

static bool is_behind_kafka(struct world *world, const char *zone, const struct checkpoint *reached)
{
    for (int32_t i = 0; i < world->kafka.partition_count; i++) {
        const struct partition *log = &world->kafka.partitions[RESLOT__TOPIC__TOPIC_CHECKPOINTS][i];
        for (size_t j = log->count; j-- > 0;) {
            struct checkpoint published;
            const char *name =
                checkpoint_read(&world->arena, &log->entries[j]->message, &published);
            if (strcmp(name, zone) == 0 && checkpoint_lacks(reached, &published)) {
                return true;
            }
        }
    }
    return false;
}

/* Only a loss that the checkpoints topic shows can be noticed, so the other zones keep what they
 * have, as they would on other masters of a cluster. */
static void lose_writes(struct world *world, enum happening fault, const struct keyspace *left,
                        const struct checkpoint *reached)
{
    struct keyspace *keyspace = &world->setup->server->keyspace;
    struct keyspace after = {0};
    bool loses[MOST_ZONES] = {0};
    bool loses_all = true;
    for (int32_t i = 0; i < world->floor_count; i++) {
        const struct floor *floor = &world->floors[i];
        loses[i] = !floor->is_lost && is_behind_kafka(world, floor->name, &reached[i]);
        keyspace_copy(&after, loses[i] ? left : keyspace,
                      arena_format(&world->arena, "{%s}", floor->name));
        loses_all &= loses[i];
    }
    keyspace_copy(&after, loses_all ? left : keyspace, ":zones");
    keyspace_free(keyspace);
    *keyspace = after;
    keyspace_free(&world->calls->backup);
    world->calls->life++;
    world->calls->late = NULL;
    for (int32_t i = 0; i < world->floor_count; i++) {
        if (loses[i]) {
            world_count(world, fault);
            promises_note_loss(world, &world->floors[i]);
        }
    }
}

static void back_up(struct world *world)
{
    for (int32_t i = 0; i < world->floor_count; i++) {
        if (world->floors[i].is_lost) {
            return;
        }
    }
    keyspace_free(&world->calls->backup);
    keyspace_copy(&world->calls->backup, &world->setup->server->keyspace, "");
    for (int32_t i = 0; i < world->floor_count; i++) {
        world->calls->backed_up[i] = checkpoint_of(world->floors[i].redis.view.head);
    }
}

void calls_trouble_redis(struct world *world)
{
    static const struct checkpoint nothing[MOST_ZONES];
    struct calls *calls = world->calls;
    if (world_strikes(world, FAULT_REDIS_FULL, 60)) {
        calls->full_until_ms = world->now_ms + world_below(world, 300);
    }
    if (world->setup->twin != NULL || operator_is_busy(world)) {
        return;
    }
    if (world->allows[FAULT_REDIS_ROLLED_BACK] && world_one_in(world, 12)) {
        back_up(world);
    } else if (calls->backup.keys != NULL && world_one_in(world, 250)) {
        lose_writes(world, FAULT_REDIS_ROLLED_BACK, &calls->backup, calls->backed_up);
    } else if (world->allows[FAULT_REDIS_EMPTIED] && world_one_in(world, 600)) {
        lose_writes(world, FAULT_REDIS_EMPTIED, &(struct keyspace){0}, nothing);
    }
}
