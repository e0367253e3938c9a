/* Runs a service on its zones, with all I/O behind ports, so that a simulator can stand in for
 * Kafka, Redis and the clock. A turn takes each zone that is due through one round:
 *
 *     read Redis -> step -> commit -> journal -> publish -> finish the inputs
 *
 * Stopping anywhere is safe, for the reasons that round.c and journaling.c give. */
#ifndef COMMON_RUNTIME_ENGINE_H
#define COMMON_RUNTIME_ENGINE_H

#include "common/observe/metrics.h"
#include "common/runtime/job.h"
#include "common/runtime/service.h"
#include "common/store/journal.h"
#include "common/store/store.h"

struct engine_ports {
    struct redis_port redis;
    struct kafka_port kafka;
    struct job_port jobs;
    void *context;
    int64_t (*now_ms)(void *context); /* jobs ask too */

    /* A message that was given to engine_take is dealt with, and its offset may be stored. */
    void (*finish)(void *context, const Reslot__Envelope *message);
    bool (*owns)(void *context, const char *zone);
};

struct engine_settings {
    struct store store;
    struct journal_settings journal;
    enum wire_format wire;
    int64_t cache_cells; /* the cells of all zones kept in memory; the one in use always is */
    int32_t heavy_cells; /* the steps of a zone with so many always run as jobs */
};

struct engine;

/* The service and the metrics must outlive the engine. */
struct engine *engine_create(const struct service *service, struct engine_settings settings,
                             struct engine_ports ports, struct metrics *metrics);
void engine_destroy(struct engine *engine);

/* The message must stay valid until it is finished or the engine is destroyed. */
void engine_take(struct engine *engine, const Reslot__Envelope *message);

/* How many more messages it wants to hold. */
size_t engine_room(const struct engine *engine);

/* Does what can be done now. Returns the milliseconds until there is more to do. */
int engine_turn(struct engine *engine);

/* The zones that it owns have changed: look at them all again. */
void engine_reassign(struct engine *engine);

/* Whether Kafka may still hold messages from before its zones were given to it. At first not. */
void engine_set_backlog(struct engine *engine, bool has_backlog);

/* Before a clean stop: clears what is published from the outboxes, so that nothing is repeated. */
void engine_wind_down(struct engine *engine);

/* Why it cannot work now, as static text; or NULL. */
const char *engine_trouble(const struct engine *engine);

/* Whether a step does not end, so that only a restart will help its zone. */
bool engine_is_stuck(const struct engine *engine);

/* Whether Redis has refused it in a way that will not pass. The log has the cause. */
bool engine_has_failed(const struct engine *engine);

#endif
