#include "common/store/live.h"

#include <stdlib.h>
#include <string.h>

#include "common/store/repair.h"
#include "common/zone/history.h"
#include "common/zone/operations.h"
#include "common/zone/state.h"

enum {
    MOST_ATTEMPTS = 1000,
    MOST_REPAIRS = 5,
    OVERDUE_MS = 500, /* then a missing link is given up, and the zone appended whole */
    MOST_READS = 100, /* of a journal that other zones keep busy, to the same end */
};

enum commit_attempt {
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
    if (!has_view || live->view.head == NULL || live->view.head->retired) {
        zone_destroy(live->zone);
        live->zone = NULL;
        return has_view;
    }
    live->view.is_damaged = !store_catch_up(&live->zone, live->name, &live->view, error);
    return !live->view.is_damaged;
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

static bool check_exists(const struct live *live, struct error *error)
{
    if (live->zone == NULL && live->view.stopped != NULL) {
        return refuse_stopped(live, error);
    }
    return live->zone != NULL ||
           error_set(error, "unknown zone \"%s\": reslot status lists the zones", live->name);
}

bool live_read(struct live *live, struct error *error)
{
    return read_any(live, error) && check_exists(live, error);
}

static bool has_journal(const struct live *live)
{
    return live->journal != NULL && live->unjournaled.message[0] == '\0';
}

static const struct chain *chain_of(const struct live *live)
{
    return has_journal(live) ? journal_chain(live->journal, live->name) : NULL;
}

static bool flush(struct journal *journal, struct error *error)
{
    journal->owes_flush =
        journal->owes_flush && !journal->kafka.flush(journal->kafka.context, error);
    return !journal->owes_flush;
}

static bool repair(struct live *live, int64_t now_ms, struct repair *repair, struct error *error)
{
    struct repairer repairer = {&live->store, live->redis, live->journal, now_ms};
    repair->zone = live->name;
    return repair_zones(&repairer, repair, 1, error) && flush(live->journal, error);
}

static void follow_journal(struct live *live)
{
    struct error error;
    if (has_journal(live)) {
        journal_follow(live->journal, 0);
        if (!live->journal->is_current && !journal_catch_up(live->journal, &error)) {
            live->unjournaled = error;
        }
    }
}

/* As read_any, of a zone that agrees with the journal. Without a stamp nothing may be written. */
static bool read_repaired(struct live *live, int64_t now_ms, struct error *error)
{
    for (int i = 0; i < MOST_REPAIRS; i++) {
        follow_journal(live);
        bool is_read = read_any(live, error);
        if (!has_journal(live) || live->view.stamp == NULL ||
            !repair_is_needed(chain_of(live), &live->view)) {
            return is_read;
        }
        struct repair damage = {.is_damaged = live->view.is_damaged};
        if (!repair(live, now_ms, &damage, error)) {
            live->view.stamp = NULL;
            return false;
        }
        if (damage.remedy == REMEDY_UNKNOWN) {
            return read_any(live, error);
        }
    }
    live->view.stamp = NULL;
    return error_set(error, "Redis keeps falling behind the journal of zone \"%s\"; try again",
                     live->name);
}

static enum inclusion inclusion_of(struct live *live, struct position position)
{
    follow_journal(live);
    return has_journal(live) ? chain_inclusion(chain_of(live), position) : CHAIN_UNDECIDED;
}

/* CHAIN_UNDECIDED if it cannot be told. */
static enum inclusion await_journal(struct live *live, int64_t now_ms, struct position position)
{
    struct error error;
    bool answers = flush(live->journal, &error);
    for (int i = 0; answers && i < MOST_REPAIRS; i++) {
        for (int reads = 0; reads < MOST_READS && inclusion_of(live, position) == CHAIN_UNDECIDED &&
                            has_journal(live) && journal_follow(live->journal, OVERDUE_MS);
             reads++) {
        }
        struct repair overdue = {.is_overdue = true};
        if (has_journal(live) && inclusion_of(live, position) == CHAIN_UNDECIDED) {
            answers = repair(live, now_ms, &overdue, &error);
        }
        enum inclusion inclusion = inclusion_of(live, position);
        if (inclusion != CHAIN_UNDECIDED || !has_journal(live)) {
            return inclusion;
        }
        if (overdue.remedy == REMEDY_REBUILD) {
            return CHAIN_EXCLUDES;
        }
    }
    if (answers) {
        error_set(&error, "the change does not come back from the journal");
    }
    live->unjournaled = error;
    return CHAIN_UNDECIDED;
}

static struct change begin(struct live *live, struct zone *zone, int64_t now_ms)
{
    return (struct change){.zone = zone,
                           .arena = &live->arena,
                           .actor = ACTOR_OPERATOR,
                           .prefix = live->store.prefix,
                           .now_ms = now_ms};
}

/* With nothing to commit, the state that was read must reach the journal all the same. */
static enum commit_attempt commit(struct live *live, struct change *change, enum commit_kind kind,
                                  struct error *error)
{
    const struct chain *chain = chain_of(live);
    struct commit_terms terms = {kind, &live->view, .tip = chain_tip(chain)};
    if (chain != NULL) {
        terms.furthest = chain->furthest;
    }
    const struct commit *commit = store_commit(&live->store, change, terms);
    bool is_known = commit == NULL || run(live, &live->arena, commit->call, error);
    enum inclusion inclusion = CHAIN_EXCLUDES;
    if (commit == NULL || store_committed(commit->call)) {
        if (commit != NULL && has_journal(live)) {
            journal_append(live->journal, live->name, commit->parent, &commit->head,
                           &commit->image);
        }
        inclusion = has_journal(live)
                        ? await_journal(live, change->now_ms, position_of(&change->zone->head))
                        : CHAIN_UNDECIDED;
    }
    if (inclusion == CHAIN_INCLUDES || inclusion == CHAIN_UNDECIDED) {
        live->is_in_redis_alone = commit != NULL && inclusion == CHAIN_UNDECIDED;
        zone_keep(change->zone);
        return ATTEMPT_DONE;
    }
    zone_undo(change->zone);
    if (inclusion == CHAIN_FORGOT && commit != NULL) { /* and an edit may not bear repeating */
        is_known = error_set(error, "the zone went on while this command was held up");
    }
    if (!is_known) {
        error_prefix(error, "the change may or may not be stored");
        return ATTEMPT_FAILED;
    }
    error_set(error, "zone \"%s\" is too busy to be changed; try again", live->name);
    return ATTEMPT_OVERTAKEN;
}

/* Ends the life of one of the two. */
static void replace_zone(struct live *live, struct zone *fresh, bool is_stored)
{
    zone_destroy(is_stored ? live->zone : fresh);
    live->zone = is_stored ? fresh : live->zone;
}

static enum commit_attempt try_change(struct live *live, int64_t now_ms, live_edit *edit,
                                      void *context, struct error *error)
{
    if (!read_repaired(live, now_ms, error) || !check_exists(live, error) ||
        (live->view.stopped != NULL && !refuse_stopped(live, error))) {
        return ATTEMPT_FAILED;
    }
    struct change change = begin(live, live->zone, now_ms);
    enum commit_attempt attempt = ATTEMPT_FAILED;
    if (edit(context, &change, error)) {
        change_settle(&change);
        attempt = commit(live, &change, change.zone == live->zone ? COMMIT_CHANGE : COMMIT_REWRITE,
                         error);
    }
    zone_undo(live->zone);
    if (change.zone != live->zone) {
        replace_zone(live, change.zone, attempt == ATTEMPT_DONE);
    }
    return attempt;
}

bool live_change(struct live *live, int64_t now_ms, live_edit *edit, void *context,
                 struct error *error)
{
    enum commit_attempt attempt = ATTEMPT_OVERTAKEN;
    for (int i = 0; i < MOST_ATTEMPTS && attempt == ATTEMPT_OVERTAKEN; i++) {
        attempt = try_change(live, now_ms, edit, context, error);
    }
    return attempt == ATTEMPT_DONE;
}

static enum commit_attempt try_load(struct live *live, struct zone *fresh, int64_t now_ms,
                                    live_edit *permit, void *context, struct error *error)
{
    if (!read_repaired(live, now_ms, error) && live->view.stamp == NULL) {
        return ATTEMPT_FAILED;
    }
    bool retires = fresh->head.retired;
    if (retires && live->view.stopped == NULL && !live->view.is_damaged &&
        !check_exists(live, error)) {
        return ATTEMPT_FAILED;
    }
    struct change change = begin(live, fresh, now_ms);
    if (!permit(context, &change, error) ||
        !run(live, &live->arena, store_register(&live->arena, &live->store, live->name), error)) {
        return ATTEMPT_FAILED;
    }
    if (live->zone != NULL) {
        change.zone = live->zone;
        zone_discard(&change, live->view.stopped == NULL, retires ? REMOVED_CAUSE : REPLACED_CAUSE);
        zone_undo(live->zone);
        change.zone = fresh;
    }
    history_add(&change, retires ? HISTORY(REMOVED) : HISTORY(LOADED), NO_BOX, RESLOT_NO_CELL,
                RESLOT_NO_CELL);
    history_publish(&change, position_of(live->view.head).generation,
                    position_of(live->view.head).version);
    if (retires) {
        const Stored__Head *before = live->view.head != NULL ? live->view.head : &fresh->head;
        state_inherit(&fresh->head, before->state_revision, before->state_parts);
        state_close(&live->arena, &change.outboxes[ACTOR_EXECUTOR], live->name, &fresh->head, NULL);
    }
    return commit(live, &change, COMMIT_LOAD, error);
}

static bool load(struct live *live, struct zone *fresh, int64_t now_ms, live_edit *permit,
                 void *context, struct error *error)
{
    enum commit_attempt attempt = ATTEMPT_OVERTAKEN;
    for (int i = 0; i < MOST_ATTEMPTS && attempt == ATTEMPT_OVERTAKEN; i++) {
        attempt = try_load(live, fresh, now_ms, permit, context, error);
    }
    replace_zone(live, fresh, attempt == ATTEMPT_DONE);
    return attempt == ATTEMPT_DONE;
}

bool live_load(struct live *live, int64_t now_ms, struct shelf *shelf, live_edit *permit,
               void *context, struct error *error)
{
    return load(live, zone_create(live->name, shelf, NULL), now_ms, permit, context, error);
}

bool live_retire(struct live *live, int64_t now_ms, live_edit *permit, void *context,
                 struct error *error)
{
    struct zone *empty = zone_create(live->name, &(struct shelf){0}, NULL);
    empty->head.retired = true;
    zone_keep(empty);
    return load(live, empty, now_ms, permit, context, error);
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
        if ((view.head != NULL && !view.head->retired) || trouble != NULL) {
            (*zones)[(*count)++] = (struct live_summary){
                queries[i].zone, view.head == NULL ? &nothing : view.head, trouble};
        }
    }
    qsort(*zones, *count, sizeof **zones, by_name);
    return true;
}
