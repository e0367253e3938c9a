#include "common/runtime/round.h"
#include "common/zone/operations.h"

enum {
    SLOW_STEP_MS = 10,
    SLICE_MS = 50, /* then the zones stepped so far are committed, and the rest wait */
};

static void step(struct round *round, struct visit *visit)
{
    struct engine *engine = round->engine;
    const struct service *service = engine->service;
    struct slot *slot = visit->slot;
    visit->change = (struct change){.zone = slot->zone,
                                    .arena = &round->arena,
                                    .actor = service->actor,
                                    .prefix = engine->settings.store.prefix,
                                    .now_ms = engine_now_ms(engine),
                                    .keys = visit->view.keys};
    service->step(service->settings, &visit->change, &slot->kept, visit->inputs,
                  visit->input_count);
    change_settle(&visit->change);
    struct published published =
        slot->owes_acknowledgement ? slot->published : (struct published){0};
    visit->write = round_enqueue(
        round, store_commit(&engine->settings.store, &visit->change, &visit->view, published));
    visit->stepped = true;
    slot->is_slow = engine_now_ms(engine) - visit->change.now_ms >= SLOW_STEP_MS;
}

static void step_zones(struct round *round)
{
    struct engine *engine = round->engine;
    int64_t began_ms = engine_now_ms(engine);
    bool any_stepped = false;
    for (struct visit *visit = round->visits; visit < round->visits + round->visit_count; visit++) {
        if (visit->is_current && any_stepped && engine_now_ms(engine) - began_ms >= SLICE_MS) {
            visit->slot = NULL; /* it keeps its place at the front */
        } else if (visit->is_current) {
            step(round, visit);
            any_stepped = true;
        }
    }
}

/* Whether the step's change, if it made one, is in Redis. */
static bool conclude_step(struct engine *engine, struct visit *visit)
{
    struct slot *slot = visit->slot;
    if (visit->write != NULL && !store_committed(visit->write)) {
        zone_undo(slot->zone);
        slot->retried = visit->input_count;
        slot->wants_look = true; /* a commit that got no answer may have filled the outbox */
        if (output_check_call(engine, slot->name, visit->write)) {
            metrics_add(engine->metrics, METRIC_CONFLICTS, 1);
        } else {
            round_back_off(engine, slot);
        }
        return false;
    }
    zone_keep(slot->zone);
    if (visit->write != NULL) {
        slot->owes_acknowledgement &= slot->published.generation != slot->head.generation;
        output_report(engine, &visit->change);
        round_take_head(engine, slot, &slot->zone->head);
    }
    engine_finish_inputs(engine, slot, visit->input_count);
    slot->retried = 0;
    slot->failures = 0;
    return true;
}

static void publish(struct round *round, struct visit *visit)
{
    struct engine *engine = round->engine;
    struct slot *slot = visit->slot;
    struct envelopes fresh = {0};
    if (visit->stepped && conclude_step(engine, visit)) {
        fresh = visit->change.outboxes[engine->service->actor];
    }
    struct checkpoint reached = checkpoint_of(&slot->head);
    if (checkpoint_lacks(&slot->checkpoint, &reached)) {
        output_send(engine,
                    checkpoint_write(&round->arena, engine->service->name, slot->name, reached));
        checkpoint_raise(&slot->checkpoint, &reached);
    }
    output_publish(engine, &round->arena, &visit->view.outbox);
    output_publish(engine, &round->arena, &fresh);
    if (visit->view.outbox.count + fresh.count > 0) {
        slot->published = (struct published){slot->head.generation, slot->head.version};
        if (!slot->owes_acknowledgement) {
            slot->owes_acknowledgement = true;
            slot->published_ms = engine_now_ms(engine);
        }
    }
}

void round_write(struct round *round)
{
    step_zones(round);
    round_run_calls(round);
    for (struct visit *visit = round->visits; visit < round->visits + round->visit_count; visit++) {
        if (visit->slot == NULL) {
            continue;
        }
        if (visit->is_sound) {
            publish(round, visit);
        }
        slots_file(&round->engine->slots, visit->slot, engine_now_ms(round->engine));
    }
}
