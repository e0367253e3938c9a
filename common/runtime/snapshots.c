#include "common/runtime/snapshots.h"

#include <stdlib.h>

enum {
    LULL_MS = 1000,
    BUSY_FACTOR = 4,
};

/* Checking a dump means opening the whole zone, so that is a job. There is one at a time. */
struct snapshot {
    struct arena arena;
    const char *zone;
    struct redis_call *dump;
    struct job job;
    const Stored__Head *head;
    const Stored__Image *image; /* NULL if the dump is damaged */
};

static void check(void *argument)
{
    struct snapshot *snapshot = argument;
    snapshot->image =
        store_image(&snapshot->arena, snapshot->zone, snapshot->dump, &snapshot->head);
}

static void drop(struct engine *engine)
{
    arena_free(&engine->snapshot->arena);
    free(engine->snapshot);
    engine->snapshot = NULL;
}

static bool is_checked(struct engine *engine, int wait_ms)
{
    const struct job_port *jobs = &engine->ports.jobs;
    return engine->snapshot != NULL && jobs->end(jobs->context, &engine->snapshot->job, wait_ms);
}

/* The chain may have gone on meanwhile. The snapshot says how far, so that it is not taken for the
 * latest state should Kafka lose the links after it. */
static void append(struct engine *engine)
{
    const struct snapshot *snapshot = engine->snapshot;
    struct zone_entry *entry = zone_table_get(&engine->zones, snapshot->zone);
    if (snapshot->image == NULL) {
        engine_ask_for_repair(engine, entry, true);
    } else {
        Stored__Head head = *snapshot->head;
        struct position reached = journal_chain(&engine->journal, snapshot->zone)->journaled;
        head.journaled_generation = reached.generation;
        head.journaled_version = reached.version;
        journal_append(&engine->journal, snapshot->zone, head.stamp, &head, snapshot->image);
        entry->snapshot_ms = engine_now_ms(engine);
        metrics_add(engine->metrics, METRIC_SNAPSHOTS, 1);
    }
    drop(engine);
}

static void begin(struct engine *engine, const struct chain *chain)
{
    struct snapshot *snapshot = engine->snapshot = memory_alloc(1, sizeof *snapshot);
    snapshot->zone = arena_copy_text(&snapshot->arena, chain->zone);
    snapshot->dump =
        store_dump(&snapshot->arena, &engine->settings.store, chain->zone, chain_tip(chain).stamp);
    engine->ports.redis.run(engine->ports.redis.context, &snapshot->arena, &snapshot->dump, 1);
    if (snapshot->dump->result != REDIS_CALL_OK || snapshot->dump->reply_count == 0) {
        drop(engine);
        return;
    }
    snapshot->job = (struct job){.run = check, .argument = snapshot};
    engine->ports.jobs.begin(engine->ports.jobs.context, &snapshot->job);
    if (is_checked(engine, JOB_BRIEF_MS)) {
        append(engine);
    }
}

/* A dump holds up Redis, and fails while the planner is a commit ahead. So a busy zone's snapshot
 * waits for a lull, or for a much longer chain. */
void snapshots_consider(struct engine *engine, struct zone_entry *entry, struct chain *chain)
{
    const struct journal_settings *settings = &engine->journal.settings;
    int64_t now_ms = engine_now_ms(engine);
    bool is_busy = llabs(now_ms - entry->changed_ms) < LULL_MS;
    journal_collect(&engine->journal, chain);
    if (engine->snapshot == NULL &&
        llabs(now_ms - entry->snapshot_ms) >= settings->snapshot_pause_ms &&
        chain_wants_snapshot(chain, settings->least_snapshot_bytes * (is_busy ? BUSY_FACTOR : 1))) {
        begin(engine, chain);
    }
}

void snapshots_resume(struct engine *engine)
{
    if (is_checked(engine, 0)) {
        append(engine);
    }
}

void snapshots_abandon(struct engine *engine)
{
    if (is_checked(engine, JOB_UNTIL_DONE)) {
        drop(engine);
    }
}
