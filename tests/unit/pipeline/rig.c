#include "tests/unit/pipeline/rig.h"

#include "common/observe/log.h"
#include "common/wire/open_moves.h"
#include "common/zone/messages.h"
#include "common/zone/operations.h"
#include "services/executor/executor.h"
#include "services/ingest/ingest.h"
#include "tests/unit/shelf/sketch.h"

enum {
    MOST_TURNS = 1000,
};

static struct rig {
    struct arena arena;
    const char *zone;
    int64_t now_ms;
    bool holds_jobs;
    struct server *redis;
    struct live live;
    struct journal journal; /* the operator's */
    struct envelopes topics[TOPIC_COUNT];
    size_t read[TOPIC_COUNT];
    struct open_moves *open;

    struct ingest ingest;
    struct planner_settings planner;
    struct service services[RIG_SERVICE_COUNT];
    struct engine *engines[RIG_SERVICE_COUNT];
    struct metrics *metrics[RIG_SERVICE_COUNT];
} rig;

static int64_t now_ms(void *context)
{
    (void)context;
    return rig.now_ms;
}

static void append(void *context, const Reslot__Envelope *message)
{
    (void)context;
    Reslot__Envelope *copy = wire_unpack(&rig.arena, &reslot__envelope__descriptor,
                                         wire_encode(&rig.arena, &message->base, WIRE_PROTOBUF));
    copy->offset = (int64_t)rig.topics[copy->topic].count;
    rig.now_ms += copy->topic != RESLOT__TOPIC__TOPIC_JOURNAL;
    copy->timestamp_ms = rig.now_ms;
    envelopes_append(&rig.arena, &rig.topics[copy->topic], copy);
    open_moves_take(rig.open, copy);
}

static bool flush(void *context, struct error *error)
{
    (void)context, (void)error;
    return true;
}

static bool journal_end(void *context, int64_t *offset, struct error *error)
{
    *offset = (int64_t)rig_journal()->count;
    return flush(context, error);
}

static void journal_read(void *context, int64_t offset, int wait_ms, kafka_visit *visit,
                         void *visitor)
{
    (void)context, (void)wait_ms;
    for (size_t i = (size_t)offset; i < rig_journal()->count; i++) {
        visit(visitor, rig_journal()->items[i]);
    }
}

static bool read_topics(void *context, const Reslot__Topic *topics, size_t count,
                        kafka_visit *visit, void *visitor, struct error *error)
{
    for (const Reslot__Topic *topic = topics; topic < topics + count; topic++) {
        for (size_t i = 0; i < rig.topics[*topic].count; i++) {
            visit(visitor, rig.topics[*topic].items[i]);
        }
    }
    return flush(context, error);
}

static const struct kafka_port kafka = {NULL,         1,    append,     flush, journal_end,
                                        journal_read, NULL, read_topics};

static void finish(void *context, const Reslot__Envelope *message)
{
    (void)context, (void)message;
}

static bool owns(void *context, const char *zone)
{
    (void)context, (void)zone;
    return true;
}

static void begin_job(void *context, struct job *job)
{
    (void)context, (void)job;
}

static bool end_job(void *context, struct job *job, int wait_ms)
{
    (void)context;
    if (rig.holds_jobs && wait_ms != JOB_UNTIL_DONE) {
        return false;
    }
    job->run(job->argument);
    return true;
}

static bool take_messages(enum rig_service which)
{
    const struct service *service = &rig.services[which];
    bool any = false;
    for (size_t i = 0; i < service->topic_count; i++) {
        Reslot__Topic topic = service->topics[i];
        for (; rig.read[topic] < rig.topics[topic].count; any = true) {
            engine_take(rig.engines[which], rig.topics[topic].items[rig.read[topic]++]);
        }
    }
    return any;
}

static void run(void)
{
    for (int turns = 0, idle = 0; idle < 2 * RIG_SERVICE_COUNT; turns++) {
        assert_true(turns < MOST_TURNS);
        enum rig_service which = (enum rig_service)(turns % RIG_SERVICE_COUNT);
        bool had_messages = take_messages(which);
        bool has_more = engine_turn(rig.engines[which]) == 0;
        idle = had_messages || has_more ? 0 : idle + 1;
    }
}

static struct store store(void)
{
    return (struct store){"test", RIG_REMEMBER_MS};
}

static void start_engines(void)
{
    struct engine_ports ports = {.redis = server_port(rig.redis),
                                 .now_ms = now_ms,
                                 .kafka = kafka,
                                 .jobs = {NULL, begin_job, end_job},
                                 .finish = finish,
                                 .owns = owns};
    struct engine_settings settings = {
        .store = store(), .cache_cells = INT32_MAX, .heavy_cells = RIG_HEAVY_CELLS};
    for (int i = 0; i < RIG_SERVICE_COUNT; i++) {
        rig.engines[i] = engine_create(&rig.services[i], settings, ports, rig.metrics[i]);
    }
}

