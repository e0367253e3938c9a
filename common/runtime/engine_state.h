/* An engine's state. Of the files that share it, each calls only later ones: engine.c, round.c,
 * journaling.c, snapshots.c, output.c, zone_table.c. */
#ifndef COMMON_RUNTIME_ENGINE_STATE_H
#define COMMON_RUNTIME_ENGINE_STATE_H

#include "common/runtime/engine.h"
#include "common/runtime/zone_table.h"

struct engine {
    const struct service *service;
    struct engine_settings settings;
    struct engine_ports ports;
    struct metrics *metrics;
    struct zone_table zones;
    struct names zone_names; /* for a service without `step`: each that was listed or named */
    bool has_listed_zones;
    struct journal journal;
    bool knows_published, has_read_journal;
    bool needs_repair, has_stopped_zone; /* as a round has found, of some zone */

    struct round *aside; /* those whose steps are running as jobs */
    size_t aside_count;
    struct snapshot *snapshot; /* the one that is being checked, or NULL */

    size_t delivery_count;
    size_t delivery_bytes;
    bool has_backlog, owes_flush;
    uint64_t flushes;
    uint64_t turn;
    bool has_committed; /* in this turn */

    int64_t scan_began_ms, scan_due_ms;
    int64_t complained_ms;
    bool redis_answers;
    bool has_failed;
};

static inline int64_t engine_now_ms(const struct engine *engine)
{
    return engine->ports.now_ms(engine->ports.context);
}

static inline bool engine_owns(const struct engine *engine, const char *zone)
{
    return engine->ports.owns(engine->ports.context, zone);
}

/* The zone has no rounds until journaling_repair has examined it. */
static inline void engine_ask_for_repair(struct engine *engine, struct zone_entry *entry,
                                         bool is_damaged)
{
    engine->needs_repair = entry->needs_repair = true;
    entry->is_damaged = is_damaged;
}

#endif
