/* An engine's state. engine.c calls round.c, and both call output.c and zone_table.c. */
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

    size_t delivery_count;
    size_t delivery_bytes;
    bool owes_flush;
    uint64_t turn;

    int64_t scan_began_ms, scan_due_ms;
    int64_t complained_ms;
    bool redis_answers;
    bool has_failed;
};

static inline int64_t engine_now_ms(const struct engine *engine)
{
    return engine->ports.now_ms(engine->ports.context);
}

#endif
