/* The calls that read. */
#include <stdlib.h>
#include <string.h>

#include "common/base/hash.h"
#include "common/store/calls.h"
#include "common/store/image.h"
#include "common/zone/serialize.h"

extern const char store_read_script[];
extern const char store_dump_script[];
extern const char store_list_script[];

/* How read.lua's reply starts. */
enum {
    REPLY_FORMAT,
    REPLY_STAMP,
    REPLY_HEAD,
    REPLY_STOPPED,
    REPLY_FLOOR,
    REPLY_LACKS_A_KEY,
    REPLY_LABELS,
    REPLY_SNAPSHOT,
    REPLY_DELTA_COUNT,
    REPLY_DELTAS,
};

struct redis_call *store_list(struct arena *arena, const struct store *store)
{
    struct call_builder builder = call_begin(arena, store, NULL, store_list_script);
    call_add_key(&builder, "zones");
    return builder.call;
}

struct redis_call *store_read(struct arena *arena, const struct store *store,
                              const struct store_query *query)
{
    struct call_builder builder = call_begin(arena, store, query->zone, store_read_script);
    call_add_zone_keys(&builder);
    call_add_text(&builder, query->wants_shelf ? "1" : "0");
    call_add_number(&builder, query->known == NULL ? 0 : query->known->head.generation);
    call_add_number(&builder, query->known == NULL ? 0 : query->known->head.version);
    call_add_number(&builder, (uint64_t)query->actor + 1);
    call_add_number(&builder, query->published.generation);
    call_add_number(&builder, query->published.version);
    for (size_t i = 0; i < query->key_count; i++) {
        call_add_text(&builder, query->idempotency_keys[i]);
    }
    return builder.call;
}

static bool report_damage(struct error *error, const char *zone)
{
    return error_set(error,
                     "what Redis holds of zone \"%s\" is damaged; if no service rebuilds it from "
                     "the journal, load its shelf again with reslot shelf load --replace",
                     zone);
}

static void read_keys(struct arena *arena, const struct store_query *query,
                      const ProtobufCBinaryData *values, struct idempotency_keys *keys)
{
    for (size_t i = 0; i < query->key_count; i++) {
        if (values[i].len > TIME_DIGITS) {
            char *end = NULL;
            uint64_t digest = strtoull((const char *)values[i].data + TIME_DIGITS, &end, 16);
            struct idempotency_entry *entry =
                idempotency_set(arena, keys, query->idempotency_keys[i], digest);
            entry->changed = false;
            if (*end == ':') {
                entry->value.data = (uint8_t *)end + 1;
                entry->value.len = values[i].len - (size_t)(entry->value.data - values[i].data);
            }
        }
    }
}

static bool read_outbox(struct arena *arena, const ProtobufCBinaryData *entries, size_t count,
                        struct store_view *view)
{
    for (size_t i = 0; i < count; i++) {
        const Stored__Outbox *entry = wire_unpack(arena, &stored__outbox__descriptor, entries[i]);
        if (entry == NULL) {
            return false;
        }
        if (i == 0) {
            view->published_version = entry->version - 1;
        }
        for (size_t j = 0; j < entry->n_messages; j++) {
            envelopes_append(arena, &view->outbox, entry->messages[j]);
        }
    }
    return true;
}

bool store_view(struct arena *arena, const struct store_query *query, const struct redis_call *call,
                struct store_view *view, struct error *error)
{
    *view = (struct store_view){0};
    if (call->result != REDIS_CALL_OK) {
        return error_set(error, "%s", call->fault);
    }
    const ProtobufCBinaryData *reply = call->reply;
    const char *format = (const char *)reply[REPLY_FORMAT].data;
    if (format[0] != '\0' && strcmp(format, "1") != 0 && strcmp(format, "2") != 0) {
        return error_set(error,
                         "zone \"%s\" is stored in format %s, and this release reads 1 and 2",
                         query->zone, format);
    }
    *view = (struct store_view){
        .stamp = (const char *)reply[REPLY_STAMP].data,
        .stopped = reply[REPLY_STOPPED].len > 0 ? (const char *)reply[REPLY_STOPPED].data : NULL,
        .floor = strtoull((const char *)reply[REPLY_FLOOR].data, NULL, 10),
        .is_damaged = reply[REPLY_LACKS_A_KEY].len > 0,
        .is_format_1 = format[0] == '1',
        .labels = reply[REPLY_LABELS],
        .snapshot = reply[REPLY_SNAPSHOT],
        .deltas = &reply[REPLY_DELTAS],
        .delta_count = strtoull((const char *)reply[REPLY_DELTA_COUNT].data, NULL, 10),
    };
    if (reply[REPLY_FORMAT].len == 0 || reply[REPLY_HEAD].len == 0) {
        return true;
    }
    if (view->is_damaged) {
        return report_damage(error, query->zone);
    }
    const ProtobufCBinaryData *keys = view->deltas + view->delta_count;
    const ProtobufCBinaryData *entries = keys + query->key_count;
    read_keys(arena, query, keys, &view->keys);
    Stored__Head *head = wire_unpack(arena, &stored__head__descriptor, reply[REPLY_HEAD]);
    view->published_version = position_of(head).version;
    if (head == NULL ||
        !read_outbox(arena, entries, call->reply_count - (size_t)(entries - reply), view)) {
        view->is_damaged = true;
        return report_damage(error, query->zone);
    }
    view->head = head;
    return true;
}

