#include "common/store/live.h"

#include <stdlib.h>
#include <string.h>

#include "common/zone/operations.h"

enum {
    MOST_ATTEMPTS = 1000,
};

enum attempt {
    ATTEMPT_DONE,
    ATTEMPT_OVERTAKEN,
    ATTEMPT_FAILED,
};

void live_free(struct live *live)
{
    zone_destroy(live->zone);
    live->zone = NULL;
    arena_free(&live->arena);
}

static bool run(const struct live *live, struct arena *arena, struct redis_call *call,
                struct error *error)
{
    live->redis.run(live->redis.context, arena, &call, 1);
    return call->result == REDIS_CALL_OK || error_set(error, "%s", call->fault);
}

/* True also if there is no such zone. */
static bool read_once(struct live *live, struct error *error)
{
    arena_free(&live->arena);
    struct store_query query = {
        .zone = live->name, .wants_shelf = true, .known = live->zone, .actor = ACTOR_OPERATOR};
    struct redis_call *call = store_read(&live->arena, &live->store, &query);
    run(live, &live->arena, call, error);
    bool has_view = store_view(&live->arena, &query, call, &live->view, error);
    if (!has_view || live->view.head == NULL) {
        zone_destroy(live->zone);
        live->zone = NULL;
        return has_view;
    }
    return store_catch_up(&live->zone, live->name, &live->view, error);
}

/* A copy that cannot catch up is gone afterwards, so the second read starts afresh. */
static bool read_any(struct live *live, struct error *error)
{
    bool had_copy = live->zone != NULL;
    return read_once(live, error) ||
           (had_copy && live->view.head != NULL && read_once(live, error));
}

static bool refuse_stopped(const struct live *live, struct error *error)
{
    return error_set(error, "zone \"%s\" is stopped: %s", live->name, live->view.stopped);
}

bool live_read(struct live *live, struct error *error)
{
    if (!read_any(live, error)) {
        return false;
    }
    if (live->zone == NULL && live->view.stopped != NULL) {
        return refuse_stopped(live, error);
    }
    return live->zone != NULL ||
           error_set(error, "unknown zone \"%s\": reslot status lists the zones", live->name);
}

static struct change begin(struct live *live, struct zone *zone, int64_t now_ms)
{
    return (struct change){.zone = zone,
                           .arena = &live->arena,
                           .actor = ACTOR_OPERATOR,
                           .prefix = live->store.prefix,
                           .now_ms = now_ms};
}

static enum attempt commit(struct live *live, struct zone *zone, struct redis_call *call,
                           struct error *error)
{
    bool answered = call == NULL || run(live, &live->arena, call, error);
    if (call == NULL || store_committed(call)) {
        zone_keep(zone);
        return ATTEMPT_DONE;
    }
    zone_undo(zone);
    if (!answered) {
        error_prefix(error, "the change may or may not be stored");
        return ATTEMPT_FAILED;
    }
    error_set(error, "zone \"%s\" is too busy to be changed; try again", live->name);
    return ATTEMPT_OVERTAKEN;
}

bool live_change(struct live *live, int64_t now_ms, live_edit *edit, void *context,
                 struct error *error)
{
    enum attempt attempt = ATTEMPT_OVERTAKEN;
    for (int i = 0; i < MOST_ATTEMPTS && attempt == ATTEMPT_OVERTAKEN; i++) {
        if (!live_read(live, error)) {
            return false;
        }
        if (live->view.stopped != NULL) {
            return refuse_stopped(live, error);
        }
        struct change change = begin(live, live->zone, now_ms);
        if (!edit(context, &change, error)) {
            zone_undo(live->zone);
            return false;
        }
        change_settle(&change);
        attempt =
            commit(live, live->zone,
                   store_commit(&live->store, &change, &live->view, (struct published){0}), error);
    }
    return attempt == ATTEMPT_DONE;
}

static enum attempt try_load(struct live *live, struct zone *fresh, int64_t now_ms,
                             live_edit *permit, void *context, struct error *error)
{
    if (!read_any(live, error) && live->view.stamp == NULL) {
        return ATTEMPT_FAILED;
    }
    struct change change = begin(live, fresh, now_ms);
    if (!permit(context, &change, error) ||
        !run(live, &live->arena, store_register(&live->arena, &live->store, live->name), error)) {
        return ATTEMPT_FAILED;
    }
    if (live->zone != NULL) {
        change.zone = live->zone;
        zone_discard(&change, live->view.stopped == NULL);
        zone_undo(live->zone);
        change.zone = fresh;
    }
    return commit(live, fresh, store_load(&live->store, &change, &live->view), error);
}

bool live_load(struct live *live, int64_t now_ms, struct shelf *shelf, live_edit *permit,
               void *context, struct error *error)
{
    struct zone *fresh = zone_create(live->name, shelf, NULL);
    enum attempt attempt = ATTEMPT_OVERTAKEN;
    for (int i = 0; i < MOST_ATTEMPTS && attempt == ATTEMPT_OVERTAKEN; i++) {
        attempt = try_load(live, fresh, now_ms, permit, context, error);
    }
    zone_destroy(live->zone);
    live->zone = NULL;
    if (attempt == ATTEMPT_DONE) {
        live->zone = fresh;
    } else {
        zone_destroy(fresh);
    }
    return attempt == ATTEMPT_DONE;
}

static int by_name(const void *left, const void *right)
{
    return strverscmp(((const struct live_summary *)left)->name,
                      ((const struct live_summary *)right)->name);
}

bool live_list(const struct live *live, struct arena *arena, struct live_summary **zones,
               size_t *count, struct error *error)
{
    static const Stored__Head nothing = STORED__HEAD__INIT;
    struct redis_call *list = store_list(arena, &live->store);
    if (!run(live, arena, list, error)) {
        return false;
    }
    struct store_query *queries = arena_alloc(arena, list->reply_count, sizeof *queries);
    struct redis_call **calls = arena_alloc(arena, list->reply_count, sizeof *calls);
    for (size_t i = 0; i < list->reply_count; i++) {
        queries[i].zone = (const char *)list->reply[i].data;
        queries[i].actor = ACTOR_OPERATOR;
        calls[i] = store_read(arena, &live->store, &queries[i]);
    }
    live->redis.run(live->redis.context, arena, calls, list->reply_count);
    *zones = arena_alloc(arena, list->reply_count, sizeof **zones);
    *count = 0;
    for (size_t i = 0; i < list->reply_count; i++) {
        struct store_view view;
        const char *trouble = store_view(arena, &queries[i], calls[i], &view, error)
                                  ? view.stopped
                                  : arena_copy_text(arena, error->message);
        if (view.head != NULL || trouble != NULL) {
            (*zones)[(*count)++] = (struct live_summary){
                queries[i].zone, view.head == NULL ? &nothing : view.head, trouble};
        }
    }
    qsort(*zones, *count, sizeof **zones, by_name);
    return true;
}