void rig_start(const char *zone, const char *sketch)
{
    static const struct zone_timeouts executor = {RIG_OVERDUE_MS, RIG_CLAIM_MS, RIG_HOLD_MS,
                                                  RIG_KEEP_CANCELLED_MS};
    log_configure("test", LOG_FORMAT_TEXT, LOG_LEVEL_OFF);
    rig = (struct rig){.zone = zone,
                       .now_ms = INT64_C(1800000000000),
                       .redis = server_create(),
                       .open = open_moves_create(zone),
                       .services = {ingest_service(&rig.ingest), planner_service(&rig.planner),
                                    executor_service(&executor)}};
    rig.journal = journal_open(kafka, (struct journal_settings){0});
    rig.live = rig_live();
    for (int i = 0; i < RIG_SERVICE_COUNT; i++) {
        rig.metrics[i] = metrics_create(rig.services[i].name);
    }
    start_engines();
    rig_load(sketch);
}

int rig_stop(void **state)
{
    (void)state;
    for (int i = 0; i < RIG_SERVICE_COUNT; i++) {
        engine_destroy(rig.engines[i]);
        metrics_destroy(rig.metrics[i]);
    }
    live_free(&rig.live);
    journal_close(&rig.journal);
    open_moves_destroy(rig.open);
    server_destroy(rig.redis);
    arena_free(&rig.arena);
    return 0;
}

void rig_restart(void)
{
    for (int i = 0; i < RIG_SERVICE_COUNT; i++) {
        engine_destroy(rig.engines[i]);
    }
    memset(rig.read, 0, sizeof rig.read);
    start_engines();
    run();
}

void rig_wait(int64_t span_ms)
{
    rig.now_ms += span_ms;
    for (int i = 0; i < RIG_SERVICE_COUNT; i++) {
        engine_reassign(rig.engines[i]); /* so that it looks at every zone now */
    }
    run();
}

void rig_set_backlog(bool has_backlog)
{
    engine_set_backlog(rig.engines[RIG_EXECUTOR], has_backlog);
}

void rig_hold_jobs(bool holds)
{
    rig.holds_jobs = holds;
    run();
}

void rig_turn_to(const char *zone)
{
    rig.zone = rig.live.name = zone;
}

const struct engine *rig_engine(enum rig_service service)
{
    return rig.engines[service];
}

struct server *rig_redis(void)
{
    return rig.redis;
}

struct envelopes *rig_journal(void)
{
    return &rig.topics[RESLOT__TOPIC__TOPIC_JOURNAL];
}

struct planner_settings *rig_planner_settings(void)
{
    return &rig.planner;
}

int64_t rig_metric(enum rig_service service, enum metric metric)
{
    return metrics_get(rig.metrics[service], metric);
}

void rig_send(Reslot__Topic topic, const char *format, ...)
{
    char members[1024];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(members, sizeof members, format, arguments);
    va_end(arguments);
    char *text = arena_format(&rig.arena, "{'zone': '%s',\n%s}", rig.zone, members);
    for (char *quote = strchr(text, '\''); quote != NULL; quote = strchr(quote, '\'')) {
        *quote = '"';
    }
    append(NULL, envelope_of_bytes(&rig.arena, topic, (ProtobufCBinaryData){0},
                                   (ProtobufCBinaryData){strlen(text), (uint8_t *)text}));
    run();
}

void rig_receipt(const char *id, const char *brands)
{
    const char *lines = "";
    for (const char *brand = brands; *brand != '\0'; brand++) {
        lines = arena_format(&rig.arena, "%s,{'brand': '%c', 'boxes': 1}", lines, *brand);
    }
    rig_send(RESLOT__TOPIC__TOPIC_RECEIPTS, "'receipt_id': '%s', 'lines': [%s]", id, lines + 1);
}

void rig_receipt_of_box(const char *id, const char *box_id)
{
    rig_send(RESLOT__TOPIC__TOPIC_RECEIPTS,
             "'receipt_id': '%s', 'lines': [{'brand': 'A', 'box_ids': ['%s']}]", id, box_id);
}

void rig_cancel(const char *id)
{
    rig_send(RESLOT__TOPIC__TOPIC_RECEIPTS, "'receipt_id': '%s', 'cancelled': true", id);
}

void rig_pick_box(const char *id, const char *box_id)
{
    rig_send(RESLOT__TOPIC__TOPIC_PICKS, "'pick_id': '%s', 'box_id': '%s'", id, box_id);
}

void rig_pick(const char *id, int cell)
{
    rig_send(RESLOT__TOPIC__TOPIC_PICKS, "'pick_id': '%s', 'cell': '%d'", id, cell);
}

void rig_confirm(const Reslot__Move *move, const char *result)
{
    rig_send(RESLOT__TOPIC__TOPIC_CONFIRMATIONS, "'move_id': '%s', 'result': '%s'", move->move_id,
             result);
}

