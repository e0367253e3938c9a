#include "tests/simulator/losses.h"

#include <string.h>

#include "common/base/hash.h"
#include "tests/simulator/calls.h"
#include "tests/simulator/ledger.h"
#include "tests/simulator/operator.h"
#include "tests/simulator/workers.h"

struct losses {
    struct keyspace replica; /* some way behind */
    bool has_replica;
    struct keyspace second; /* primary, which takes the writes of some clients */
    int64_t split_until_ms; /* 0 if there is none */
};

void losses_create(struct world *world)
{
    world->losses = arena_alloc(&world->arena, 1, sizeof *world->losses);
}

void losses_destroy(struct world *world)
{
    keyspace_free(&world->losses->replica);
    keyspace_free(&world->losses->second);
}

static void swap(struct keyspace *one, struct keyspace *other)
{
    struct keyspace kept = *one;
    *one = *other;
    *other = kept;
}

void losses_switch_primary(struct world *world, const char *client)
{
    struct losses *losses = world->losses;
    if (losses->split_until_ms != 0 &&
        (hash_bytes((uint64_t)losses->split_until_ms, client, strlen(client)) >> 40 & 1) != 0) {
        swap(&world->setup->server->keyspace, &losses->second);
    }
}

void losses_pass_time(struct world *world)
{
    struct losses *losses = world->losses;
    if (losses->split_until_ms != 0 && losses->split_until_ms <= world->now_ms) {
        TRACE(world, "one of the two primaries steps down");
        if (world_one_in(world, 2)) {
            swap(&world->setup->server->keyspace, &losses->second);
        }
        keyspace_free(&losses->second);
        losses->split_until_ms = 0;
    }
}

/* Through a script, so that a real Redis beside the model loses them too. */
static void delete_keys(struct world *world, const char *part)
{
    static const char script[] = "#!lua flags=allow-oom\nredis.call('DEL', KEYS[1]) return {}";
    struct redis_port redis = calls_plain_port(world);
    struct key *next = NULL;
    for (struct key *key = world->setup->server->keyspace.keys; key != NULL; key = next) {
        next = key->hh.next;
        if (strstr(key->name, part) != NULL) {
            TRACE(world, "Redis loses %s", key->name);
            ProtobufCBinaryData name =
                envelope_copy_bytes(&world->arena, key->name, strlen(key->name));
            struct redis_call call = {script, &name, 1, .key_count = 1};
            redis.run(redis.context, &world->arena, &(struct redis_call *){&call}, 1);
        }
    }
}

static const char *any_tag(struct world *world)
{
    return arena_format(&world->arena, "{%s}",
                        world->floors[world_below(world, world->floor_count)].name);
}

/* All of Redis, or as on one master of a cluster, one zone. */
static void fall_back(struct world *world)
{
    const char *part = world_one_in(world, 2) ? "" : any_tag(world);
    delete_keys(world, part);
    keyspace_copy(&world->setup->server->keyspace, &world->losses->replica, part);
}

static void drop_a_key(struct world *world)
{
    struct key *key = world->setup->server->keyspace.keys;
    for (int32_t left = world_below(world, (int32_t)HASH_COUNT(key) + 1); left > 0; left--) {
        key = key->hh.next;
    }
    if (key != NULL) {
        delete_keys(world, arena_copy_text(&world->arena, key->name));
    }
}

static void replicate(struct world *world)
{
    struct losses *losses = world->losses;
    const struct keyspace *primary = &world->setup->server->keyspace;
    if (world->allows[FAULT_REDIS_ROLLED_BACK] && world_one_in(world, 40)) {
        keyspace_free(&losses->replica);
        keyspace_copy(&losses->replica, primary, "");
        losses->has_replica = true;
    } else if (losses->has_replica &&
               world_strikes(world, FAULT_REDIS_ROLLED_BACK, 400 / world->harshness)) {
        fall_back(world);
    } else if (losses->split_until_ms == 0 &&
               world_strikes(world, FAULT_TWO_PRIMARIES, 800 / world->harshness)) {
        keyspace_copy(&losses->second,
                      losses->has_replica && world_one_in(world, 2) ? &losses->replica : primary,
                      "");
        losses->split_until_ms = world->now_ms + 1 + world_below(world, 800);
    }
}

