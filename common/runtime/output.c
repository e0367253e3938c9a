#include "common/runtime/output.h"

#include "common/observe/log.h"
#include "common/zone/messages.h"

enum {
    COMPLAINT_INTERVAL_MS = 5000,
};

void output_send(struct engine *engine, const Reslot__Envelope *message)
{
    engine->ports.kafka.send(engine->ports.kafka.context, message);
    engine->owes_flush = true;
    metrics_add(engine->metrics, METRIC_MESSAGES_WRITTEN, 1);
}

/* NULL for a topic whose messages are not converted. */
static const ProtobufCMessageDescriptor *public_type(Reslot__Topic topic)
{
    switch (topic) {
    case RESLOT__TOPIC__TOPIC_MOVES:
        return &reslot__move__descriptor;
    case RESLOT__TOPIC__TOPIC_OUTCOMES:
        return &reslot__outcome__descriptor;
    case RESLOT__TOPIC__TOPIC_PLANS:
        return &reslot__plan__descriptor;
    case RESLOT__TOPIC__TOPIC_CONFIRMATIONS:
        return &reslot__confirmation__descriptor;
    case RESLOT__TOPIC__TOPIC_ZONES:
        return &reslot__zone_state__descriptor;
    case RESLOT__TOPIC__TOPIC_OPEN_MOVES:
        return &reslot__open_moves__descriptor;
    default:
        return NULL;
    }
}

void output_publish(struct engine *engine, struct arena *arena, const struct envelopes *messages)
{
    for (size_t i = 0; i < messages->count; i++) {
        Reslot__Envelope message = *messages->items[i];
        const ProtobufCMessageDescriptor *type =
            engine->settings.wire == WIRE_JSON ? public_type(message.topic) : NULL;
        const ProtobufCMessage *content =
            type == NULL || message.value.len == 0 ? NULL : wire_unpack(arena, type, message.value);
        if (content != NULL) {
            message.value = wire_encode(arena, content, WIRE_JSON);
        }
        output_send(engine, &message);
    }
}

void output_reject(struct engine *engine, struct arena *arena, const struct input *input,
                   const char *cause)
{
    for (size_t i = 0; i < input->rejected.count; i++) {
        const Reslot__Receipt *receipt = input->rejected.items[i];
        Reslot__Outcome outcome = message_rejection(receipt->zone, receipt->receipt_id, cause);
        output_send(engine, envelope_make(arena, RESLOT__TOPIC__TOPIC_OUTCOMES, receipt->zone,
                                          &outcome.base, engine->settings.wire));
    }
}

void output_refuse(struct engine *engine, struct arena *arena, const struct input *input,
                   const char *cause)
{
    if (input->origin == NULL) {
        return;
    }
    output_send(engine, envelope_dead_letter(arena, engine->settings.store.prefix, input->origin,
                                             input->zone, cause));
    output_reject(engine, arena, input, cause);
    metrics_add(engine->metrics, METRIC_DEAD_LETTERS, 1);
    log_event(LOG_LEVEL_WARNING, input->zone, input->receipt_id, "dead letter: %s", cause);
}

void output_report(struct engine *engine, const char *zone, const struct change *change)
{
    struct metrics *metrics = engine->metrics;
    log_hold(true);
    for (size_t i = 0; i < change->note_count; i++) {
        const struct note *note = &change->notes[i];
        log_event(note->warns ? LOG_LEVEL_WARNING : LOG_LEVEL_INFO, zone, note->receipt_id, "%s",
                  note->text);
    }
    log_hold(false);
    metrics_add(metrics, METRIC_COMMITS, 1);
    metrics_add(metrics, METRIC_DEAD_LETTERS, change->dead_letters);
    metrics_add(metrics, METRIC_SOLVER_BUILDS, change->built_solver);
    if (change->plan != NULL) {
        metrics_add(metrics, METRIC_PLANS, 1);
        metrics_add(metrics, METRIC_PLANS_PROVED, change->plan->optimal);
        metrics_add(metrics, METRIC_RELOCATIONS, change->plan->relocations);
        metrics_add(metrics, METRIC_RELOCATIONS_SAVED, change->plan->relocations_saved);
        metrics_observe_solve(metrics, change->plan->solve_us);
    }
}

void output_complain(struct engine *engine, const char *zone, const char *what, const char *cause)
{
    int64_t now_ms = engine_now_ms(engine);
    if (!engine->has_failed && now_ms - engine->complained_ms >= COMPLAINT_INTERVAL_MS) {
        engine->complained_ms = now_ms;
        log_event(LOG_LEVEL_WARNING, zone, NULL, "%s: %s", what, cause);
    }
}

bool output_check_call(struct engine *engine, const char *zone, const struct redis_call *call)
{
    engine->redis_answers = call->result == REDIS_CALL_OK;
    if (engine->redis_answers) {
        return true;
    }
    metrics_add(engine->metrics, METRIC_REDIS_FAULTS, 1);
    if (call->result == REDIS_CALL_FATAL && !engine->has_failed) {
        engine->has_failed = true;
        log_event(LOG_LEVEL_ERROR, zone, NULL, "%s", call->fault);
    }
    output_complain(engine, zone, "waiting for Redis", call->fault);
    return false;
}
