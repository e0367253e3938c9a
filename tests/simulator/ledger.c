#include "tests/simulator/ledger.h"

#include <stdlib.h>
#include <string.h>

#include "tests/simulator/calls.h"
#include "tests/simulator/promises.h"

enum {
    TIME_DIGITS = 13, /* with which Redis's value of an idempotency key starts */
};

struct copy {
    uint64_t stamp, parent;
    struct keyspace keyspace;
    bool counts;
    struct copy *next;
};

/* Answers reads from a copy. */
struct viewer {
    struct world *world;
    struct copy *copy;
};

struct ledger {
    struct journal journal;
    struct copy *copies;
    struct viewer latest[MOST_ZONES];
};

static void read_copy(void *context, struct arena *arena, struct redis_call *const *calls,
                      size_t count)
{
    const struct viewer *viewer = context;
    struct server *server = viewer->world->setup->server;
    struct keyspace own = server->keyspace;
    server->keyspace = viewer->copy == NULL ? (struct keyspace){0} : viewer->copy->keyspace;
    server_port(server).run(server, arena, calls, count);
    server->keyspace = own;
}

static struct viewer *latest_of(struct world *world, const struct floor *floor)
{
    return &world->ledger->latest[floor - world->floors];
}

struct redis_port ledger_port(struct world *world, const struct floor *floor)
{
    latest_of(world, floor)->world = world;
    return (struct redis_port){read_copy, latest_of(world, floor)};
}

static void read_journal(void *context, int64_t offset, int wait_ms, kafka_visit *visit,
                         void *visitor)
{
    (void)wait_ms;
    kafka_read_journal(context, offset, SIZE_MAX, visit, visitor);
}

void ledger_read_afresh(struct world *world)
{
    journal_close(&world->ledger->journal);
    world->ledger->journal =
        journal_open((struct kafka_port){&world->kafka, .journal_read = read_journal},
                     (struct journal_settings){.first_id = 1});
    journal_follow(&world->ledger->journal, 0);
}

void ledger_create(struct world *world)
{
    world->ledger = arena_alloc(&world->arena, 1, sizeof *world->ledger);
    ledger_read_afresh(world);
}

void ledger_destroy(struct world *world)
{
    journal_close(&world->ledger->journal);
    for (struct copy *copy = world->ledger->copies; copy != NULL; copy = copy->next) {
        keyspace_free(&copy->keyspace);
    }
}

/* Both scripts take the stamp that was read, and then the new one. */
static uint64_t stamp_in(const struct redis_call *call, size_t argument)
{
    return strtoull((const char *)call->arguments[call->key_count + argument].data, NULL, 10);
}

static struct copy *copy_with(const struct world *world, uint64_t stamp)
{
    struct copy *copy = NULL;
    LL_SEARCH_SCALAR(world->ledger->copies, copy, stamp, stamp);
    return copy;
}

void ledger_note_commit(struct world *world, struct floor *floor, const struct redis_call *call)
{
    if (copy_with(world, stamp_in(call, 1)) == NULL) {
        struct copy *copy = arena_alloc(&world->arena, 1, sizeof *copy);
        *copy = (struct copy){stamp_in(call, 1), .parent = stamp_in(call, 0)};
        keyspace_copy(&copy->keyspace, &world->setup->server->keyspace,
                      arena_format(&world->arena, "{%s}", floor->name));
        LL_PREPEND(world->ledger->copies, copy);
    }
}

/* The oldest commit that leads to `copy` and does not count yet. */
static struct copy *first_new(const struct world *world, struct copy *copy)
{
    for (struct copy *parent;
         (parent = copy_with(world, copy->parent)) != NULL && !parent->counts;) {
        copy = parent;
    }
    return copy;
}

static void advance(struct world *world, struct floor *floor, struct copy *tip)
{
    struct viewer *latest = latest_of(world, floor);
    while (latest->copy != tip && !world->has_failed) {
        struct copy *next = first_new(world, tip);
        if (next->counts ||
            (latest->copy != NULL && next->parent != latest->copy->stamp && !floor->is_lost)) {
            world_fail(world, "promise 7: the journal of zone %s leaves a commit that counted",
                       floor->name);
            return;
        }
        if (next != tip) {
            world_count(world, SEEN_GAP_CLOSED);
        }
        next->counts = true;
        latest->copy = next;
        promises_check_commit(world, floor);
    }
}

