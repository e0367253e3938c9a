#include "common/runtime/engine_parts.h"

enum {
    SWEEP_PERIOD_MS = 1000, /* at least; with more than 1,000 zones a sweep takes longer */
    TICK_MS = 100,
    ZONES_PER_TICK = 100,
};

static bool owns(const struct engine *engine, const struct slot *slot)
{
    return engine->ports.owns(engine->ports.context, slot->name);
}

static void set_gauges(struct engine *engine)
{
    static const enum metric gauges[] = {METRIC_ZONES, METRIC_STOPPED_ZONES, METRIC_OPEN_MOVES,
                                         METRIC_OVERDUE_MOVES, METRIC_WAITING_RECEIPTS};
    int64_t sums[METRIC_COUNT] = {0};
    for (const struct slot *slot = engine->slots.table; slot != NULL; slot = slot->hh.next) {
        if ((slot->exists || slot->stopped) && owns(engine, slot)) {
            sums[METRIC_ZONES]++;
            sums[METRIC_STOPPED_ZONES] += slot->stopped;
            sums[METRIC_OPEN_MOVES] += slot->head.open_moves;
            sums[METRIC_OVERDUE_MOVES] += slot->head.overdue_moves;
            sums[METRIC_WAITING_RECEIPTS] += slot->head.waiting_receipts;
        }
    }
    for (size_t i = 0; i < COUNT_OF(gauges); i++) {
        metrics_set(engine->metrics, gauges[i], sums[gauges[i]]);
    }
}

/* Even a service that owns no zone asks, and so knows whether Redis answers. */
static void begin(struct engine *engine)
{
    struct arena arena = {0};
    struct redis_call *call = store_list(&arena, &engine->settings.store);
    engine->ports.redis.run(engine->ports.redis.context, &arena, &call, 1);
    bool listed = output_check_call(engine, NULL, call);
    if (engine->service->step != NULL) {
        if (listed) { /* the checkpoints name the zones that an emptied Redis no longer lists */
            (void)engine->ports.checkpoints_are_current(engine->ports.context);
        }
        for (size_t i = 0; listed && i < call->reply_count; i++) {
            const char *zone = (const char *)call->reply[i].data;
            if (engine->ports.owns(engine->ports.context, zone)) {
                slots_get(&engine->slots, zone);
            }
        }
        set_gauges(engine);
        engine->slots.swept = engine->slots.table;
    }
    arena_free(&arena);
}

void sweep_run(struct engine *engine)
{
    struct slots *slots = &engine->slots;
    int64_t now_ms = engine_now_ms(engine);
    bool clock_went_back = engine->sweep_due_ms > now_ms + SWEEP_PERIOD_MS;
    if (now_ms < engine->sweep_due_ms && !clock_went_back) {
        return;
    }
    if (slots->swept == NULL) {
        engine->sweep_began_ms = now_ms;
        begin(engine);
    }
    for (int woken = 0; slots->swept != NULL && woken < ZONES_PER_TICK;) {
        struct slot *slot = slots->swept;
        slots->swept = slot->hh.next;
        if (owns(engine, slot)) {
            slot->wants_look = true;
            slots_wake(slots, slot);
            woken++;
        }
    }
    engine->sweep_due_ms = now_ms + TICK_MS;
    if (slots->swept == NULL && engine->sweep_began_ms + SWEEP_PERIOD_MS > engine->sweep_due_ms) {
        engine->sweep_due_ms = engine->sweep_began_ms + SWEEP_PERIOD_MS;
    }
}
