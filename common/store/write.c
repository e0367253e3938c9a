/* The calls that write. */
#include <inttypes.h>
#include <string.h>

#include "common/base/hash.h"
#include "common/base/invariant.h"
#include "common/base/random.h"
#include "common/store/calls.h"
#include "common/store/image.h"
#include "common/zone/serialize.h"
#include "common/zone/state.h"

extern const char store_commit_script[];
extern const char store_restore_script[];
extern const char store_acknowledge_script[];
extern const char store_stop_script[];
extern const char store_register_script[];

enum {
    LEAST_LOG_BYTES = 65536,      /* below this a new snapshot is not worth writing */
    GENERATIONS_PER_MS = 36 * 36, /* keeps apart the move ids of zones that are loaded together */
};

static void add_outboxes(struct change *change, Stored__Image *image)
{
    for (int actor = 0; actor < OUTBOX_COUNT; actor++) {
        Stored__Outbox entry = STORED__OUTBOX__INIT;
        entry.version = change->zone->head.version;
        entry.messages = change->outboxes[actor].items;
        entry.n_messages = change->outboxes[actor].count;
        if (entry.n_messages > 0) {
            image_add_entry(change->arena, image, (enum actor)actor, entry.version,
                            wire_encode(change->arena, &entry.base, WIRE_PROTOBUF));
        }
    }
}

/* The time, the digest in hex, and after a colon the value if there is one. The time alone forgets
 * the key. */
static ProtobufCBinaryData stored_form(struct arena *arena, const char *time,
                                       const struct idempotency_entry *entry)
{
    size_t room = TIME_DIGITS + sizeof "0123456789abcdef:" + entry->value.len;
    char *text = arena_alloc(arena, room, 1);
    size_t size = (size_t)snprintf(text, room, "%s%.0" PRIx64, time, entry->digest);
    if (entry->digest != 0 && entry->value.len > 0) {
        text[size++] = ':';
        memcpy(text + size, entry->value.data, entry->value.len);
        size += entry->value.len;
    }
    return (ProtobufCBinaryData){size, (uint8_t *)text};
}

static void add_keys(struct change *change, Stored__Image *image)
{
    const char *time = arena_format(change->arena, "%0*" PRId64, TIME_DIGITS, change->now_ms);
    for (size_t i = 0; i < change->keys.count; i++) {
        const struct idempotency_entry *entry = &change->keys.items[i];
        if (entry->changed) {
            image_add_key(change->arena, image,
                          (ProtobufCBinaryData){strlen(entry->key), (uint8_t *)entry->key},
                          stored_form(change->arena, time, entry));
        }
    }
}

static uint64_t hash_on(uint64_t hash, ProtobufCBinaryData bytes)
{
    return hash_bytes(hash, bytes.data, bytes.len);
}

/* No reader works a digest out again, so it can take eight bytes at a time. */
static uint64_t digest_on(uint64_t digest, ProtobufCBinaryData bytes)
{
    size_t at = 0;
    for (uint64_t word; at + sizeof word <= bytes.len; at += sizeof word) {
        memcpy(&word, bytes.data + at, sizeof word);
        digest = random_next(&(struct random){digest ^ word});
    }
    return hash_bytes(digest, bytes.data + at, bytes.len - at);
}

/* Two commits that follow the same state must differ in their stamps if they differ at all, and a
 * stamp is a hash of the deltas. So the delta ends with a digest of everything else. */
static ProtobufCBinaryData encode_delta(struct change *change, const Stored__Image *image)
{
    struct arena *arena = change->arena;
    Stored__Delta end = STORED__DELTA__INIT;
    end.digest = digest_on(HASH_START, wire_encode(arena, &change->zone->head.base, WIRE_PROTOBUF));
    for (size_t i = 0; i < image->n_outbox; i++) {
        end.digest = digest_on(end.digest, image->outbox[i]->content);
    }
    for (size_t i = 0; i < image->n_keys; i++) {
        end.digest = digest_on(digest_on(end.digest, image->keys[i]->name), image->keys[i]->value);
    }
    ProtobufCBinaryData start = zone_encode_delta(arena, change->zone, change->now_ms);
    uint8_t *bytes = arena_alloc(arena, start.len + stored__delta__get_packed_size(&end), 1);
    memcpy(bytes, start.data, start.len);
    return (ProtobufCBinaryData){start.len + stored__delta__pack(&end, bytes + start.len), bytes};
}

/* The trail proves that a state continues the journal even if the links between are missing. It
 * need only go back to the tip of the chain. */
