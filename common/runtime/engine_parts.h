/* Between the files that implement engine.h. */
#ifndef COMMON_RUNTIME_ENGINE_PARTS_H
#define COMMON_RUNTIME_ENGINE_PARTS_H

#include "common/runtime/engine.h"
#include "common/runtime/slots.h"

struct engine {
    const struct service *service;
    struct engine_settings settings;
    struct engine_ports ports;
    struct metrics *metrics;
    struct slots slots;

    struct delivery *waiting; /* with an input in some slot */
    struct delivery *done;    /* to be finished once Kafka has what was sent */
    size_t delivery_count;
    size_t delivery_bytes;
    bool owes_flush;
    uint64_t turn;

    int64_t sweep_began_ms, sweep_due_ms;
    int64_t complained_ms;
    bool redis_answers;
    bool has_failed;
};

static inline int64_t engine_now_ms(const struct engine *engine)
{
    return engine->ports.now_ms(engine->ports.context);
}

/* round.c: takes a few slots that are due, and have had no round in this turn, through one. False
 * if there were none. */
bool round_run(struct engine *engine);

/* sweep.c: wakes a few of the zones that the worker owns, for what no message tells of: timers, an
 * operator's changes, an outbox that a dead worker left. It also keeps the gauges. */
void sweep_run(struct engine *engine);

/* output.c */

/* Sends a message as it is. */
void output_send(struct engine *engine, const Reslot__Envelope *message);

/* Sends stored messages in the format that the service is to write. */
void output_publish(struct engine *engine, struct arena *arena, const struct envelopes *messages);

/* Sends the dead letter of an input that no zone has stored. */
void output_refuse(struct engine *engine, struct arena *arena, const struct input *input,
                   const char *cause);

/* Logs and counts what a committed change did. */
void output_report(struct engine *engine, const struct change *change);

/* Whether the call succeeded. If not it is logged, now and then, and counted. */
bool output_check_call(struct engine *engine, const char *zone, const struct redis_call *call);

/* engine.c: takes the slot's first inputs out, to be finished after the next flush. */
void engine_finish_inputs(struct engine *engine, struct slot *slot, size_t count);

#endif
