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
    bool is_cut_off = false;
    for (size_t i = 0; i < count; i++) {
        struct redis_call *call = calls[is_backwards ? count - 1 - i : i];
        call->result = REDIS_CALL_RETRY;
        call->fault = "the connection is closed";
        if (!is_cut_off && ports_survives(worker)) {
            uint64_t before = worker->process.connection;
            calls_run(world, worker->name, &worker->process.connection, arena, call);
            is_cut_off = before != 0 && before != worker->process.connection;
        }
    }
    ports_survives(worker);
}

static int64_t now_ms(void *context)
{
    struct worker *worker = context;
    if (world_strikes(worker->world, FAULT_SLOW_STEP, 300)) {
        worker->world->now_ms += 15;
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
        int32_t partition = kafka_partition_of(&world->kafka, message->key.data, message->key.len);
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

static bool flush(void *context)
{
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

static bool checkpoints_are_current(void *context)
{
    struct worker *worker = context;
    struct process *process = &worker->process;
    const struct kafka *kafka = &worker->world->kafka;
    if (process->checked_connection == process->connection ||
        worker->world->setup->hides_checkpoints) {
        return true;
    }
    for (int32_t i = 0; i < kafka->partition_count; i++) {
        const struct partition *log = &kafka->partitions[RESLOT__TOPIC__TOPIC_CHECKPOINTS][i];
        while (process->checkpoints_read[i] < log->count) {
            engine_take_checkpoint(process->engine,
                                   &log->entries[process->checkpoints_read[i]++]->message);
        }
    }
    process->checked_connection = process->connection;
    return false;
}

struct engine_ports ports_of(struct worker *worker)
{
    return (struct engine_ports){.redis = {run_calls, worker},
                                 .context = worker,
                                 .now_ms = now_ms,
                                 .send = send_message,
                                 .flush = flush,
                                 .finish = finish,
                                 .owns = owns,
                                 .checkpoints_are_current = checkpoints_are_current};
}