static void lay_trail(struct arena *arena, Stored__Head *head, const Stored__Head *before,
                      struct position tip)
{
    head->trail = arena_alloc(arena, before->n_trail + 1, sizeof *head->trail);
    for (size_t i = 0; i <= before->n_trail; i++) {
        uint64_t stamp = i < before->n_trail ? before->trail[i] : before->stamp;
        if (stamp == tip.stamp) {
            head->n_trail = 0;
            head->journaled_generation = tip.generation;
            head->journaled_version = tip.version;
        }
        head->trail[head->n_trail++] = stamp;
    }
}

static void finish_head(struct change *change, struct commit_terms terms, struct commit *commit)
{
    const Stored__Head *before = terms.view->head;
    commit->head = change->zone->head;
    if (before != NULL) {
        commit->parent = before->stamp;
        commit->head.base = before->base; /* with the fields that only a later release knows */
        commit->head.journaled_generation = before->journaled_generation;
        commit->head.journaled_version = before->journaled_version;
        lay_trail(change->arena, &commit->head, before, terms.tip);
    }
    commit->image.is_whole = before == NULL;
    commit->image.head = wire_encode(change->arena, &commit->head.base, WIRE_PROTOBUF);
    if (change->actor != ACTOR_OPERATOR) {
        commit->image.n_published = OUTBOX_COUNT;
        commit->image.published = arena_alloc(change->arena, OUTBOX_COUNT, sizeof(uint64_t));
        commit->image.published[change->actor] = terms.view->published_version;
    }
}

/* Returns the snapshot that Redis is to get, which is mostly none. The journal needs it only where
 * there is no delta. */
static ProtobufCBinaryData encode_zone(struct change *change, bool is_whole, Stored__Image *image)
{
    struct zone *zone = change->zone;
    Stored__Head *head = &zone->head;
    ProtobufCBinaryData delta = encode_delta(change, image);
    ProtobufCBinaryData snapshot = {0};
    head->stamp = hash_on(head->stamp, delta);
    head->log_bytes += delta.len;
    if (is_whole ||
        (head->log_bytes > LEAST_LOG_BYTES && head->log_bytes > 2 * head->snapshot_bytes)) {
        snapshot = zone_encode_snapshot(change->arena, zone);
        head->snapshot_bytes = snapshot.len + zone_labels(zone).len;
        head->log_bytes = 0;
    }
    if (is_whole) {
        image->labels = zone_labels(zone);
        image->snapshot = snapshot;
        head->stamp = digest_on(digest_on(head->stamp, image->labels), snapshot);
    } else {
        image->deltas = arena_copy(change->arena, &delta, sizeof delta);
        image->n_deltas = 1;
    }
    return snapshot;
}

/* The generation follows the clock, so that move ids stay unique even if all else is lost. */
static void begin_generation(struct change *change, struct commit_terms terms)
{
    struct zone *zone = change->zone;
    const Stored__Head *before = terms.view->head;
    uint64_t name_hash = hash_bytes(HASH_START, zone->name, strlen(zone->name));
    uint64_t generation =
        (uint64_t)change->now_ms * GENERATIONS_PER_MS + name_hash % GENERATIONS_PER_MS;
    struct position last = position_of(before);
    if (position_is_before(last, terms.furthest)) {
        last = terms.furthest;
    }
    last.generation = last.generation > terms.view->floor ? last.generation : terms.view->floor;
    zone->head.generation = generation > last.generation ? generation : last.generation + 1;
    zone->head.version = last.version;
    zone->head.stamp = name_hash ^ position_of(before).stamp;
    if (before != NULL) {
        state_inherit(&zone->head, before->state_revision, before->state_parts);
    }
}

static ProtobufCBinaryData entry_of(const Stored__Image *image, enum actor actor)
{
    for (size_t i = 0; i < image->n_outbox; i++) {
        if (image->outbox[i]->actor == actor) {
            return image->outbox[i]->content;
        }
    }
    return (ProtobufCBinaryData){0};
}

static struct call_builder begin_write(struct arena *arena, const struct store *store,
                                       const char *zone, const char *script)
{
    struct call_builder builder = call_begin(arena, store, zone, script);
    call_add_zone_keys(&builder);
    return builder;
}

static void add_state(struct call_builder *builder, const struct store_view *view,
                      const Stored__Head *head, const Stored__Image *image)
{
    call_add_text(builder, view->stamp);
    call_add_number(builder, head->stamp);
    call_add_number(builder, head->generation);
    call_add_number(builder, head->version);
    call_add_bytes(builder, image->head);
    call_add_bytes(builder, image->labels);
}

