/* One round: many zones share each trip to Redis, and one flush to Kafka afterwards. */
#include "common/observe/log.h"
#include "common/runtime/engine_parts.h"
#include "common/zone/settle.h"

enum {
    MOST_ZONES = 128,
    MOST_INPUTS = 128,   /* of a zone */
    STEPS_SLICE_MS = 10, /* then the zones stepped so far are committed, and the rest wait */
    FIRST_RETRY_MS = 20,
    LONGEST_RETRY_MS = 1000,
    UNREADABLE_RETRY_MS = 5000,
};

#define STOP_CAUSE                                                                                 \
    "Redis has lost changes to this zone that were already published. Count the shelf, load it "   \
    "with reslot shelf load --replace, and replay the refused receipts (see the runbook)"

/* A zone's way through the round. */
struct visit {
    struct slot *slot;
    const struct input **inputs;
    size_t input_count;
    struct redis_call *acknowledge, *read, *write; /* each may be NULL */
    struct store_query query;
    struct store_view view;
    bool is_sound; /* read, and neither unknown nor stopped */
    bool stepped;
    struct change change;
};

struct round {
    struct engine *engine;
    struct arena arena;
    struct visit *visits;
    size_t visit_count;
    struct redis_call *calls[2 * MOST_ZONES];
    size_t call_count;
};

static struct redis_call *enqueue(struct round *round, struct redis_call *call)
{
    if (call != NULL) {
        round->calls[round->call_count++] = call;
    }
    return call;
}

static void run_calls(struct round *round)
{
    struct redis_port redis = round->engine->ports.redis;
    if (round->call_count > 0) {
        redis.run(redis.context, &round->arena, round->calls, round->call_count);
    }
    round->call_count = 0;
}

static void back_off(struct engine *engine, struct slot *slot)
{
    int64_t pause_ms = FIRST_RETRY_MS << (slot->failures < 8 ? slot->failures++ : 8);
    slot->retry_ms =
        engine_now_ms(engine) + (pause_ms < LONGEST_RETRY_MS ? pause_ms : LONGEST_RETRY_MS);
}

static void gather_inputs(struct arena *arena, struct visit *visit)
{
    size_t most = visit->slot->retried > 0 ? visit->slot->retried : MOST_INPUTS;
    struct store_query *query = &visit->query;
    for (const struct waiting_input *each = visit->slot->inputs;
         each != NULL && visit->input_count < most; each = each->next) {
        visit->inputs =
            arena_extend(arena, visit->inputs, visit->input_count, sizeof *visit->inputs);
        visit->inputs[visit->input_count++] = each->input;
        for (size_t i = 0; i < INPUT_MOST_MEMOS && each->input->memo_keys[i] != NULL; i++) {
            query->memo_keys =
                arena_extend(arena, query->memo_keys, query->memo_count, sizeof *query->memo_keys);
            query->memo_keys[query->memo_count++] = each->input->memo_keys[i];
        }
    }
}

static void forward_inputs(struct round *round, struct visit *visit)
{
    for (size_t i = 0; i < visit->input_count; i++) {
        output_send(round->engine,
                    envelope_make(&round->arena, RESLOT__TOPIC__TOPIC_EVENTS, visit->slot->name,
                                  visit->inputs[i]->message, WIRE_PROTOBUF));
    }
    engine_finish_inputs(round->engine, visit->slot, visit->input_count);
}

static void prepare(struct round *round, struct visit *visit, int64_t now_ms)
{
    const struct service *service = round->engine->service;
    const struct store *store = &round->engine->settings.store;
    struct slot *slot = visit->slot;
    visit->query = (struct store_query){.zone = slot->name,
                                        .known = slot->zone,
                                        .actor = service->actor,
                                        .published = slot->published};
    gather_inputs(&round->arena, visit);
    if (service->step == NULL && (slot->exists || slot->stopped)) {
        forward_inputs(round, visit);
        return;
    }
    bool has_work = visit->input_count > 0 || (slot->due_ms != 0 && slot->due_ms <= now_ms);
    visit->query.wants_shelf = has_work && service->step != NULL;
    if (slot->owes_acknowledgement && now_ms >= slot->published_ms + ACKNOWLEDGE_AFTER_MS) {
        visit->acknowledge = enqueue(round, store_acknowledge(&round->arena, store, slot->name,
                                                              service->actor, slot->published));
    }
    if (has_work || slot->wants_look) {
        visit->read = enqueue(round, store_read(&round->arena, store, &visit->query));
    }
}

/* A slow zone has a round to itself, so that no other zone's commit waits for its step. */
static void choose_zones(struct round *round)
{
    int64_t now_ms = engine_now_ms(round->engine);
    for (struct slot *slot = round->engine->slots.busy;
         slot != NULL && round->visit_count < MOST_ZONES; slot = slot->busy_next) {
        if (slot_wake_ms(slot) > now_ms || (slot->is_slow && round->visit_count > 0)) {
            continue;
        }
        round->visits =
            arena_extend(&round->arena, round->visits, round->visit_count, sizeof *round->visits);
        struct visit *visit = &round->visits[round->visit_count++];
        visit->slot = slot;
        prepare(round, visit, now_ms);
        if (slot->is_slow) {
            break;
        }
    }
}

static void refuse_inputs(struct round *round, struct visit *visit)
{
    struct slot *slot = visit->slot;
    const char *cause =
        slot->stopped ? arena_format(&round->arena, "zone \"%s\" is stopped: %s", slot->name,
                                     visit->view.stopped)
                      : arena_format(&round->arena,
                                     "unknown zone \"%s\": load its shelf with reslot shelf load",
                                     slot->name);
    for (size_t i = 0; i < visit->input_count; i++) {
        output_refuse(round->engine, &round->arena, visit->inputs[i], cause);
    }
    engine_finish_inputs(round->engine, slot, visit->input_count);
    slot->retried = 0;
    slots_drop_copy(&round->engine->slots, slot);
}

