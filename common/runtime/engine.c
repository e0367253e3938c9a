/* An engine's turns, and the messages that it holds from when they are taken until they finish. */
#include <stdlib.h>

#include "common/runtime/journaling.h"
#include "common/runtime/output.h"
#include "common/runtime/round.h"
#include "common/runtime/snapshots.h"

enum {
    MOST_DELIVERIES = 8192,
    MOST_DELIVERY_BYTES = 8 << 20,
    LONGEST_REST_MS = 100,
    TURN_MS = 100,         /* then it flushes and takes new messages, though zones are still due */
    SCAN_PERIOD_MS = 1000, /* at least; with more than 1,000 zones a scan takes longer */
    TICK_MS = 100,
    ZONES_PER_TICK = 100,
    READ_BACK_MS = 20, /* then it takes new messages, though links have not come back */
    AWAITING_REST_MS = 2,
};

struct engine *engine_create(const struct service *service, struct engine_settings settings,
                             struct engine_ports ports, struct metrics *metrics)
{
    struct engine *engine = memory_alloc(1, sizeof *engine);
    *engine = (struct engine){.service = service,
                              .settings = settings,
                              .ports = ports,
                              .metrics = metrics,
                              .journal = journal_open(ports.kafka, settings.journal),
                              .zones = {.release = service->release}};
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
    round_abandon(engine);
    snapshots_abandon(engine);
    zone_table_free(&engine->zones);
    names_free(&engine->zone_names);
    journal_close(&engine->journal);
    free_deliveries(engine->zones.waiting);
    free_deliveries(engine->zones.done);
    free(engine);
}

static void queue_input(struct engine *engine, struct delivery *delivery, struct input *input)
{
    struct waiting_input *waiting = arena_alloc(&delivery->arena, 1, sizeof *waiting);
    *waiting = (struct waiting_input){.input = input, .delivery = delivery};
    input->came_ms = input->patience_ms > 0 ? engine_now_ms(engine) : 0;
    if (engine->service->step == NULL) { /* the zone may be newer than the last listing */
        names_add(&engine->zone_names, input->zone);
    }
    zone_table_add_input(&engine->zones, zone_table_get(&engine->zones, input->zone), waiting);
}

void engine_take(struct engine *engine, const Reslot__Envelope *message)
{
    const struct service *service = engine->service;
    struct delivery *delivery = memory_alloc(1, sizeof *delivery);
    delivery->message = message;
    engine->delivery_count++;
    engine->delivery_bytes += message->value.len;
    metrics_add(engine->metrics, METRIC_MESSAGES_READ, 1);

    struct decoded decoded = {.zones = &engine->zone_names, .refused = {.origin = message}};
    struct error error;
    if (service->read(service->settings, &delivery->arena, message, &decoded, &error)) {
        for (size_t i = 0; i < decoded.input_count; i++) {
            queue_input(engine, delivery, &decoded.inputs[i]);
        }
    } else {
        output_refuse(engine, &delivery->arena, &decoded.refused, error.message);
    }
    struct delivery **list = delivery->waiting > 0 ? &engine->zones.waiting : &engine->zones.done;
    DL_APPEND(*list, delivery);
}

size_t engine_room(const struct engine *engine)
{
    bool is_full =
        engine->delivery_count >= MOST_DELIVERIES || engine->delivery_bytes >= MOST_DELIVERY_BYTES;
    bool lacks_zones =
        engine->service->step == NULL && !(engine->has_listed_zones && engine->has_read_journal);
    return is_full || lacks_zones ? 0 : MOST_DELIVERIES - engine->delivery_count;
}

static void set_gauges(struct engine *engine)
{
    static const enum metric gauges[] = {METRIC_ZONES, METRIC_STOPPED_ZONES, METRIC_OPEN_MOVES,
                                         METRIC_OVERDUE_MOVES, METRIC_WAITING_RECEIPTS};
    int64_t sums[METRIC_COUNT] = {0};
    for (const struct zone_entry *entry = engine->zones.entries; entry != NULL;
         entry = entry->hh.next) {
        if ((entry->exists || entry->stopped) && !entry->head.retired &&
            engine_owns(engine, entry->name)) {
            sums[METRIC_ZONES]++;
            sums[METRIC_STOPPED_ZONES] += entry->stopped;
            sums[METRIC_OPEN_MOVES] += entry->head.open_moves;
            sums[METRIC_OVERDUE_MOVES] += entry->head.overdue_moves;
            sums[METRIC_WAITING_RECEIPTS] += entry->head.waiting_receipts;
        }
    }
    for (size_t i = 0; i < COUNT_OF(gauges); i++) {
        metrics_set(engine->metrics, gauges[i], sums[gauges[i]]);
    }
}

