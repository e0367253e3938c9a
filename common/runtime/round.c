/* One round takes a few zones through read, step and commit, and leaves the rest to journaling.c.
 * They share each trip to Redis. Three things make it safe to stop anywhere, and to run beside
 * other workers:
 *
 * - Optimistic concurrency. Nothing is locked. A commit names the stamp that its step read, and
 *   Redis refuses it if the zone has moved on; the step is then undone and made again.
 * - The outbox. No transaction covers both Redis and Kafka, so a commit stores its messages with
 *   the change. Whoever reads the zone next publishes them, until they are acknowledged.
 * - Idempotency keys. An input's offset is stored last, so a crash brings it again. The commit
 *   that applied it also stored its key, by which the next step knows the repeat.
 *
 * A step can take long if its zone is large, or hard to solve. Such a heavy zone has a round to
 * itself, whose step runs as a job while the engine goes on with the other zones. */
#include "common/runtime/round.h"

#include <stdlib.h>

#include "common/base/invariant.h"
#include "common/observe/log.h"
#include "common/runtime/journaling.h"
#include "common/runtime/output.h"
#include "common/store/repair.h"
#include "common/zone/operations.h"

enum {
    /* The more, the longer from a zone's read to its commit, and the likelier a conflict. */
    MOST_ZONES = 16,
    MOST_COLD_CELLS = 250000,   /* of the zones that a round loads whole */
    UNKNOWN_ZONE_CELLS = 50000, /* a guess, until its head is read */
    SLOW_ROUNDS = 16,
    MOST_JOBS = 4,
    STUCK_MS = 120000, /* twice the longest time limit of a search */
    SLICE_MS = 50,     /* then the zones stepped so far are committed, and the rest wait */
    FIRST_RETRY_MS = 20,
    LONGEST_RETRY_MS = 1000,
    UNREADABLE_RETRY_MS = 5000,
};

enum step_progress {
    STEP_NOT_REACHED,
    STEP_LACKS_COPY,
    STEP_MADE,
};

/* A zone's way through the round. */
struct zone_visit {
    struct zone_entry *entry;
    const struct input **inputs;
    size_t input_count;
    bool has_backlog;
    struct redis_call *acknowledge, *read; /* each may be NULL */
    struct commit *commit;                 /* or NULL */
    struct store_query query;
    struct store_view view;
    bool is_sound;       /* read, and neither unknown nor stopped */
    bool has_work;       /* and so its copy is lent to the round */
    struct position tip; /* of its chain */

    /* What the step leaves. */
    enum step_progress progress;
    bool was_slow;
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
    struct job job;
    int64_t aside_ms;
    struct round *next;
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
    if (head != NULL && head->version != entry->head.version) {
        entry->changed_ms = engine_now_ms(engine);
    }
    entry->head = head == NULL ? (Stored__Head)STORED__HEAD__INIT : *head;
    bool keeps_time = head != NULL && !head->retired && !entry->stopped && service->step != NULL &&
                      engine_owns(engine, entry->name);
    entry->due_ms = keeps_time ? service->due_ms(service->settings, head, engine->has_backlog) : 0;
}

static void gather_inputs(struct arena *arena, struct zone_visit *visit)
{
    size_t most = visit->entry->retried > 0 ? visit->entry->retried : ROUND_MOST_INPUTS;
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
    bool is_due = entry->due_ms != 0 && entry->due_ms <= now_ms;
    if (is_due || entry->wants_look || entry->inputs_due_ms <= now_ms) {
        gather_inputs(&round->arena, visit);
    }
    if (service->step == NULL && (entry->exists || entry->stopped)) {
        forward_inputs(round, visit);
        return;
    }
    visit->has_backlog = round->engine->has_backlog || entry->input_count > visit->input_count;
    bool has_work = visit->input_count > 0 || is_due;
    visit->query.wants_shelf = has_work && service->step != NULL;
    if (zone_entry_acknowledge_ms(entry) <= now_ms) {
        visit->acknowledge = enqueue(round, store_acknowledge(&round->arena, store, entry->name,
                                                              service->actor, entry->published));
    }
    if (has_work || entry->wants_look) {
        visit->read = enqueue(round, store_read(&round->arena, store, &visit->query));
    }
}

