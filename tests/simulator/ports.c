/* An engine's ports, as common/runtime/worker.c makes them from real clients. */
#include <string.h>

#include "tests/simulator/calls.h"
#include "tests/simulator/promises.h"
#include "tests/simulator/worker.h"

bool ports_survives(struct worker *worker)
{
    struct world *world = worker->world;
    if (worker->process.is_killed) {
        return false;
    }
    if (world_strikes(world, FAULT_CRASH, 600 / world->harshness)) {
        TRACE(world, "%s dies", worker->name);
        worker->process.is_killed = true;
    } else if (world_strikes(world, FAULT_PAUSE, 600 / world->harshness)) {
        TRACE(world, "%s is paused", worker->name);
        worker->away_until_ms = world->now_ms + 1 + world_below(world, 800);
        worker->is_paused = true;
        fiber_yield(worker->fiber);
    } else if (world->is_storm && world_one_in(world, 6)) {
        fiber_yield(worker->fiber);
    }
    return !worker->process.is_killed;
}

static void run_calls(void *context, struct arena *arena, struct redis_call *const *calls,
                      size_t count)
{
    struct worker *worker = context;
    struct world *world = worker->world;
    bool is_backwards = world_one_in(world, 2);
    for (size_t i = 0; i < count; i++) {
        struct redis_call *call = calls[is_backwards ? count - 1 - i : i];
        call->result = REDIS_CALL_RETRY;
        call->fault = "the connection is closed";
        if (ports_survives(worker)) {
            calls_run(world, worker->name, arena, call);
        }
    }
    ports_survives(worker);
}

static int64_t now_ms(void *context)
{
    struct worker *worker = context;
    if (world_strikes(worker->world, FAULT_SLOW_STEP, 300)) {
        worker->world->now_ms += 50;
    }
    return worker->world->now_ms + worker->process.skew_ms;
}

static void land(struct worker *worker, struct unsent *unsent)
{
    struct world *world = worker->world;
    struct entry *entry = kafka_append(&world->kafka, unsent->message, ANY_PARTITION);
    promises_check_message(world, worker->name, &entry->message);
    if (!world_strikes(world, FAULT_SENT_TWICE, 60)) {
        DL_DELETE(worker->process.unsent, unsent);
    }
}

void ports_send_some(struct worker *worker)
{
    struct world *world = worker->world;
    bool is_stuck[TOPIC_COUNT][MOST_PARTITIONS] = {0};
    struct unsent *next = NULL;
    for (struct unsent *each = worker->process.unsent; each != NULL; each = next) {
        next = each->next;
        const Reslot__Envelope *message = each->message;
        int32_t partition = kafka_partition_for(&world->kafka, message);
        bool *stuck = &is_stuck[message->topic][partition];
        if (*stuck ? world_strikes(world, FAULT_SENT_OUT_OF_ORDER, 4) : world_one_in(world, 2)) {
            land(worker, each);
        } else {
            *stuck = true;
        }
    }
}

static void send_message(void *context, const Reslot__Envelope *message)
{
    struct worker *worker = context;
    struct world *world = worker->world;
    if (!ports_survives(worker)) {
        return;
    }
    struct unsent *unsent = arena_alloc(&world->arena, 1, sizeof *unsent);
    unsent->message = kafka_copy(&world->kafka, message);
    unsent->message->timestamp_ms = world->now_ms + worker->process.skew_ms;
    DL_APPEND(worker->process.unsent, unsent);
    if (world_one_in(world, 3)) {
        ports_send_some(worker);
    }
}

static bool flush(void *context, struct error *error)
{
    error_set(error, "Kafka does not answer");
    struct worker *worker = context;
    if (!ports_survives(worker)) {
        return false;
    }
    if (world_strikes(worker->world, FAULT_UNACKNOWLEDGED, 10)) {
        ports_send_some(worker);
        return false;
    }
    while (worker->process.unsent != NULL) {
        land(worker, worker->process.unsent);
    }
    return true;
}

static void finish(void *context, const Reslot__Envelope *message)
{
    struct worker *worker = context;
    if (ports_survives(worker)) {
        member_finish(&worker->world->kafka, &worker->process.member, message);
    }
}

static bool owns(void *context, const char *zone)
{
    const struct worker *worker = context;
    const struct member *member = &worker->process.member;
    int32_t partition = kafka_partition_of(&worker->world->kafka, zone, strlen(zone));
    return member->owns[member->group->service->topics[0]][partition];
}

static bool journal_end(void *context, int64_t *offset, struct error *error)
{
    struct worker *worker = context;
    bool survives = ports_survives(worker);
    *offset = (int64_t)kafka_journal(&worker->world->kafka)->count;
    return (survives && ports_survives(worker)) || error_set(error, "Kafka does not answer");
}

/* A reader that does not wait may get less than there is, or nothing. */
static void journal_read(void *context, int64_t offset, int wait_ms, kafka_visit *visit,
                         void *visitor)
{
    struct worker *worker = context;
    struct world *world = worker->world;
    if (wait_ms == 0 ? !worker->process.is_killed : ports_survives(worker)) {
        size_t most = world_strikes(world, FAULT_JOURNAL_LAGS, 3)
                          ? (size_t)world_below(world, 4) + (wait_ms > 0)
                          : SIZE_MAX;
        kafka_read_journal(&world->kafka, offset, most, visit, visitor);
    }
}

static bool read_topics(void *context, const Reslot__Topic *topics, size_t count,
                        kafka_visit *visit, void *visitor, struct error *error)
{
    struct worker *worker = context;
    kafka_read_topics(&worker->world->kafka, topics, count, visit, visitor);
    return ports_survives(worker) || error_set(error, "Kafka does not answer");
}

static void begin_job(void *context, struct job *job)
{
    (void)job;
    ((struct worker *)context)->process.jobs++;
}

/* A job runs late and all at once, so that the engine does much else while it has the zone. */
static bool end_job(void *context, struct job *job, int wait_ms)
{
    struct worker *worker = context;
    if (wait_ms != JOB_UNTIL_DONE && world_strikes(worker->world, FAULT_LONG_JOB, 2)) {
        return false;
    }
    job->run(job->argument);
    worker->process.jobs--;
    return true;
}

struct engine_ports ports_of(struct worker *worker)
{
    return (struct engine_ports){
        .redis = {run_calls, worker},
        .kafka = {worker, 1, send_message, flush, journal_end, journal_read, NULL, read_topics},
        .jobs = {worker, begin_job, end_job},
        .context = worker,
        .now_ms = now_ms,
        .finish = finish,
        .owns = owns};
}