static struct redis_call *end_with_keys(struct call_builder *builder, const Stored__Image *image)
{
    for (size_t i = 0; i < image->n_keys; i++) {
        call_add_bytes(builder, image->keys[i]->name);
        call_add_bytes(builder, image->keys[i]->value);
    }
    return builder->call;
}

static bool has_anything(const struct change *change)
{
    return change->outboxes[ACTOR_PLANNER].count + change->outboxes[ACTOR_EXECUTOR].count > 0 ||
           idempotency_has_changed(&change->keys) || zone_has_changed(change->zone);
}

static struct commit *describe(struct change *change, struct commit_terms terms,
                               ProtobufCBinaryData *snapshot)
{
    if (terms.kind == COMMIT_LOAD) {
        begin_generation(change, terms);
    }
    Stored__Head *head = &change->zone->head;
    uint64_t *commits[ACTOR_COUNT] = {&head->planner_commits, &head->executor_commits,
                                      &head->operator_commits};
    ++*commits[change->actor];
    head->version++;
    zone_fill_counts(change->zone);
    INVARIANT(position_is_before(position_of(terms.view->head), position_of(head)));

    struct commit *commit = arena_alloc(change->arena, 1, sizeof *commit);
    stored__image__init(&commit->image);
    add_outboxes(change, &commit->image);
    add_keys(change, &commit->image);
    *snapshot = encode_zone(change, terms.kind >= COMMIT_REWRITE, &commit->image);
    finish_head(change, terms, commit);
    return commit;
}

struct commit *store_commit(const struct store *store, struct change *change,
                            struct commit_terms terms)
{
    if (terms.kind == COMMIT_CHANGE && !has_anything(change)) {
        return NULL;
    }
    ProtobufCBinaryData snapshot;
    struct commit *commit = describe(change, terms, &snapshot);
    const Stored__Image *image = &commit->image;
    bool forgets = store->remember_ms > 0 && change->now_ms > store->remember_ms;
    bool has_published = terms.published.generation == commit->head.generation;

    struct call_builder builder =
        begin_write(change->arena, store, change->zone->name, store_commit_script);
    add_state(&builder, terms.view, &commit->head, image);
    call_add_bytes(&builder, snapshot);
    call_add_bytes(&builder, image->n_deltas > 0 ? image->deltas[0] : (ProtobufCBinaryData){0});
    call_add_bytes(&builder, entry_of(image, ACTOR_PLANNER));
    call_add_bytes(&builder, entry_of(image, ACTOR_EXECUTOR));
    call_add_text(&builder, change->actor == ACTOR_PLANNER ? "1" : "2");
    call_add_number(&builder, has_published ? terms.published.version : 0);
    /* A command that cannot reach the journal leaves the zone to the release that runs it. */
    call_add_text(&builder, terms.view->is_format_1 && terms.kind == COMMIT_CHANGE ? "1" : "2");
    call_add_number(&builder, forgets ? (uint64_t)(change->now_ms - store->remember_ms) : 0);
    call_add_number(&builder, terms.view->head == NULL);
    commit->call = end_with_keys(&builder, image);
    return commit;
}

struct redis_call *store_restore(struct arena *arena, const struct store *store, const char *zone,
                                 const struct store_view *view, const Stored__Image *image)
{
    const Stored__Head *head = wire_unpack(arena, &stored__head__descriptor, image->head);
    if (head == NULL) {
        return NULL;
    }
    struct call_builder builder = begin_write(arena, store, zone, store_restore_script);
    call_add_key(&builder, "absent");
    add_state(&builder, view, head, image);
    call_add_bytes(&builder, image->snapshot);
    call_add_number(&builder, head->version - image->n_deltas);
    call_add_number(&builder, image->n_deltas);
    call_add_number(&builder, image->n_outbox);
    for (size_t i = 0; i < image->n_deltas; i++) {
        call_add_bytes(&builder, image->deltas[i]);
    }
    for (size_t i = 0; i < image->n_outbox; i++) {
        call_add_number(&builder, image->outbox[i]->actor + 1);
        call_add_number(&builder, image->outbox[i]->version);
        call_add_bytes(&builder, image->outbox[i]->content);
    }
    return end_with_keys(&builder, image);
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
    call_add_text(&builder, actor == ACTOR_PLANNER ? "planner_outbox" : "executor_outbox");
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
