/* One round takes a few zones through read, step and commit, and leaves the rest to journaling.c.
 * They share each trip to Redis. Three things make it safe to stop anywhere, and to run beside
 * other workers:
 *
 * - Optimistic concurrency. Nothing is locked. A commit names the stamp that its step read, and
 *   Redis refuses it if the zone has moved on; the step is then undone and made again.
 * - The outbox. No transaction covers both Redis and Kafka, so a commit stores its messages with
 *   the change. Whoever reads the zone next publishes them, until they are acknowledged.
 * - Idempotency keys. An input's offset is stored last, so a crash brings it again. The commit
 *   that applied it also stored its key, by which the next step knows the repeat. */
#include "common/runtime/round.h"

#include "common/base/invariant.h"
#include "common/observe/log.h"
#include "common/runtime/journaling.h"
#include "common/runtime/output.h"
#include "common/store/repair.h"
#include "common/zone/operations.h"

enum {
    /* The more, the longer from a zone's read to its commit, and the likelier a conflict. */
    MOST_ZONES = 16,
    MOST_INPUTS = 256,          /* of a zone */
    MOST_COLD_CELLS = 250000,   /* of the zones that a round loads whole */
    UNKNOWN_ZONE_CELLS = 50000, /* a guess, until its head is read */
    SLOW_STEP_MS = 10,
    SLICE_MS = 50, /* then the zones stepped so far are committed, and the rest wait */
    FIRST_RETRY_MS = 20,
    LONGEST_RETRY_MS = 1000,
    UNREADABLE_RETRY_MS = 5000,
};

/* A zone's way through the round. */
struct zone_visit {
    struct zone_entry *entry;
    const struct input **inputs;
    size_t input_count;
    struct redis_call *acknowledge, *read; /* each may be NULL */
    struct commit *commit;                 /* or NULL */
    struct store_query query;
    struct store_view view;
    bool is_sound;   /* read, and neither unknown nor stopped */
    bool is_current; /* and it has work, and the entry's copy has caught up */
    bool stepped;
    struct change change;
};

struct round {
    struct engine *engine;
    struct arena arena;
    struct zone_visit *visits;
    size_t visit_count;
    struct redis_call *calls[2 * MOST_ZONES];
    size_t call_count;
    bool has_caught_up; /* with the journal, since the zones were read */
};