/* Whether the deltas lead from the copy to what Redis has. They do not if Redis lost a write that
 * the copy has seen. */
static bool continues(const struct zone *zone, const struct store_view *view)
{
    uint64_t stamp = zone->head.stamp;
    for (size_t i = 0; i < view->delta_count; i++) {
        stamp = hash_bytes(stamp, view->deltas[i].data, view->deltas[i].len);
    }
    return stamp == view->head->stamp;
}

bool store_catch_up(struct zone **zone, const char *name, const struct store_view *view,
                    struct error *error)
{
    bool sound = false;
    if (view->snapshot.len > 0) {
        zone_destroy(*zone);
        *zone = zone_from_snapshot(name, view->labels, view->snapshot);
        sound = *zone != NULL;
    } else {
        sound = *zone != NULL && continues(*zone, view);
    }
    for (size_t i = 0; sound && i < view->delta_count; i++) {
        sound = zone_apply_delta(*zone, view->deltas[i]);
    }
    if (!sound) {
        zone_destroy(*zone);
        *zone = NULL;
        return report_damage(error, name);
    }
    (*zone)->head = *view->head;
    /* These lie in the view's arena, and the next commit takes them from its own view. */
    (*zone)->head.n_trail = (*zone)->head.base.n_unknown_fields = 0;
    zone_keep(*zone);
    return true;
}

struct redis_call *store_dump(struct arena *arena, const struct store *store, const char *zone,
                              uint64_t stamp)
{
    struct call_builder builder = call_begin(arena, store, zone, store_dump_script);
    call_add_zone_keys(&builder);
    call_add_number(&builder, stamp);
    return builder.call;
}

/* A list of dump.lua's reply: its length, then its items. */
static ProtobufCBinaryData *take_list(ProtobufCBinaryData **reply, size_t *count)
{
    ProtobufCBinaryData *items = *reply + 1;
    *count = strtoull((const char *)(*reply)->data, NULL, 10);
    *reply = items + *count;
    return items;
}

static bool take_outbox(struct arena *arena, ProtobufCBinaryData **reply, enum actor actor,
                        Stored__Image *image)
{
    size_t count = 0;
    const ProtobufCBinaryData *entries = take_list(reply, &count);
    for (size_t i = 0; i < count; i++) {
        const Stored__Outbox *entry = wire_unpack(arena, &stored__outbox__descriptor, entries[i]);
        if (entry == NULL) {
            return false;
        }
        image_add_entry(arena, image, actor, entry->version, entries[i]);
    }
    return true;
}

/* NULL if the image is damaged. */
static struct zone *open_image(const char *name, const Stored__Image *image,
                               const Stored__Head *head)
{
    struct store_view view = {.head = head,
                              .labels = image->labels,
                              .snapshot = image->snapshot,
                              .deltas = image->deltas,
                              .delta_count = image->n_deltas};
    struct zone *zone = NULL;
    struct error unused;
    return head != NULL && store_catch_up(&zone, name, &view, &unused) ? zone : NULL;
}

/* Damage must not spread to the journal, where it would replace the sound copy. */
static bool can_be_opened(const char *name, const Stored__Image *image, const Stored__Head *head)
{
    struct zone *zone = open_image(name, image, head);
    bool opens = zone != NULL;
    zone_destroy(zone);
    return opens;
}

void store_fold_log(struct arena *arena, const char *name, Stored__Image *image)
{
    const Stored__Head *head = wire_unpack(arena, &stored__head__descriptor, image->head);
    uint64_t log_bytes = 0;
    for (size_t i = 0; i < image->n_deltas; i++) {
        log_bytes += image->deltas[i].len;
    }
    struct zone *zone =
        head != NULL && log_bytes > head->log_bytes ? open_image(name, image, head) : NULL;
    if (zone != NULL) {
        image->snapshot = zone_encode_snapshot(arena, zone);
        image->n_deltas = 0;
        zone_destroy(zone);
    }
}

Stored__Image *store_image(struct arena *arena, const char *zone, const struct redis_call *call,
                           const Stored__Head **head)
{
    ProtobufCBinaryData *reply = call->reply;
    Stored__Image *image = arena_alloc(arena, 1, sizeof *image);
    stored__image__init(image);
    image->is_whole = true;
    image->head = *reply++;
    image->labels = *reply++;
    image->snapshot = *reply++;
    image->deltas = take_list(&reply, &image->n_deltas);
    *head = wire_unpack(arena, &stored__head__descriptor, image->head);
    if (!take_outbox(arena, &reply, ACTOR_PLANNER, image) ||
        !take_outbox(arena, &reply, ACTOR_EXECUTOR, image) || !can_be_opened(zone, image, *head)) {
        return NULL;
    }
    for (; reply < call->reply + call->reply_count; reply += 2) {
        image_add_key(arena, image, reply[0], reply[1]);
    }
    return image;
}
