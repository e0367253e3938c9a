/* An engine's life, and the messages that it holds from when they are taken until they finish. */
#include <stdlib.h>

#include "common/runtime/engine_parts.h"

enum {
    MOST_DELIVERIES = 8192,
    MOST_DELIVERY_BYTES = 8 << 20,
    LONGEST_REST_MS = 100,
    TURN_MS = 100, /* then it flushes and takes new messages, though zones are still due */
};

struct engine *engine_create(const struct service *service, struct engine_settings settings,
                             struct engine_ports ports, struct metrics *metrics)
{
    struct engine *engine = memory_alloc(1, sizeof *engine);
    *engine = (struct engine){.service = service,
                              .settings = settings,
                              .ports = ports,
                              .metrics = metrics,
                              .slots = {.release = service->release}};
    return engine;
}

static void free_deliveries(struct delivery *delivery)
{
    while (delivery != NULL) {
        struct delivery *next = delivery->next;
        arena_free(&delivery->arena);
        free(delivery);
        delivery = next;
    }
}

void engine_destroy(struct engine *engine)
{
    slots_free(&engine->slots);
    free_deliveries(engine->waiting);
    free_deliveries(engine->done);
    free(engine);
}

static void wait_in_slot(struct engine *engine, struct delivery *delivery,
                         const struct input *input)
{
    struct waiting_input *waiting = arena_alloc(&delivery->arena, 1, sizeof *waiting);
    waiting->input = input;
    waiting->delivery = delivery;
    delivery->waiting++;
    struct slot *slot = slots_get(&engine->slots, input->zone);
    DL_APPEND(slot->inputs, waiting);
    slots_wake(&engine->slots, slot);
}

void engine_take(struct engine *engine, const Reslot__Envelope *message)
{
    const struct service *service = engine->service;
    struct delivery *delivery = memory_alloc(1, sizeof *delivery);
    delivery->message = message;
    engine->delivery_count++;
    engine->delivery_bytes += message->value.len;
    metrics_add(engine->metrics, METRIC_MESSAGES_READ, 1);

    struct decoded decoded = {.refused = {.origin = message}};
    struct error error;
    if (service->read(service->settings, &delivery->arena, message, &decoded, &error)) {
        for (size_t i = 0; i < decoded.input_count; i++) {
            wait_in_slot(engine, delivery, &decoded.inputs[i]);
        }
    } else {
        output_refuse(engine, &delivery->arena, &decoded.refused, error.message);
    }
    struct delivery **list = delivery->waiting > 0 ? &engine->waiting : &engine->done;
    DL_APPEND(*list, delivery);
}

void engine_take_checkpoint(struct engine *engine, const Reslot__Envelope *message)
{
    struct arena arena = {0};
    struct checkpoint checkpoint;
    const char *zone = checkpoint_read(&arena, message, &checkpoint);
    if (zone != NULL) {
        checkpoint_raise(&slots_get(&engine->slots, zone)->checkpoint, &checkpoint);
    }
    arena_free(&arena);
}

size_t engine_room(const struct engine *engine)
{
    bool is_full =
        engine->delivery_count >= MOST_DELIVERIES || engine->delivery_bytes >= MOST_DELIVERY_BYTES;
    return is_full ? 0 : MOST_DELIVERIES - engine->delivery_count;
}

void engine_finish_inputs(struct engine *engine, struct slot *slot, size_t count)
{
    for (size_t i = 0; i < count && slot->inputs != NULL; i++) {
        struct waiting_input *waiting = slot->inputs;
        struct delivery *delivery = waiting->delivery;
        DL_DELETE(slot->inputs, waiting);
        if (--delivery->waiting == 0) {
            DL_DELETE(engine->waiting, delivery);
            DL_APPEND(engine->done, delivery);
        }
    }
}

/* Whether Kafka has all that was sent. Only then do inputs finish, and only then may a zone have
 * another round, since that takes what was sent for published. */
static bool flush(struct engine *engine)
{
    if (engine->owes_flush && !engine->ports.flush(engine->ports.context)) {
        return false;
    }
    engine->owes_flush = false;
    for (const struct delivery *each = engine->done; each != NULL; each = each->next) {
        engine->delivery_count--;
        engine->delivery_bytes -= each->message->value.len;
        engine->ports.finish(engine->ports.context, each->message);
    }
    free_deliveries(engine->done);
    engine->done = NULL;
    return true;
}

static int rest_ms(const struct engine *engine)
{
    int64_t now_ms = engine_now_ms(engine);
    int64_t wake_ms = engine->sweep_due_ms;
    for (const struct slot *slot = engine->slots.busy; slot != NULL && wake_ms > now_ms;
         slot = slot->busy_next) {
        wake_ms = slot_wake_ms(slot) < wake_ms ? slot_wake_ms(slot) : wake_ms;
    }
    if (wake_ms <= now_ms) {
        return 0;
    }
    return wake_ms - now_ms < LONGEST_REST_MS ? (int)(wake_ms - now_ms) : LONGEST_REST_MS;
}

int engine_turn(struct engine *engine)
{
    if (!flush(engine)) {
        return 0;
    }
    sweep_run(engine);
    engine->turn++;
    int64_t began_ms = engine_now_ms(engine);
    for (bool goes_on = true; goes_on;) {
        goes_on = round_run(engine) && engine_now_ms(engine) - began_ms < TURN_MS;
        slots_trim(&engine->slots, engine->settings.cache_cells);
    }
    metrics_set(engine->metrics, METRIC_CACHED_ZONES, engine->slots.cached_count);
    return flush(engine) ? rest_ms(engine) : 0;
}

void engine_reassign(struct engine *engine)
{
    engine->slots.swept = NULL;
    engine->sweep_began_ms = engine->sweep_due_ms = 0;
}

void engine_wind_down(struct engine *engine)
{
    if (!flush(engine)) {
        return;
    }
    struct arena arena = {0};
    struct redis_call **calls = NULL;
    size_t count = 0;
    for (struct slot *slot = engine->slots.busy; slot != NULL; slot = slot->busy_next) {
        if (slot->owes_acknowledgement) {
            calls = arena_extend(&arena, calls, count, sizeof *calls);
            calls[count++] = store_acknowledge(&arena, &engine->settings.store, slot->name,
                                               engine->service->actor, slot->published);
        }
    }
    if (count > 0) {
        engine->ports.redis.run(engine->ports.redis.context, &arena, calls, count);
    }
    arena_free(&arena);
}

const char *engine_trouble(const struct engine *engine)
{
    if (engine->owes_flush) {
        return "Kafka does not acknowledge messages";
    }
    return engine->redis_answers ? NULL : "Redis does not answer";
}

bool engine_has_failed(const struct engine *engine)
{
    return engine->has_failed;
}
