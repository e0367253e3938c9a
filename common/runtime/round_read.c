#include "common/observe/log.h"
#include "common/runtime/round.h"

enum {
    MOST_INPUTS = 256,          /* of a zone */
    MOST_COLD_CELLS = 250000,   /* of the zones that a round loads whole */
    UNKNOWN_ZONE_CELLS = 50000, /* a guess, until its head is read */
    UNREADABLE_RETRY_MS = 5000,
};

#define STOP_CAUSE                                                                                 \
    "Redis has lost changes to this zone that were already published. Count the shelf, load it "   \
    "with reslot shelf load --replace, and replay the refused receipts (see the runbook)"

static void gather_inputs(struct arena *arena, struct visit *visit)
{
    size_t most = visit->slot->retried > 0 ? visit->slot->retried : MOST_INPUTS;
    struct store_query *query = &visit->query;
    for (const struct waiting_input *each = visit->slot->inputs;
         each != NULL && visit->input_count < most; each = each->next) {
        visit->inputs =
            arena_extend(arena, visit->inputs, visit->input_count, sizeof *visit->inputs);
        visit->inputs[visit->input_count++] = each->input;
        for (size_t i = 0; i < INPUT_MOST_KEYS && each->input->idempotency_keys[i] != NULL; i++) {
            query->idempotency_keys = arena_extend(arena, query->idempotency_keys, query->key_count,
                                                   sizeof *query->idempotency_keys);
            query->idempotency_keys[query->key_count++] = each->input->idempotency_keys[i];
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
        visit->acknowledge =
            round_enqueue(round, store_acknowledge(&round->arena, store, slot->name, service->actor,
                                                   slot->published));
    }
    if (has_work || slot->wants_look) {
        visit->read = round_enqueue(round, store_read(&round->arena, store, &visit->query));
    }
}

/* A slow zone has a round to itself, so that no other zone's commit waits for its step. */
static void choose_zones(struct round *round)
{
    int64_t now_ms = engine_now_ms(round->engine);
    int64_t cold_cells = 0;
    for (struct slot *slot = round->engine->slots.busy;
         slot != NULL && cold_cells < MOST_COLD_CELLS && round->visit_count < ROUND_MOST_ZONES;
         slot = slot->busy_next) {
        if (slot->turn == round->engine->turn || slot_wake_ms(slot) > now_ms ||
            (slot->is_slow && round->visit_count > 0)) {
            continue;
        }
        round->visits =
            arena_extend(&round->arena, round->visits, round->visit_count, sizeof *round->visits);
        struct visit *visit = &round->visits[round->visit_count++];
        visit->slot = slot;
        slot->turn = round->engine->turn;
        prepare(round, visit, now_ms);
        if (visit->query.wants_shelf && slot->zone == NULL) {
            cold_cells += slot->exists ? slot->head.cells : UNKNOWN_ZONE_CELLS;
        }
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

/* Decides from the read what becomes of the zone in this round. */
static void judge(struct round *round, struct visit *visit)
{
    struct engine *engine = round->engine;
    struct slot *slot = visit->slot;
    const struct store_view *view = &visit->view;
    struct checkpoint reached = checkpoint_of(view->head);
    if (view->stopped == NULL && checkpoint_lacks(&reached, &slot->checkpoint)) {
        visit->write =
            round_enqueue(round, store_stop(&round->arena, &engine->settings.store, slot->name,
                                            view, STOP_CAUSE, slot->checkpoint.generation));
        round_enqueue(round, store_register(&round->arena, &engine->settings.store, slot->name));
        round_back_off(engine, slot);
        return;
    }
    if (view->stopped != NULL && !slot->stopped && engine->service->step != NULL) {
        log_event(LOG_LEVEL_ERROR, slot->name, NULL, "the zone is stopped: %s", view->stopped);
    }
    slot->exists = view->head != NULL;
    slot->stopped = view->stopped != NULL;
    slot->wants_look = false;
    round_take_head(engine, slot, view->head);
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

/* A copy that cannot catch up is gone, and the next round loads the zone afresh. */
static void catch_up(struct engine *engine, struct visit *visit)
{
    struct error error;
    visit->is_current = slots_catch_up(&engine->slots, visit->slot, &visit->view, &error);
    if (!visit->is_current && visit->query.known == NULL) {
        put_off(engine, visit->slot, &error);
    }
}

void round_read(struct round *round)
{
    struct engine *engine = round->engine;
    choose_zones(round);
    round_run_calls(round);
    bool asked = engine->service->step == NULL;
    bool trusted = true;
    for (struct visit *visit = round->visits; visit < round->visits + round->visit_count; visit++) {
        struct slot *slot = visit->slot;
        const struct redis_call *last = visit->read != NULL ? visit->read : visit->acknowledge;
        if (visit->acknowledge != NULL && visit->acknowledge->result == REDIS_CALL_OK) {
            slot->owes_acknowledgement = false;
        }
        if (last != NULL && !output_check_call(engine, slot->name, last)) {
            round_back_off(engine, slot);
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
        if (visit->is_sound && visit->query.wants_shelf) {
            catch_up(engine, visit);
        }
    }
}