/* The journal names the zones that Redis no longer lists. */
static void find_own_zones(struct engine *engine, struct arena *arena,
                           const struct redis_call *list)
{
    for (const struct chain *chain = engine->journal.chains; chain != NULL;
         chain = chain->hh.next) {
        if (engine_owns(engine, chain->zone)) {
            zone_table_get(&engine->zones, chain->zone)->is_listed = false;
        }
    }
    for (size_t i = 0; i < list->reply_count; i++) {
        const char *zone = (const char *)list->reply[i].data;
        if (engine_owns(engine, zone)) {
            zone_table_get(&engine->zones, zone)->is_listed = true;
        }
    }
    struct redis_call **calls = NULL;
    size_t count = 0;
    for (const struct zone_entry *entry = engine->zones.entries; entry != NULL;
         entry = entry->hh.next) {
        if (!entry->is_listed && (entry->exists || entry->stopped) &&
            engine_owns(engine, entry->name)) {
            calls = arena_extend(arena, calls, count, sizeof *calls);
            calls[count++] = store_register(arena, &engine->settings.store, entry->name);
        }
    }
    if (count > 0) {
        engine->ports.redis.run(engine->ports.redis.context, arena, calls, count);
    }
}

/* Even a service that owns no zone asks, and so knows whether Redis answers. */
static void begin_scan(struct engine *engine)
{
    struct arena arena = {0};
    struct redis_call *call = store_list(&arena, &engine->settings.store);
    engine->ports.redis.run(engine->ports.redis.context, &arena, &call, 1);
    bool listed = output_check_call(engine, NULL, call);
    engine->has_listed_zones = engine->has_listed_zones || listed;
    for (size_t i = 0; listed && engine->service->step == NULL && i < call->reply_count; i++) {
        names_add(&engine->zone_names, (const char *)call->reply[i].data);
    }
    if (engine->service->step != NULL) {
        if (listed) {
            find_own_zones(engine, &arena, call);
        }
        set_gauges(engine);
        engine->zones.scanned = engine->zones.entries;
    }
    arena_free(&arena);
}

/* Wakes a few of the zones that the worker owns, for what no message tells of: timers, an
 * operator's changes, an outbox that a dead worker left. */
static void scan_zones(struct engine *engine)
{
    struct zone_table *zones = &engine->zones;
    int64_t now_ms = engine_now_ms(engine);
    bool clock_went_back = engine->scan_due_ms > now_ms + SCAN_PERIOD_MS;
    if (now_ms < engine->scan_due_ms && !clock_went_back) {
        return;
    }
    if (zones->scanned == NULL) {
        engine->scan_began_ms = now_ms;
        begin_scan(engine);
    }
    for (int woken = 0; zones->scanned != NULL && woken < ZONES_PER_TICK;) {
        struct zone_entry *entry = zones->scanned;
        zones->scanned = entry->hh.next;
        if (engine_owns(engine, entry->name)) {
            entry->wants_look = true;
            zone_table_wake(zones, entry);
            woken++;
        }
    }
    engine->scan_due_ms = now_ms + TICK_MS;
    if (zones->scanned == NULL && engine->scan_began_ms + SCAN_PERIOD_MS > engine->scan_due_ms) {
        engine->scan_due_ms = engine->scan_began_ms + SCAN_PERIOD_MS;
    }
}

/* Whether Kafka has all that was sent. Only then do inputs finish, and only then may a zone have
 * another round, since that takes what was sent for published. */
static bool flush(struct engine *engine)
{
    const struct kafka_port *kafka = &engine->ports.kafka;
    struct error error;
    engine->owes_flush |= engine->journal.owes_flush;
    if (engine->owes_flush && !kafka->flush(kafka->context, &error)) {
        return false;
    }
    engine->owes_flush = engine->journal.owes_flush = false;
    engine->flushes++;
    for (const struct delivery *each = engine->zones.done; each != NULL; each = each->next) {
        engine->delivery_count--;
        engine->delivery_bytes -= each->message->value.len;
        engine->ports.finish(engine->ports.context, each->message);
    }
    free_deliveries(engine->zones.done);
    engine->zones.done = NULL;
    return true;
}

static int rest_ms(const struct engine *engine)
{
    int64_t now_ms = engine_now_ms(engine);
    int64_t wake_ms = engine->zones.awaiting != NULL || engine->aside != NULL
                          ? now_ms + AWAITING_REST_MS
                          : engine->scan_due_ms;
    for (const struct zone_entry *entry = engine->zones.busy; entry != NULL && wake_ms > now_ms;
         entry = entry->busy_next) {
        int64_t own_ms = round_wake_ms(engine, entry);
        wake_ms = own_ms < wake_ms ? own_ms : wake_ms;
    }
    if (wake_ms <= now_ms) {
        return 0;
    }
    return wake_ms - now_ms < LONGEST_REST_MS ? (int)(wake_ms - now_ms) : LONGEST_REST_MS;
}