static bool has_same_key(const struct entry *one, const struct entry *other)
{
    return strcmp((const char *)one->message.key.data, (const char *)other->message.key.data) == 0;
}

/* The cleaner works from the oldest message on, and may be anywhere when a reader comes. */
static void compact(struct world *world)
{
    const struct partition *log = kafka_journal(&world->kafka);
    size_t reach = (size_t)world_below(world, (int32_t)log->count + 1);
    for (size_t last = 0; last < log->count; last++) {
        const struct entry *tombstone = log->entries[last];
        for (size_t i = 0;
             tombstone->message.value.len == 0 && !tombstone->is_removed && i <= last && i < reach;
             i++) {
            if (!log->entries[i]->is_removed && has_same_key(log->entries[i], tombstone)) {
                log->entries[i]->is_removed = true;
                world_count(world, SEEN_LINK_REMOVED);
            }
        }
    }
}

static bool any_is_lost(const struct world *world)
{
    bool any = false;
    for (int32_t i = 0; i < world->floor_count; i++) {
        any |= world->floors[i].is_lost;
    }
    return any;
}

void losses_strike(struct world *world)
{
    if (!world->is_storm || any_is_lost(world)) {
        return;
    }
    if (world_strikes(world, FAULT_REDIS_EMPTIED, 1200 / world->harshness)) {
        delete_keys(world, world_one_in(world, 2) ? "" : any_tag(world));
    } else if (world_strikes(world, FAULT_KEY_DROPPED, 600 / world->harshness)) {
        drop_a_key(world);
    } else if (world_strikes(world, FAULT_COMPACTION, 60)) {
        compact(world);
    } else if (world->setup->twin == NULL) {
        replicate(world);
    }
}

/* All of the zone's messages but the newest that tells of an earlier one, as retention would. */
static bool truncate_journal(struct world *world, const char *zone)
{
    const struct partition *log = kafka_journal(&world->kafka);
    bool has_witness = false;
    for (int pass = 0; pass < 2; pass++) {
        const struct entry *witness = NULL;
        for (size_t i = log->count; i-- > 0;) {
            struct entry *entry = log->entries[i];
            const Stored__LinkPart *part =
                wire_unpack(&world->arena, &stored__link_part__descriptor, entry->message.value);
            if (entry->is_removed || strcmp(part->zone, zone) != 0) {
                continue;
            }
            if (witness == NULL && part->journaled_version > 0 && part->n_trail == 0) {
                witness = entry;
            } else {
                entry->is_removed = has_witness;
            }
        }
        has_witness = witness != NULL;
    }
    return has_witness;
}

/* Revisions begin anew after such a loss, so the ERP could not tell a second document's outcomes
 * from those of the first with that id. */
static bool has_reused_an_id(const struct floor *floor)
{
    bool any = false;
    for (const struct shipment *each = floor->shipments; each != NULL; each = each->next) {
        any |= each->former_revisions != 0;
    }
    return any;
}

void losses_strike_both(struct world *world)
{
    struct floor *floor = &world->floors[world_below(world, world->floor_count)];
    if (!world->allows[FAULT_BOTH_LOST] || !world_one_in(world, 40) || floor->is_lost ||
        has_reused_an_id(floor) || operator_is_busy(world) || calls_are_on_the_way(world) ||
        !workers_have_sent_all(world) || !workers_are_idle(world) ||
        !calls_outboxes_are_empty(world, floor->name) || !losses_are_mended(world) ||
        !truncate_journal(world, floor->name)) {
        return;
    }
    world_count(world, FAULT_BOTH_LOST);
    delete_keys(world, arena_format(&world->arena, "{%s}", floor->name));
    world->losses->has_replica = false;
    ledger_read_afresh(world);
    floor->is_lost = floor->was_ambiguous = floor->lost_track = true;
}

bool losses_are_mended(struct world *world)
{
    bool all = world->losses->split_until_ms == 0;
    for (int32_t i = 0; all && i < world->floor_count; i++) {
        all = world->floors[i].is_lost || ledger_agrees_with_redis(world, &world->floors[i]);
    }
    return all;
}
