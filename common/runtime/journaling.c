/* Redis may lose a commit, or two primaries may each take one, so a commit counts only once its
 * link has been read back from the journal, on the zone's chain. Until then the round's result
 * waits here: nothing is published and no input finishes. If the link loses, the inputs simply get
 * another round.
 *
 * A round that commits nothing waits as well, for the state that it read: that may be the commit of
 * a worker or a command that died before it sent its link. */
#include "common/runtime/journaling.h"

#include <stdlib.h>

#include "common/base/invariant.h"
#include "common/observe/log.h"
#include "common/runtime/output.h"
#include "common/runtime/snapshots.h"
#include "common/store/orphans.h"
#include "common/store/repair.h"
#include "common/zone/state.h"

enum {
    OVERDUE_MS = 500,             /* then a missing link is given up, and the zone appended whole */
    OVERDUE_BYTES_PER_MS = 10000, /* of a zone: the link of a large load takes longer */
    RETRY_MS = 1000,
    UNREPAIRABLE_RETRY_MS = 5000,
};

void journaling_await(struct engine *engine, struct zone_entry *entry)
{
    INVARIANT(!entry->is_awaiting);
    entry->is_awaiting = true;
    entry->result.since_ms = engine_now_ms(engine);
    DL_APPEND2(engine->zones.awaiting, entry, awaiting_prev, awaiting_next);
}

static void end_wait(struct engine *engine, struct zone_entry *entry)
{
    DL_DELETE2(engine->zones.awaiting, entry, awaiting_prev, awaiting_next);
    entry->is_awaiting = false;
    zone_entry_drop_result(entry);
    zone_table_wake(&engine->zones, entry);
    zone_table_requeue(&engine->zones, entry, engine_now_ms(engine));
}

static void publish(struct engine *engine, struct zone_entry *entry)
{
    struct round_result *result = &entry->result;
    const struct envelopes *fresh = &result->change.outboxes[engine->service->actor];
    if (result->has_committed) {
        output_report(engine, entry->name, &result->change);
    }
    output_publish(engine, &result->arena, &result->outbox);
    output_publish(engine, &result->arena, fresh);
    if (result->outbox.count + fresh->count > 0) {
        /* Its next round takes these for published, so that must wait for the flush. */
        entry->turn = engine->turn;
        entry->published_flush = engine->flushes + 1;
        if (entry->published.version == 0) {
            entry->published_ms = engine_now_ms(engine);
        }
        entry->published =
            (struct published){result->position.generation, result->position.version};
    }
    zone_table_finish_inputs(&engine->zones, entry, result->input_count);
}

static bool looks_after(const struct engine *engine, const struct zone_entry *entry)
{
    return engine->service->actor == ACTOR_EXECUTOR && engine_owns(engine, entry->name);
}

bool journaling_conclude(struct engine *engine)
{
    bool is_undecided = false;
    struct zone_entry *next = NULL;
    for (struct zone_entry *entry = engine->journal.is_current ? engine->zones.awaiting : NULL;
         entry != NULL; entry = next) {
        next = entry->awaiting_next;
        struct chain *chain = journal_chain(&engine->journal, entry->name);
        enum inclusion inclusion = chain_inclusion(chain, entry->result.position);
        if (inclusion == CHAIN_UNDECIDED) {
            is_undecided |= entry->turn == engine->turn;
            continue;
        }
        if (inclusion == CHAIN_INCLUDES) {
            publish(engine, entry);
            if (chain != NULL && looks_after(engine, entry)) {
                snapshots_consider(engine, entry, chain);
            }
        } else {
            entry->wants_look = true;
        }
        end_wait(engine, entry);
    }
    return is_undecided;
}

static bool is_overdue(const struct zone_entry *entry, int64_t now_ms)
{
    int64_t patience_ms = OVERDUE_MS + (int64_t)entry->head.snapshot_bytes / OVERDUE_BYTES_PER_MS;
    return entry->is_awaiting && llabs(now_ms - entry->result.since_ms) >= patience_ms;
}

static void report_remedy(struct engine *engine, const struct repair *repair)
{
    if (repair->remedy == REMEDY_REBUILD) {
        metrics_add(engine->metrics, METRIC_REBUILDS, 1);
        log_event(LOG_LEVEL_WARNING, repair->zone, NULL,
                  "Redis had lost changes to the zone; it is rebuilt from the journal");
    } else if (repair->remedy == REMEDY_JOIN) {
        log_event(LOG_LEVEL_INFO, repair->zone, NULL, "the zone joins the journal, in format 2");
    } else if (repair->remedy == REMEDY_APPEND) {
        log_event(LOG_LEVEL_INFO, repair->zone, NULL,
                  "a commit had not reached the journal, so the zone is written to it whole");
    } else if (repair->remedy == REMEDY_UNKNOWN) {
        log_event(LOG_LEVEL_ERROR, repair->zone, NULL,
                  "zone \"%s\" is damaged; load its shelf again with reslot shelf load --replace, "
                  "since the journal does not have it",
                  repair->zone);
    }
}