/* A service that commits nothing reads the journal only at its start, for the names of the zones
 * that Redis may have lost, and when it meets an unknown zone. */
static bool glance_at_journal(struct engine *engine)
{
    struct journal *journal = &engine->journal;
    struct error error;
    if (!engine->has_read_journal && journal_catch_up(journal, &error)) {
        engine->has_read_journal = true;
        for (const struct chain *chain = journal->chains; chain != NULL; chain = chain->hh.next) {
            names_add(&engine->zone_names, chain->zone);
        }
    }
    if (journal->is_current && engine_now_ms(engine) >= engine->scan_due_ms &&
        journal->kafka.journal_rest != NULL) {
        journal->kafka.journal_rest(journal->kafka.context);
    }
    return engine->has_read_journal;
}

/* Before Redis is read, so that a zone there that is behind the journal has truly lost writes. */
static bool follow_journal(struct engine *engine)
{
    struct error error;
    int64_t end = 0;
    const struct kafka_port *kafka = &engine->ports.kafka;
    engine->knows_published =
        engine->knows_published ||
        (kafka->journal_end(kafka->context, &end, &error) && journaling_find_published(engine));
    if (!engine->knows_published) {
        return false;
    }
    journal_follow(&engine->journal, 0);
    engine->has_read_journal =
        engine->journal.is_current || journal_catch_up(&engine->journal, &error);
    return engine->has_read_journal;
}

static void run_rounds(struct engine *engine)
{
    engine->turn++;
    engine->has_committed = false;
    int64_t began_ms = engine_now_ms(engine);
    if (engine_room(engine) == 0) { /* nothing more can join the inputs that wait */
        zone_table_hasten(&engine->zones);
    }
    snapshots_resume(engine);
    for (bool goes_on = true; goes_on;) {
        round_resume(engine);
        goes_on = round_run(engine) && engine_now_ms(engine) - began_ms < TURN_MS;
        journaling_conclude(engine);
        zone_table_trim(&engine->zones, engine->settings.cache_cells);
    }
    metrics_set(engine->metrics, METRIC_CACHED_ZONES, engine->zones.cached_count);
}

/* The links of all the turn's rounds share one request, and come back together. Another worker's
 * may take much longer, so those get only a moment. */
static bool await_links(struct engine *engine)
{
    struct journal *journal = &engine->journal;
    if (journal->owes_flush && !flush(engine)) {
        return false;
    }
    int64_t began_ms = engine_now_ms(engine);
    while (journaling_conclude(engine)) {
        int most_ms = journal->is_read_back ? AWAITING_REST_MS : READ_BACK_MS;
        if (engine_now_ms(engine) - began_ms >= most_ms || !journal_follow(journal, most_ms)) {
            break;
        }
    }
    return true;
}

int engine_turn(struct engine *engine)
{
    if (!flush(engine)) {
        return 0;
    }
    bool has_journal =
        engine->service->step == NULL ? glance_at_journal(engine) : follow_journal(engine);
    scan_zones(engine);
    if (!has_journal) {
        return LONGEST_REST_MS;
    }
    run_rounds(engine);
    if (!await_links(engine)) {
        return 0;
    }
    journaling_repair(engine);
    return flush(engine) ? rest_ms(engine) : 0;
}

void engine_reassign(struct engine *engine)
{
    engine->zones.scanned = NULL;
    engine->scan_began_ms = engine->scan_due_ms = 0;
}

void engine_set_backlog(struct engine *engine, bool has_backlog)
{
    engine->has_backlog = has_backlog;
}

void engine_wind_down(struct engine *engine)
{
    if (!await_links(engine) || !flush(engine)) {
        return;
    }
    struct arena arena = {0};
    struct redis_call **calls = NULL;
    size_t count = 0;
    for (struct zone_entry *entry = engine->zones.entries; entry != NULL; entry = entry->hh.next) {
        if (entry->published.version != 0) {
            calls = arena_extend(&arena, calls, count, sizeof *calls);
            calls[count++] = store_acknowledge(&arena, &engine->settings.store, entry->name,
                                               engine->service->actor, entry->published);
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
    if (!engine->redis_answers) {
        return "Redis does not answer";
    }
    return engine->has_read_journal ? NULL : "the journal is not read yet";
}

bool engine_is_stuck(const struct engine *engine)
{
    return round_is_stuck(engine);
}

bool engine_has_failed(const struct engine *engine)
{
    return engine->has_failed;
}