void ledger_follow(struct world *world)
{
    journal_follow(&world->ledger->journal, 0);
    for (struct floor *floor = world->floors; floor < world->floors + world->floor_count; floor++) {
        uint64_t stamp = chain_tip(journal_chain(&world->ledger->journal, floor->name)).stamp;
        struct copy *tip = copy_with(world, stamp);
        if (tip != NULL) {
            advance(world, floor, tip);
        } else if (stamp != 0) {
            world_fail(world, "promise 7: the journal of zone %s has what was never committed",
                       floor->name);
        }
    }
}

static bool are_equal(struct arena *arena, const ProtobufCMessage *one,
                      const ProtobufCMessage *other)
{
    return are_same_bytes(wire_encode(arena, one, WIRE_PROTOBUF),
                          wire_encode(arena, other, WIRE_PROTOBUF));
}

/* Two primaries may take the same commit from workers that had read the journal unequally far. */
static Stored__Head without_trail(Stored__Head head)
{
    head.n_trail = 0;
    head.journaled_generation = head.journaled_version = 0;
    return head;
}

static bool is_same_zone(struct arena *arena, const struct zone *one, const struct zone *other)
{
    Stored__Head heads[] = {without_trail(one->head), without_trail(other->head)};
    bool same = are_equal(arena, &heads[0].base, &heads[1].base) &&
                shelf_cell_count(&one->shelf) == shelf_cell_count(&other->shelf) &&
                HASH_COUNT(one->records) == HASH_COUNT(other->records);
    for (int32_t cell = 0; same && cell < shelf_cell_count(&one->shelf); cell++) {
        struct box left = zone_box(one, cell);
        struct box right = zone_box(other, cell);
        same = left.brand == right.brand && left.serial == right.serial &&
               strcmp(left.id, right.id) == 0 &&
               one->shelf.cells[cell].blocked == other->shelf.cells[cell].blocked;
    }
    for (const struct record *each = one->records; same && each != NULL; each = each->hh.next) {
        const struct record *twin = zone_record(other, each->number);
        same = twin != NULL && (each->message == NULL || twin->message == NULL
                                    ? each->message == twin->message
                                    : are_equal(arena, each->message, twin->message));
    }
    return same;
}

/* Redis may also get back keys that it had forgotten, which it then forgets again. */
static bool has_all_keys(struct world *world, const struct floor *floor, const struct copy *copy)
{
    const char *name =
        arena_format(&world->arena, "%s:{%s}:memos", world->store.prefix, floor->name);
    const struct key *before = keyspace_find(&copy->keyspace, name);
    const struct key *after = keyspace_find(&world->setup->server->keyspace, name);
    bool all = true;
    for (size_t i = 0; all && before != NULL && i < before->count; i++) {
        struct bytes value = before->items[i].value;
        const struct item *item = after == NULL ? NULL : key_find(after, before->items[i].name);
        all = (item != NULL && item->value.size == value.size &&
               memcmp(item->value.data, value.data, value.size) == 0) ||
              strtoll(arena_copy(&world->arena, value.data, TIME_DIGITS), NULL, 10) <
                  world->now_ms - MEMORY_MS;
    }
    return all;
}

void ledger_check_restore(struct world *world, struct floor *floor, const struct redis_call *call)
{
    struct viewer viewer = {world, copy_with(world, stamp_in(call, 1))};
    struct live before = {world->store, {read_copy, &viewer}, .name = floor->name};
    struct live after = {world->store, server_port(world->setup->server), .name = floor->name};
    struct error error;
    live_read(&before, &error);
    live_read(&after, &error);
    bool is_same = before.zone != NULL && after.zone != NULL
                       ? is_same_zone(&after.arena, before.zone, after.zone)
                       : before.zone == after.zone && !after.view.is_damaged;
    if (viewer.copy == NULL || !viewer.copy->counts || !is_same) {
        world_fail(world, "promise 7: zone %s is rebuilt otherwise than it was", floor->name);
    } else if (!has_all_keys(world, floor, viewer.copy)) {
        world_fail(world, "promise 7: zone %s is rebuilt without an id that it had seen",
                   floor->name);
    }
    world_count(world, SEEN_REBUILD);
    live_free(&before);
    live_free(&after);
}

bool ledger_agrees_with_redis(struct world *world, const struct floor *floor)
{
    struct arena arena = {0};
    struct store_query query = {floor->name, .actor = ACTOR_OPERATOR};
    struct redis_call *call = store_read(&arena, &world->store, &query);
    server_run(world->setup->server, &arena, call);
    struct store_view view;
    struct error error;
    const struct copy *latest = latest_of(world, floor)->copy;
    bool agrees = store_view(&arena, &query, call, &view, &error) && latest != NULL &&
                  position_of(view.head).stamp == latest->stamp;
    arena_free(&arena);
    return agrees;
}