static void take_head(struct engine *engine, struct slot *slot, const Stored__Head *head)
{
    const struct service *service = engine->service;
    slot->head = head == NULL ? (Stored__Head)STORED__HEAD__INIT : *head;
    bool keeps_time = head != NULL && !slot->stopped && service->step != NULL &&
                      engine->ports.owns(engine->ports.context, slot->name);
    slot->due_ms = keeps_time ? service->due_ms(service->settings, head) : 0;
}

/* Decides from the read what becomes of the zone in this round. */
static void judge(struct round *round, struct visit *visit)
{
    struct engine *engine = round->engine;
    struct slot *slot = visit->slot;
    const struct store_view *view = &visit->view;
    struct checkpoint reached = checkpoint_of(view->head);
    if (view->stopped == NULL && checkpoint_lacks(&reached, &slot->checkpoint)) {
        visit->write = enqueue(round, store_stop(&round->arena, &engine->settings.store, slot->name,
                                                 view, STOP_CAUSE, slot->checkpoint.generation));
        enqueue(round, store_register(&round->arena, &engine->settings.store, slot->name));
        back_off(engine, slot);
        return;
    }
    if (view->stopped != NULL && !slot->stopped && engine->service->step != NULL) {
        log_event(LOG_LEVEL_ERROR, slot->name, NULL, "the zone is stopped: %s", view->stopped);
    }
    slot->exists = view->head != NULL;
    slot->stopped = view->stopped != NULL;
    slot->wants_look = false;
    take_head(engine, slot, view->head);
    if (engine->service->step == NULL && (slot->exists || slot->stopped)) {
        forward_inputs(round, visit);
    } else if (!slot->exists || slot->stopped) {
        refuse_inputs(round, visit);
    } else {
        visit->is_sound = true;
    }
}

static void put_off(struct engine *engine, struct slot *slot, const struct error *error)
{
    log_event(LOG_LEVEL_ERROR, slot->name, NULL, "%s", error->message);
    slot->retry_ms = engine_now_ms(engine) + UNREADABLE_RETRY_MS;
}

static void read_zones(struct round *round)
{
    struct engine *engine = round->engine;
    run_calls(round);
    bool asked = engine->service->step == NULL;
    bool trusted = true;
    for (struct visit *visit = round->visits; visit < round->visits + round->visit_count; visit++) {
        struct slot *slot = visit->slot;
        const struct redis_call *last = visit->read != NULL ? visit->read : visit->acknowledge;
        if (visit->acknowledge != NULL && visit->acknowledge->result == REDIS_CALL_OK) {
            slot->owes_acknowledgement = false;
        }
        if (last != NULL && !output_check_call(engine, slot->name, last)) {
            back_off(engine, slot);
            continue;
        }
        if (visit->read == NULL) {
            continue;
        }
        if (!asked) {
            asked = true;
            trusted = engine->ports.checkpoints_are_current(engine->ports.context);
        }
        struct error error;
        if (!trusted) {
            slot->retry_ms = engine_now_ms(engine) + 1;
        } else if (store_view(&round->arena, &visit->query, visit->read, &visit->view, &error)) {
            judge(round, visit);
        } else {
            put_off(engine, slot, &error);
        }
    }
}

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
                                    .memos = visit->view.memos};
    service->step(service->settings, &visit->change, &slot->kept, visit->inputs,
                  visit->input_count);
    change_settle(&visit->change);
    struct published published =
        slot->owes_acknowledgement ? slot->published : (struct published){0};
    visit->write = enqueue(
        round, store_commit(&engine->settings.store, &visit->change, &visit->view, published));
    visit->stepped = true;
    slot->is_slow = engine_now_ms(engine) - visit->change.now_ms >= STEPS_SLICE_MS;
}

static void step_zones(struct round *round)
{
    struct engine *engine = round->engine;
    int64_t began_ms = engine_now_ms(engine);
    bool any_stepped = false;
    for (struct visit *visit = round->visits; visit < round->visits + round->visit_count; visit++) {
        struct slot *slot = visit->slot;
        if (!visit->is_sound || !visit->query.wants_shelf) {
            continue;
        }
        struct error error;
        if (any_stepped && engine_now_ms(engine) - began_ms >= STEPS_SLICE_MS) {
            visit->slot = NULL; /* it keeps its place at the front */
        } else if (slots_catch_up(&engine->slots, slot, &visit->view, &error)) {
            step(round, visit);
            any_stepped = true;
        } else if (visit->query.known == NULL) {
            put_off(engine, slot, &error);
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
            back_off(engine, slot);
        }
        return false;
    }
    zone_accept(slot->zone);
    if (visit->write != NULL) {
        slot->owes_acknowledgement &= slot->published.generation != slot->head.generation;
        output_report(engine, &visit->change);
        take_head(engine, slot, &slot->zone->head);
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

void round_run(struct engine *engine)
{
    struct round round = {.engine = engine};
    choose_zones(&round);
    read_zones(&round);
    step_zones(&round);
    run_calls(&round);
    for (size_t i = 0; i < round.visit_count; i++) {
        struct visit *visit = &round.visits[i];
        if (visit->slot == NULL) {
            continue;
        }
        if (visit->is_sound) {
            publish(&round, visit);
        }
        slots_file(&engine->slots, visit->slot, engine_now_ms(engine));
    }
    arena_free(&round.arena);
}