static bool is_heavy(const struct engine *engine, const struct zone_entry *entry)
{
    return entry->head.cells >= engine->settings.heavy_cells || entry->slow_rounds > 0;
}

/* A zone that has not been read yet may be heavy too. */
int64_t round_wake_ms(const struct engine *engine, const struct zone_entry *entry)
{
    bool lacks_job =
        engine->aside_count >= MOST_JOBS && (is_heavy(engine, entry) || !entry->exists);
    return lacks_job ? NEVER_MS : zone_entry_wake_ms(entry);
}

/* A heavy zone's round is at the start of a turn, so that no other zone's messages wait for its
 * read. */
static void choose_zones(struct round *round)
{
    int64_t now_ms = engine_now_ms(round->engine);
    int64_t cold_cells = 0;
    for (struct zone_entry *entry = round->engine->zones.busy;
         entry != NULL && cold_cells < MOST_COLD_CELLS && round->visit_count < MOST_ZONES;
         entry = entry->busy_next) {
        if (entry->turn == round->engine->turn || round_wake_ms(round->engine, entry) > now_ms ||
            (is_heavy(round->engine, entry) &&
             (round->visit_count > 0 || round->engine->has_committed))) {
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
        if (is_heavy(round->engine, entry)) {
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
        engine_ask_for_repair(engine, entry, false);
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
    visit->has_work = visit->is_sound && visit->query.wants_shelf;
    if (visit->has_work) {
        visit->tip = chain_tip(journal_chain(&engine->journal, entry->name));
        zone_table_lend(&engine->zones, entry);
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

static void step(const struct engine *engine, struct zone_visit *visit)
{
    const struct service *service = engine->service;
    struct zone_entry *entry = visit->entry;
    visit->change = (struct change){.zone = entry->zone,
                                    .arena = &entry->result.arena,
                                    .actor = service->actor,
                                    .prefix = engine->settings.store.prefix,
                                    .now_ms = engine_now_ms(engine),
                                    .has_backlog = visit->has_backlog,
                                    .keys = visit->view.keys};
    service->step(service->settings, &visit->change, &entry->kept, visit->inputs,
                  visit->input_count);
    change_settle(&visit->change);
    visit->commit =
        store_commit(&engine->settings.store, &visit->change,
                     (struct commit_terms){COMMIT_CHANGE, &visit->view, .tip = visit->tip,
                                           .published = visit->query.published});
}

/* This may be a job. It writes only to the visits, and to their entries' copies and results. */
static void step_zones(void *argument)
{
    struct round *round = argument;
    const struct engine *engine = round->engine;
    int64_t began_ms = engine_now_ms(engine);
    int64_t now_ms = began_ms;
    for (struct zone_visit *visit = round->visits;
         visit < round->visits + round->visit_count && now_ms - began_ms < SLICE_MS; visit++) {
        if (!visit->has_work) {
            continue;
        }
        visit->progress = STEP_LACKS_COPY;
        if (zone_table_catch_up(&engine->zones, visit->entry, &visit->view)) {
            step(engine, visit);
            visit->progress = STEP_MADE;
        }
        int64_t before_ms = now_ms;
        now_ms = engine_now_ms(engine);
        visit->was_slow = now_ms - before_ms >= SLICE_MS;
    }
}

/* The copy is gone, and the next round loads the zone afresh. */
static void give_up_copy(struct engine *engine, struct zone_visit *visit)
{
    visit->is_sound = false;
    visit->entry->wants_look = true;
    if (visit->query.known == NULL) {
        engine_ask_for_repair(engine, visit->entry, true);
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

static void end_step(struct engine *engine, struct zone_visit *visit)
{
    struct zone_entry *entry = visit->entry;
    entry->slow_rounds =
        visit->was_slow ? SLOW_ROUNDS : entry->slow_rounds - (entry->slow_rounds > 0);
    if (visit->progress == STEP_LACKS_COPY) {
        give_up_copy(engine, visit);
    } else if (visit->commit != NULL && !store_committed(visit->commit->call)) {
        undo_step(engine, visit);
    } else {
        keep_step(engine, visit);
    }
}

static void end_visit(struct engine *engine, struct zone_visit *visit)
{
    struct zone_entry *entry = visit->entry;
    entry->is_aside = false;
    if (visit->progress != STEP_NOT_REACHED) {
        end_step(engine, visit);
    }
    if (visit->has_work) {
        zone_table_take_back(&engine->zones, entry);
    }
    if (visit->has_work && visit->progress == STEP_NOT_REACHED) {
        zone_entry_drop_result(entry); /* it keeps its place at the front */
        return;
    }
    if (visit->is_sound) {
        entry->result.position = position_of(&entry->head);
        entry->result.outbox = visit->view.outbox;
        entry->turn = engine->turn;
        journaling_await(engine, entry);
    } else {
        zone_entry_drop_result(entry);
    }
    zone_table_requeue(&engine->zones, entry, engine_now_ms(engine));
}

static void free_round(struct round *round)
{
    arena_free(&round->arena);
    free(round);
}

static void write_zones(struct round *round)
{
    for (size_t i = 0; i < round->visit_count; i++) {
        enqueue(round, round->visits[i].commit == NULL ? NULL : round->visits[i].commit->call);
    }
    run_calls(round);
    for (size_t i = 0; i < round->visit_count; i++) {
        end_visit(round->engine, &round->visits[i]);
    }
    free_round(round);
}

/* A zone may turn out to be heavy only once it is read, and then takes its whole round along. */
static bool needs_job(const struct round *round)
{
    bool needs = false;
    for (size_t i = 0; i < round->visit_count; i++) {
        needs |= round->visits[i].has_work && is_heavy(round->engine, round->visits[i].entry);
    }
    return needs;
}

/* False if the steps are still running. */
static bool run_steps(struct round *round)
{
    const struct job_port *jobs = &round->engine->ports.jobs;
    if (!needs_job(round)) {
        step_zones(round);
        return true;
    }
    round->job = (struct job){.run = step_zones, .argument = round};
    jobs->begin(jobs->context, &round->job);
    return jobs->end(jobs->context, &round->job, JOB_BRIEF_MS);
}

bool round_run(struct engine *engine)
{
    struct round *round = memory_alloc(1, sizeof *round);
    round->engine = engine;
    read_zones(round);
    bool any = round->visit_count > 0;
    if (run_steps(round)) {
        write_zones(round);
        return any;
    }
    for (size_t i = 0; i < round->visit_count; i++) {
        round->visits[i].entry->is_aside = true;
    }
    round->aside_ms = engine_now_ms(engine);
    LL_APPEND(engine->aside, round);
    engine->aside_count++;
    return true;
}

/* Unlinks the round that `*place` points to, if its job has run. */
static bool take_from_aside(struct engine *engine, struct round **place, int wait_ms)
{
    if (!engine->ports.jobs.end(engine->ports.jobs.context, &(*place)->job, wait_ms)) {
        return false;
    }
    *place = (*place)->next;
    engine->aside_count--;
    return true;
}

void round_resume(struct engine *engine)
{
    for (struct round **place = &engine->aside; *place != NULL;) {
        struct round *round = *place;
        if (take_from_aside(engine, place, 0)) {
            write_zones(round);
        } else {
            place = &round->next;
        }
    }
}

bool round_is_stuck(const struct engine *engine)
{
    return engine->aside != NULL && engine_now_ms(engine) - engine->aside->aside_ms > STUCK_MS;
}

void round_abandon(struct engine *engine)
{
    for (struct round *round; (round = engine->aside) != NULL &&
                              take_from_aside(engine, &engine->aside, JOB_UNTIL_DONE);) {
        for (size_t i = 0; i < round->visit_count; i++) {
            round->visits[i].entry->is_aside = false;
            if (round->visits[i].has_work) {
                zone_table_take_back(&engine->zones, round->visits[i].entry);
            }
        }
        free_round(round);
    }
}