static struct redis_call *enqueue(struct round *round, struct redis_call *call)
{
    if (call != NULL) {
        INVARIANT(round->call_count < COUNT_OF(round->calls));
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

static void back_off(struct engine *engine, struct zone_entry *entry)
{
    int64_t pause_ms = FIRST_RETRY_MS << (entry->failures < 8 ? entry->failures++ : 8);
    entry->retry_ms =
        engine_now_ms(engine) + (pause_ms < LONGEST_RETRY_MS ? pause_ms : LONGEST_RETRY_MS);
}

static void take_head(struct engine *engine, struct zone_entry *entry, const Stored__Head *head)
{
    const struct service *service = engine->service;
    entry->head = head == NULL ? (Stored__Head)STORED__HEAD__INIT : *head;
    bool keeps_time = head != NULL && !head->retired && !entry->stopped && service->step != NULL &&
                      engine_owns(engine, entry->name);
    entry->due_ms = keeps_time ? service->due_ms(service->settings, head) : 0;
}

static void gather_inputs(struct arena *arena, struct zone_visit *visit)
{
    size_t most = visit->entry->retried > 0 ? visit->entry->retried : MOST_INPUTS;
    struct store_query *query = &visit->query;
    for (const struct waiting_input *each = visit->entry->inputs;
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

static void forward_inputs(struct round *round, struct zone_visit *visit)
{
    for (size_t i = 0; i < visit->input_count; i++) {
        output_send(round->engine,
                    envelope_make(&round->arena, RESLOT__TOPIC__TOPIC_EVENTS, visit->entry->name,
                                  visit->inputs[i]->message, WIRE_PROTOBUF));
    }
    zone_table_finish_inputs(&round->engine->zones, visit->entry, visit->input_count);
}

static void prepare(struct round *round, struct zone_visit *visit, int64_t now_ms)
{
    const struct service *service = round->engine->service;
    const struct store *store = &round->engine->settings.store;
    struct zone_entry *entry = visit->entry;
    INVARIANT(entry->published_flush <= round->engine->flushes);
    visit->query = (struct store_query){.zone = entry->name,
                                        .known = entry->zone,
                                        .actor = service->actor,
                                        .published = entry->published};
    gather_inputs(&round->arena, visit);
    if (service->step == NULL && (entry->exists || entry->stopped)) {
        forward_inputs(round, visit);
        return;
    }
    bool has_work = visit->input_count > 0 || (entry->due_ms != 0 && entry->due_ms <= now_ms);
    visit->query.wants_shelf = has_work && service->step != NULL;
    if (entry->published.version != 0 && now_ms >= entry->published_ms + ACKNOWLEDGE_AFTER_MS) {
        visit->acknowledge = enqueue(round, store_acknowledge(&round->arena, store, entry->name,
                                                              service->actor, entry->published));
    }
    if (has_work || entry->wants_look) {
        visit->read = enqueue(round, store_read(&round->arena, store, &visit->query));
    }
}

/* A slow zone has a round to itself, at the start of a turn, so that no other zone's commit or
 * messages wait for its step. */
static void choose_zones(struct round *round)
{
    int64_t now_ms = engine_now_ms(round->engine);
    int64_t cold_cells = 0;
    for (struct zone_entry *entry = round->engine->zones.busy;
         entry != NULL && cold_cells < MOST_COLD_CELLS && round->visit_count < MOST_ZONES;
         entry = entry->busy_next) {
        if (entry->turn == round->engine->turn || zone_entry_wake_ms(entry) > now_ms ||
            (entry->is_slow && (round->visit_count > 0 || round->engine->has_committed))) {
            continue;
        }
        round->visits =
            arena_extend(&round->arena, round->visits, round->visit_count, sizeof *round->visits);
        struct zone_visit *visit = &round->visits[round->visit_count++];
        visit->entry = entry;
        entry->turn = round->engine->turn;
        prepare(round, visit, now_ms);
        if (visit->query.wants_shelf && entry->zone == NULL) {
            cold_cells += entry->exists ? entry->head.cells : UNKNOWN_ZONE_CELLS;
        }
        if (entry->is_slow) {
            break;
        }
    }
}

static void refuse_inputs(struct round *round, struct zone_visit *visit)
{
    struct zone_entry *entry = visit->entry;
    const char *cause =
        entry->stopped ? arena_format(&round->arena, "zone \"%s\" is stopped: %s", entry->name,
                                      visit->view.stopped)
                       : arena_format(&round->arena,
                                      "unknown zone \"%s\": load its shelf with reslot shelf load",
                                      entry->name);
    for (size_t i = 0; i < visit->input_count; i++) {
        bool has_letter =
            i > 0 && envelope_is_same(visit->inputs[i - 1]->origin, visit->inputs[i]->origin);
        (has_letter ? output_reject : output_refuse)(round->engine, &round->arena, visit->inputs[i],
                                                     cause);
    }
    zone_table_finish_inputs(&round->engine->zones, entry, visit->input_count);
    entry->retried = 0;
    zone_table_drop_copy(&round->engine->zones, entry);
}

/* An input is refused only on the journal's word: Redis may have lost the zone, or its latest load.
 */
static bool may_refuse(struct round *round, const struct zone_visit *visit)
{
    const struct store_view *view = &visit->view;
    bool would_refuse = round->engine->service->step == NULL
                            ? view->stamp[0] == '\0' && view->stopped == NULL
                            : view->head == NULL || view->head->retired || view->stopped != NULL;
    struct error error;
    if (would_refuse && visit->input_count > 0 && !round->has_caught_up) {
        round->has_caught_up = journal_catch_up(&round->engine->journal, &error);
        return round->has_caught_up;
    }
    return true;
}

/* For a service without a step, which passes on the inputs of any zone that was ever loaded. */
static void admit(struct round *round, struct zone_visit *visit, const struct chain *chain)
{
    struct zone_entry *entry = visit->entry;
    entry->exists = visit->view.stamp[0] != '\0' || visit->view.stopped != NULL ||
                    chain_is_ahead_of(chain, NULL);
    if (entry->exists) {
        forward_inputs(round, visit);
    } else {
        refuse_inputs(round, visit);
    }
}

/* Decides from the read what becomes of the zone in this round. */
static void judge(struct round *round, struct zone_visit *visit, const struct chain *chain)
{
    struct engine *engine = round->engine;
    struct zone_entry *entry = visit->entry;
    const struct store_view *view = &visit->view;
    bool has_vanished = entry->was_published && view->head == NULL && view->stopped == NULL;
    if (has_vanished || repair_is_needed(chain, view)) {
        journaling_ask_for_repair(engine, entry, false);
        return;
    }
    if (view->stopped != NULL && !entry->stopped) {
        log_event(LOG_LEVEL_ERROR, entry->name, NULL, "the zone is stopped: %s", view->stopped);
    }
    entry->exists = view->head != NULL;
    entry->stopped = view->stopped != NULL;
    entry->has_announced_stop &= entry->stopped;
    engine->has_stopped_zone |= entry->stopped && !entry->has_announced_stop;
    entry->wants_look = false;
    take_head(engine, entry, view->head);
    visit->is_sound = entry->exists && !entry->stopped;
    visit->query.wants_shelf &= !entry->head.retired;
    if (!visit->is_sound || (entry->head.retired &&
                             chain_inclusion(chain, position_of(view->head)) == CHAIN_INCLUDES)) {
        refuse_inputs(round, visit);
    }
}

/* A copy that cannot catch up is gone, and the next round loads the zone afresh. */
static void catch_up(struct engine *engine, struct zone_visit *visit)
{
    struct error error;
    visit->is_current = zone_table_catch_up(&engine->zones, visit->entry, &visit->view, &error);
    visit->is_sound = visit->is_current;
    visit->entry->wants_look = !visit->is_current;
    if (!visit->is_current && visit->query.known == NULL) {
        journaling_ask_for_repair(engine, visit->entry, true);
    }
}

static void take_view(struct round *round, struct zone_visit *visit)
{
    struct engine *engine = round->engine;
    struct zone_entry *entry = visit->entry;
    struct error error;
    if (!store_view(&entry->result.arena, &visit->query, visit->read, &visit->view, &error) &&
        !visit->view.is_damaged) {
        log_event(LOG_LEVEL_ERROR, entry->name, NULL, "%s", error.message);
        entry->retry_ms = engine_now_ms(engine) + UNREADABLE_RETRY_MS;
    } else if (!may_refuse(round, visit)) {
        back_off(engine, entry);
    } else if (engine->service->step == NULL) {
        admit(round, visit, journal_chain(&engine->journal, entry->name));
    } else {
        judge(round, visit, journal_chain(&engine->journal, entry->name));
    }
    if (visit->is_sound && visit->query.wants_shelf) {
        catch_up(engine, visit);
    }
}

static void read_zones(struct round *round)
{
    choose_zones(round);
    run_calls(round);
    for (struct zone_visit *visit = round->visits; visit < round->visits + round->visit_count;
         visit++) {
        struct zone_entry *entry = visit->entry;
        const struct redis_call *last = visit->read != NULL ? visit->read : visit->acknowledge;
        if (visit->acknowledge != NULL && visit->acknowledge->result == REDIS_CALL_OK) {
            entry->published = (struct published){0};
        }
        if (last != NULL && !output_check_call(round->engine, entry->name, last)) {
            back_off(round->engine, entry);
        } else if (visit->read != NULL) {
            take_view(round, visit);
        }
    }
}

static void step(struct round *round, struct zone_visit *visit)
{
    struct engine *engine = round->engine;
    const struct service *service = engine->service;
    struct zone_entry *entry = visit->entry;
    visit->change = (struct change){.zone = entry->zone,
                                    .arena = &entry->result.arena,
                                    .actor = service->actor,
                                    .prefix = engine->settings.store.prefix,
                                    .now_ms = engine_now_ms(engine),
                                    .keys = visit->view.keys};
    service->step(service->settings, &visit->change, &entry->kept, visit->inputs,
                  visit->input_count);
    change_settle(&visit->change);
    visit->commit = store_commit(&engine->settings.store, &visit->change,
                                 (struct commit_terms){COMMIT_CHANGE, &visit->view,
                                                       journal_chain(&engine->journal, entry->name),
                                                       entry->published});
    enqueue(round, visit->commit == NULL ? NULL : visit->commit->call);
    visit->stepped = true;
    entry->is_slow = engine_now_ms(engine) - visit->change.now_ms >= SLOW_STEP_MS;
}

static void step_zones(struct round *round)
{
    struct engine *engine = round->engine;
    int64_t began_ms = engine_now_ms(engine);
    bool any_stepped = false;
    for (struct zone_visit *visit = round->visits; visit < round->visits + round->visit_count;
         visit++) {
        if (visit->is_current && any_stepped && engine_now_ms(engine) - began_ms >= SLICE_MS) {
            zone_entry_drop_result(visit->entry);
            visit->entry = NULL; /* it keeps its place at the front */
        } else if (visit->is_current) {
            step(round, visit);
            any_stepped = true;
        }
    }
}

static void undo_step(struct engine *engine, struct zone_visit *visit)
{
    struct zone_entry *entry = visit->entry;
    zone_undo(entry->zone);
    entry->retried = visit->input_count;
    entry->wants_look = true; /* a commit that got no answer may have filled the outbox */
    if (output_check_call(engine, entry->name, visit->commit->call)) {
        metrics_add(engine->metrics, METRIC_CONFLICTS, 1);
    } else {
        back_off(engine, entry);
    }
}

static void keep_step(struct engine *engine, struct zone_visit *visit)
{
    struct zone_entry *entry = visit->entry;
    const struct commit *commit = visit->commit;
    zone_keep(entry->zone);
    zone_table_reweigh(&engine->zones, entry);
    entry->result.input_count = visit->input_count;
    entry->retried = 0;
    entry->failures = 0;
    if (commit == NULL) {
        return;
    }
    journal_append(&engine->journal, entry->name, commit->parent, &commit->head, &commit->image);
    engine->has_committed = entry->result.has_committed = true;
    entry->result.change = visit->change;
    entry->result.change.zone = NULL; /* the cache may drop it meanwhile */
    if (entry->published.generation == commit->head.generation) {
        entry->published = (struct published){0};
    }
    take_head(engine, entry, &entry->zone->head);
}

static void write_zones(struct round *round)
{
    struct engine *engine = round->engine;
    step_zones(round);
    run_calls(round);
    for (struct zone_visit *visit = round->visits; visit < round->visits + round->visit_count;
         visit++) {
        struct zone_entry *entry = visit->entry;
        if (entry == NULL) {
            continue;
        }
        if (visit->commit != NULL && !store_committed(visit->commit->call)) {
            undo_step(engine, visit);
        } else if (visit->stepped) {
            keep_step(engine, visit);
        }
        if (visit->is_sound) {
            entry->result.position = position_of(&entry->head);
            entry->result.outbox = visit->view.outbox;
            journaling_await(engine, entry);
        } else {
            zone_entry_drop_result(entry);
        }
        zone_table_requeue(&engine->zones, entry, engine_now_ms(engine));
    }
}

bool round_run(struct engine *engine)
{
    struct round round = {.engine = engine};
    read_zones(&round);
    write_zones(&round);
    arena_free(&round.arena);
    return round.visit_count > 0;
}