/* A result is only worth waiting for while its state can still reach the journal. */
static void follow_up(struct engine *engine, const struct repair *repair, bool done, int64_t now_ms)
{
    struct zone_entry *entry = zone_table_get(&engine->zones, repair->zone);
    report_remedy(engine, repair);
    if (entry->is_awaiting && repair->is_overdue) {
        entry->result.since_ms = now_ms;
        if (done && repair->remedy != REMEDY_APPEND) {
            end_wait(engine, entry);
        }
    }
    if (repair->remedy == REMEDY_UNKNOWN) {
        entry->retry_ms = now_ms + UNREPAIRABLE_RETRY_MS;
    } else if (entry->needs_repair && !done) {
        entry->retry_ms = now_ms + RETRY_MS;
    }
    if (repair->remedy == REMEDY_REPEAT) {
        engine_ask_for_repair(engine, entry, true);
    } else if (entry->needs_repair || repair->is_overdue || repair->remedy != REMEDY_NONE) {
        entry->needs_repair = entry->is_damaged = false;
        entry->wants_look = true;
        zone_table_wake(&engine->zones, entry);
    }
}

/* Redis seldom loses just one zone, and a rebuild reads the whole journal. So when one needs
 * repair, all that the worker owns are examined with it. */
static void repair(struct engine *engine, int64_t now_ms)
{
    struct arena arena = {0};
    struct repair *repairs =
        arena_alloc(&arena, HASH_COUNT(engine->zones.entries), sizeof *repairs);
    size_t count = 0;
    for (struct zone_entry *entry = engine->zones.entries; entry != NULL; entry = entry->hh.next) {
        if (entry->needs_repair || is_overdue(entry, now_ms) ||
            (engine->needs_repair && engine_owns(engine, entry->name))) {
            repairs[count++] = (struct repair){entry->name, entry->is_damaged, entry->was_published,
                                               .is_overdue = is_overdue(entry, now_ms)};
        }
    }
    engine->needs_repair = false;
    struct repairer repairer = {&engine->settings.store, engine->ports.redis, &engine->journal,
                                now_ms};
    struct error error;
    bool done = repair_zones(&repairer, repairs, count, &error);
    if (!done) {
        output_complain(engine, NULL, "cannot repair zones yet", error.message);
    }
    journaling_conclude(engine);
    now_ms = engine_now_ms(engine);
    for (size_t i = 0; i < count; i++) {
        follow_up(engine, &repairs[i], done, now_ms);
    }
    arena_free(&arena);
}

/* If the zone is still stopped after the topics are read, they held nothing of a shelf loaded
 * since. */
static void announce_stop(struct engine *engine, struct zone_entry *entry)
{
    struct live live = {
        .store = engine->settings.store, .redis = engine->ports.redis, .name = entry->name};
    struct arena arena = {0};
    struct orphans orphans = {.reason = "the zone is stopped until its shelf is counted"};
    struct error error;
    live_read(&live, &error);
    if (orphans_find(&engine->ports.kafka, &live, &arena, &orphans, &error)) {
        live_read(&live, &error);
        entry->has_announced_stop = live.view.stopped != NULL;
    }
    if (entry->has_announced_stop) {
        Stored__Head head = STORED__HEAD__INIT;
        state_inherit(&head, orphans.state_revision, orphans.state_parts);
        state_close(&arena, &orphans.cancellations, entry->name, &head, live.view.stopped);
        output_publish(engine, &arena, &orphans.cancellations);
    }
    arena_free(&arena);
    live_free(&live);
}

/* Only the newest state of a zone says whether it was removed. */
struct roll_call {
    struct engine *engine;
    struct names zones;
    int64_t *revisions;
    size_t capacity;
};

static void take_zone_state(void *context, const Reslot__Envelope *message)
{
    struct roll_call *roll = context;
    struct arena arena = {0};
    struct error unused;
    const Reslot__ZoneState *state =
        wire_decode(&arena, &reslot__zone_state__descriptor, message->value, &unused);
    if (state != NULL && state->zone[0] != '\0') {
        int32_t known = roll->zones.count;
        int32_t number = names_add(&roll->zones, state->zone);
        roll->revisions = memory_grow(roll->revisions, &roll->capacity, (size_t)roll->zones.count,
                                      sizeof *roll->revisions);
        if (number == known || state->revision > roll->revisions[number]) {
            roll->revisions[number] = state->revision;
            zone_table_get(&roll->engine->zones, state->zone)->was_published = !state->removed;
        }
    }
    arena_free(&arena);
}

bool journaling_find_published(struct engine *engine)
{
    static const Reslot__Topic topic = RESLOT__TOPIC__TOPIC_ZONES;
    const struct kafka_port *kafka = &engine->ports.kafka;
    struct roll_call roll = {.engine = engine};
    struct error error;
    bool done = engine->service->actor != ACTOR_EXECUTOR ||
                kafka->read_topics(kafka->context, &topic, 1, take_zone_state, &roll, &error);
    names_free(&roll.zones);
    free(roll.revisions);
    return done;
}

void journaling_repair(struct engine *engine)
{
    int64_t now_ms = engine_now_ms(engine);
    bool any_overdue = false;
    for (struct zone_entry *entry = engine->zones.awaiting; entry != NULL;
         entry = entry->awaiting_next) {
        any_overdue |= is_overdue(entry, now_ms);
    }
    if (engine->needs_repair || any_overdue) {
        repair(engine, now_ms);
    }
    for (struct zone_entry *entry = engine->has_stopped_zone ? engine->zones.entries : NULL;
         entry != NULL; entry = entry->hh.next) {
        if (entry->stopped && !entry->has_announced_stop && looks_after(engine, entry)) {
            announce_stop(engine, entry);
        }
    }
    engine->has_stopped_zone = false;
}