void rig_done_in(const Reslot__Move *move, int actual_cell)
{
    rig_send(RESLOT__TOPIC__TOPIC_CONFIRMATIONS,
             "'move_id': '%s', 'result': 'DONE', 'actual_cell': '%d'", move->move_id, actual_cell);
}

int rig_finish(void)
{
    int count = 0;
    for (; rig_open_count() > 0; count++) {
        assert_true(count < MOST_TURNS);
        rig_confirm(rig_open(0), "DONE");
    }
    return count;
}

struct live rig_live(void)
{
    return (struct live){.store = store(),
                         .redis = server_port(rig.redis),
                         .name = rig.zone,
                         .journal = &rig.journal};
}

static bool permit(void *context, struct change *change, struct error *error)
{
    (void)context, (void)change, (void)error;
    return true;
}

void rig_load(const char *sketch)
{
    struct shelf shelf = shelf_from_sketch(sketch);
    struct error error;
    assert_true(live_load(&rig.live, rig.now_ms, &shelf, permit, NULL, &error));
    rig_wait(0);
}

void rig_edit(live_edit *edit, void *context)
{
    struct error error;
    assert_true(live_change(&rig.live, rig.now_ms, edit, context, &error));
    rig_wait(0);
}

static bool count(void *counted, struct change *change, struct error *error)
{
    (void)error;
    zone_count(change, counted);
    return true;
}

void rig_count(struct shelf counted)
{
    rig_edit(count, &counted);
    shelf_free(&counted);
}

const struct zone *rig_zone(void)
{
    struct error error;
    if (!live_read(&rig.live, &error)) {
        fail_msg("%s", error.message);
    }
    return rig.live.zone;
}

const char *rig_shelf(void)
{
    const struct shelf *shelf = &rig_zone()->shelf;
    char *sketch = arena_alloc(&rig.arena, (size_t)shelf_cell_count(shelf) + 1, 1);
    for (int32_t i = 0; i < shelf_cell_count(shelf); i++) {
        const struct cell *cell = &shelf->cells[i];
        sketch[i] = *(cell->blocked                ? "#"
                      : cell->brand == RESLOT_FREE ? "."
                                                   : shelf_brand_name(shelf, cell->brand));
    }
    return sketch;
}

const Reslot__Move *rig_open(size_t index)
{
    const Reslot__Move *move = open_moves_next(rig.open, NULL);
    for (; move != NULL && index > 0; index--) {
        move = open_moves_next(rig.open, move);
    }
    return move == NULL ? NULL
                        : wire_unpack(&rig.arena, &reslot__move__descriptor,
                                      wire_encode(&rig.arena, &move->base, WIRE_PROTOBUF));
}

size_t rig_open_count(void)
{
    return open_moves_count(rig.open);
}

const Reslot__Outcome *rig_outcome(const char *receipt_id)
{
    static const Reslot__Outcome none = RESLOT__OUTCOME__INIT;
    const struct envelopes *all = &rig.topics[RESLOT__TOPIC__TOPIC_OUTCOMES];
    const Reslot__Outcome *latest = &none;
    for (size_t i = 0; i < all->count; i++) {
        const Reslot__Outcome *outcome =
            wire_unpack(&rig.arena, &reslot__outcome__descriptor, all->items[i]->value);
        if (strcmp(outcome->receipt_id, receipt_id) == 0 && outcome->revision >= latest->revision) {
            latest = outcome;
        }
    }
    assert_ptr_not_equal(latest, &none);
    return latest;
}

const char *rig_status(const char *receipt_id)
{
    return message_status_name(rig_outcome(receipt_id)->status);
}

size_t rig_message_count(Reslot__Topic topic)
{
    return rig.topics[topic].count;
}

Reslot__Envelope *rig_message(Reslot__Topic topic, size_t index)
{
    return rig.topics[topic].items[index];
}

size_t rig_dead_letters(void)
{
    return rig_message_count(RESLOT__TOPIC__TOPIC_DEAD_LETTERS);
}

static const Reslot__Envelope *last_letter(void)
{
    assert_true(rig_dead_letters() > 0);
    return rig.topics[RESLOT__TOPIC__TOPIC_DEAD_LETTERS].items[rig_dead_letters() - 1];
}

const char *rig_cause(void)
{
    return envelope_header(&rig.arena, last_letter(), HEADER_CAUSE);
}

void rig_replay(void)
{
    const Reslot__Envelope *letter = last_letter();
    const char *suffix = strchr(envelope_header(&rig.arena, letter, HEADER_ORIGIN_TOPIC), '.') + 1;
    Reslot__Topic topic = RESLOT__TOPIC__TOPIC_RECEIPTS;
    while (strcmp(topic_suffix(topic), suffix) != 0) {
        topic++;
    }
    append(NULL, envelope_of_bytes(&rig.arena, topic, letter->key, letter->value));
    run();
}
