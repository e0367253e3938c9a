/* The calls that write. */
#include <inttypes.h>
#include <string.h>

#include "common/base/hash.h"
#include "common/store/calls.h"
#include "common/zone/serialize.h"
#include "common/zone/state.h"

extern const char store_commit_script[];
extern const char store_acknowledge_script[];
extern const char store_stop_script[];
extern const char store_register_script[];

enum {
    LEAST_LOG_BYTES = 65536,      /* below this a new snapshot is not worth writing */
    GENERATIONS_PER_MS = 36 * 36, /* keeps apart the move ids of zones that are loaded together */
};

static void add_outbox_entry(struct call_builder *builder, uint64_t version,
                             const struct envelopes *messages)
{
    Stored__Outbox entry = STORED__OUTBOX__INIT;
    entry.version = messages->count == 0 ? 0 : version;
    entry.messages = messages->items;
    entry.n_messages = messages->count;
    call_add_bytes(builder, wire_encode(builder->arena, &entry.base, WIRE_PROTOBUF));
}

/* The digest in hex, and after a colon the value if there is one. Empty, it forgets the key. */
static ProtobufCBinaryData stored_form(struct arena *arena, const struct idempotency_entry *entry)
{
    if (entry->digest == 0) {
        return (ProtobufCBinaryData){0};
    }
    size_t room = sizeof "0123456789abcdef:" + entry->value.len;
    char *text = arena_alloc(arena, room, 1);
    size_t size = (size_t)snprintf(text, room, "%" PRIx64, entry->digest);
    if (entry->value.len > 0) {
        text[size++] = ':';
        memcpy(text + size, entry->value.data, entry->value.len);
    }
    return (ProtobufCBinaryData){size + entry->value.len, (uint8_t *)text};
}

static void add_keys(struct call_builder *builder, const struct store *store,
                     const struct change *change)
{
    bool forgets = store->remember_ms > 0 && change->now_ms > store->remember_ms;
    call_add_text(builder, arena_format(builder->arena, "%0*" PRId64, TIME_DIGITS, change->now_ms));
    call_add_number(builder, forgets ? (uint64_t)(change->now_ms - store->remember_ms) : 0);
    for (size_t i = 0; i < change->keys.count; i++) {
        const struct idempotency_entry *entry = &change->keys.items[i];
        if (entry->changed) {
            call_add_text(builder, entry->key);
            call_add_bytes(builder, stored_form(builder->arena, entry));
        }
    }
}

/* Without a delta it is a load. */
static struct redis_call *make_commit(const struct store *store, struct change *change,
                                      const struct store_view *view, ProtobufCBinaryData delta,
                                      uint64_t published_version)
{
    struct arena *arena = change->arena;
    Stored__Head *head = &change->zone->head;
    uint64_t *commits[ACTOR_COUNT] = {&head->planner_commits, &head->executor_commits,
                                      &head->operator_commits};
    ++*commits[change->actor];
    head->version++;
    head->stamp = hash_bytes(head->stamp, delta.data, delta.len);
    head->log_bytes += delta.len;
    ProtobufCBinaryData snapshot = {0};
    if (delta.len == 0 ||
        (head->log_bytes > LEAST_LOG_BYTES && head->log_bytes > 2 * head->snapshot_bytes)) {
        snapshot = zone_encode_snapshot(arena, change->zone);
        head->snapshot_bytes = snapshot.len + zone_labels(change->zone).len;
        head->log_bytes = 0;
    }
    zone_fill_counts(change->zone);

    struct call_builder builder = call_begin(arena, store, change->zone->name, store_commit_script);
    static const char *const keys[] = {"head", "labels", "snapshot", "log", "memos", "memo-times"};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        call_add_key(&builder, keys[i]);
    }
    call_add_outbox_key(&builder, ACTOR_PLANNER);
    call_add_outbox_key(&builder, ACTOR_EXECUTOR);
    call_add_text(&builder, view->stamp);
    call_add_number(&builder, head->stamp);
    call_add_number(&builder, head->generation);
    call_add_number(&builder, head->version);
    call_add_bytes(&builder, wire_encode(arena, &head->base, WIRE_PROTOBUF));
    call_add_bytes(&builder, delta);
    call_add_bytes(&builder, delta.len == 0 ? zone_labels(change->zone) : (ProtobufCBinaryData){0});
    call_add_bytes(&builder, snapshot);
    add_outbox_entry(&builder, head->version, &change->outboxes[ACTOR_PLANNER]);
    add_outbox_entry(&builder, head->version, &change->outboxes[ACTOR_EXECUTOR]);
    call_add_text(&builder, change->actor == ACTOR_PLANNER ? "1" : "2");
    call_add_number(&builder, published_version);
    add_keys(&builder, store, change);
    return builder.call;
}

struct redis_call *store_commit(const struct store *store, struct change *change,
                                const struct store_view *view, struct published published)
{
    bool has_messages =
        change->outboxes[ACTOR_PLANNER].count + change->outboxes[ACTOR_EXECUTOR].count > 0;
    if (!has_messages && !idempotency_has_changed(&change->keys) &&
        !zone_has_changed(change->zone)) {
        return NULL;
    }
    bool is_current = published.generation == change->zone->head.generation;
    return make_commit(store, change, view,
                       zone_encode_delta(change->arena, change->zone, change->now_ms),
                       is_current ? published.version : 0);
}

struct redis_call *store_load(const struct store *store, struct change *change,
                              const struct store_view *view)
{
    struct zone *zone = change->zone;
    uint64_t name_hash = hash_bytes(HASH_START, zone->name, strlen(zone->name));
    uint64_t generation =
        (uint64_t)change->now_ms * GENERATIONS_PER_MS + name_hash % GENERATIONS_PER_MS;
    uint64_t last = view->head == NULL ? 0 : view->head->generation;
    last = last > view->floor ? last : view->floor;
    zone->head.generation = generation > last ? generation : last + 1;
    if (view->head != NULL) {
        zone->head.version = view->head->version;
        state_inherit(&zone->head, view->head);
    }
    zone->head.stamp = hash_bytes(name_hash, &zone->head.generation, sizeof zone->head.generation);
    return make_commit(store, change, view, (ProtobufCBinaryData){0}, 0);
}

bool store_committed(const struct redis_call *call)
{
    return call->result == REDIS_CALL_OK && call->reply_count == 1 && call->reply[0].data[0] == '1';
}

struct redis_call *store_acknowledge(struct arena *arena, const struct store *store,
                                     const char *zone, enum actor actor, struct published published)
{
    struct call_builder builder = call_begin(arena, store, zone, store_acknowledge_script);
    call_add_key(&builder, "head");
    call_add_outbox_key(&builder, actor);
    call_add_number(&builder, published.generation);
    call_add_number(&builder, published.version);
    return builder.call;
}

struct redis_call *store_stop(struct arena *arena, const struct store *store, const char *zone,
                              const struct store_view *view, const char *cause, uint64_t floor)
{
    struct call_builder builder = call_begin(arena, store, zone, store_stop_script);
    call_add_key(&builder, "head");
    call_add_text(&builder, view->stamp);
    call_add_text(&builder, cause);
    call_add_number(&builder, floor);
    return builder.call;
}

struct redis_call *store_register(struct arena *arena, const struct store *store, const char *zone)
{
    struct call_builder builder = call_begin(arena, store, NULL, store_register_script);
    call_add_key(&builder, "zones");
    call_add_text(&builder, zone);
    return builder.call;
}
