#include "tests/simulator/workers.h"

#include "services/executor/executor.h"
#include "services/ingest/ingest.h"
#include "services/planner/planner.h"
#include "tests/simulator/worker.h"

enum {
    TEAM_COUNT = 3,
    MOST_IN_TEAM = 3,
    SESSION_TIMEOUT_MS = 150,
};

/* The workers of one service. */
struct team {
    struct service service;
    struct group group;
    int64_t rebalance_ms; /* INT64_MAX if none is due */
};

struct crew {
    struct ingest ingest;
    struct planner_settings planner;
    struct zone_timeouts executor;
    struct team teams[TEAM_COUNT];
    struct worker workers[TEAM_COUNT * MOST_IN_TEAM];
    int32_t count;
};

static int64_t earlier(int64_t one_ms, int64_t other_ms)
{
    return one_ms < other_ms ? one_ms : other_ms;
}

static void ask_for_rebalance(struct worker *worker, int64_t after_ms)
{
    struct team *team = worker->team;
    team->rebalance_ms = earlier(team->rebalance_ms, worker->world->now_ms + after_ms);
}

static void poll_messages(struct worker *worker)
{
    struct world *world = worker->world;
    struct process *process = &worker->process;
    if (member_rejoin(&world->kafka, &process->member)) {
        engine_reassign(process->engine);
    }
    for (int32_t left = 1 + world_below(world, 8); left > 0; left--) {
        struct partition *partition =
            member_readable(&world->kafka, &process->member, world->now_ms, world_below(world, 6));
        if (partition == NULL || engine_room(process->engine) == 0) {
            break;
        }
        bool again = false;
        const Reslot__Envelope *message =
            member_fetch(&world->kafka, &process->member, partition, &again);
        TRACE(world, "%s reads %s %d:%d%s", worker->name, topic_suffix(message->topic),
              message->partition, (int)message->offset, again ? " again" : "");
        if (again) {
            world_count(world, SEEN_REDELIVERY);
        }
        engine_take(process->engine, message);
    }
}

static void take_turn(void *context)
{
    struct worker *worker = context;
    struct world *world = worker->world;
    struct process *process = &worker->process;
    bool stops = process->is_stopping;
    if (stops) {
        engine_wind_down(process->engine);
    } else {
        poll_messages(worker);
        int rest_ms = engine_turn(process->engine);
        worker->wake_ms = world->now_ms + rest_ms;
    }
    if (!process->is_killed && (stops || !world->is_storm || world_one_in(world, 12))) {
        member_commit(&world->kafka, &process->member);
    }
    process->is_killed |= stops;
}

static void start(struct worker *worker)
{
    struct world *world = worker->world;
    struct engine_settings settings = {
        .store = world->store,
        .journal = world_journal_settings(world),
        .wire = world_one_in(world, 16) ? WIRE_JSON : WIRE_PROTOBUF,
        .cache_cells = world_strikes(world, FAULT_TINY_CACHE, 2) ? 0 : INT32_MAX,
        .heavy_cells = world_one_in(world, 3) ? 1 : INT32_MAX};
    worker->process.skew_ms =
        world_strikes(world, FAULT_CLOCK_SKEW, 2) ? world_below(world, 400) - 200 : 0;
    worker->process.engine =
        engine_create(&worker->team->service, settings, ports_of(worker), worker->metrics);
    worker->wake_ms = 0;
    ask_for_rebalance(worker, 0);
}

/* Its successor has no partitions until the group rebalances. */
static void bury(struct worker *worker)
{
    engine_destroy(worker->process.engine);
    worker->process = (struct process){.member = {.group = &worker->team->group}};
    worker->is_paused = false;
    worker->away_until_ms = worker->world->now_ms + 1 + world_below(worker->world, 300);
    ask_for_rebalance(worker, SESSION_TIMEOUT_MS);
}

static void choose_settings(struct world *world, struct crew *crew)
{
    crew->planner.options =
        (struct reslot_options){.method = world_one_in(world, 2) ? RESLOT_EXACT : RESLOT_ASSIGNMENT,
                                .effort_limit = 20000,
                                .packed = world_one_in(world, 8)};
    crew->planner.batch_window_ms = world_one_in(world, 2) ? 0 : world_below(world, 100);
    crew->executor = (struct zone_timeouts){
        .overdue_ms = world_one_in(world, 4) ? 600 : MEMORY_MS,
        .claim_ms = 150,
        .hold_ms = world->hold_ms,
        .keep_cancelled_ms = MEMORY_MS,
    };
    crew->teams[0].service = ingest_service(&crew->ingest);
    crew->teams[1].service = planner_service(&crew->planner);
    crew->teams[2].service = executor_service(&crew->executor);
}

void workers_create(struct world *world)
{
    struct crew *crew = world->crew = arena_alloc(&world->arena, 1, sizeof *crew);
    choose_settings(world, crew);
    for (struct team *team = crew->teams; team < crew->teams + TEAM_COUNT; team++) {
        team->group.service = &team->service;
        for (int32_t number = 1 + world_below(world, MOST_IN_TEAM); number > 0; number--) {
            struct worker *worker = &crew->workers[crew->count++];
            *worker = (struct worker){
                .world = world,
                .name = arena_format(&world->arena, "%s-%d", team->service.name, number),
                .team = team,
                .fiber = fiber_create(take_turn, worker),
                .metrics = metrics_create(team->service.name),
                .process = {.member = {.group = &team->group}}};
            start(worker);
        }
    }
}

void workers_destroy(struct world *world)
{
    for (int32_t i = 0; i < world->crew->count; i++) {
        struct worker *worker = &world->crew->workers[i];
        worker->process.is_killed = true;
        if (fiber_is_halfway(worker->fiber)) {
            fiber_run(worker->fiber);
        }
        if (worker->process.engine != NULL) {
            engine_destroy(worker->process.engine);
        }
        fiber_destroy(worker->fiber);
        metrics_destroy(worker->metrics);
    }
}

static void rebalance(struct world *world, struct team *team)
{
    struct member *members[MOST_IN_TEAM];
    int32_t count = 0;
    for (int32_t i = 0; i < world->crew->count; i++) {
        struct worker *worker = &world->crew->workers[i];
        if (worker->team == team && worker->process.engine != NULL && !worker->is_paused) {
            members[count++] = &worker->process.member;
        }
    }
    TRACE(world, "the group %s rebalances", team->service.name);
    kafka_rebalance(&world->kafka, &team->group, members, count, &world->random);
    team->rebalance_ms = INT64_MAX;
}

static int64_t ready_ms(struct world *world, struct worker *worker)
{
    const struct member *member = &worker->process.member;
    if (worker->process.engine == NULL || fiber_is_halfway(worker->fiber)) {
        return worker->away_until_ms;
    }
    bool has_news = worker->wake_ms <= world->now_ms || member->epoch != member->group->epoch ||
                    member_readable(&world->kafka, member, world->now_ms, 0) != NULL;
    return has_news ? world->now_ms : worker->wake_ms;
}

static void go_on(struct worker *worker)
{
    struct world *world = worker->world;
    if (worker->process.engine == NULL) {
        TRACE(world, "%s starts", worker->name);
        start(worker);
    }
    if (worker->is_paused && worker->process.member.epoch != worker->team->group.epoch) {
        TRACE(world, "%s wakes, expelled from its group", worker->name);
        world_count(world, SEEN_EXPELLED_WAKES);
        ask_for_rebalance(worker, world_below(world, 50));
    }
    worker->is_paused = false;
    fiber_run(worker->fiber);
    if (worker->is_paused && worker->away_until_ms > world->now_ms + SESSION_TIMEOUT_MS) {
        ask_for_rebalance(worker, SESSION_TIMEOUT_MS);
    }
    if (worker->process.is_killed) {
        ports_send_some(worker);
        bury(worker);
    }
}

bool workers_step(struct world *world, int64_t *next_ms)
{
    struct crew *crew = world->crew;
    for (struct team *team = crew->teams; team < crew->teams + TEAM_COUNT; team++) {
        if (team->rebalance_ms <= world->now_ms) {
            rebalance(world, team);
        }
        *next_ms = earlier(*next_ms, team->rebalance_ms);
    }
    int32_t first = world_below(world, crew->count);
    for (int32_t i = 0; i < crew->count; i++) {
        struct worker *worker = &crew->workers[(first + i) % crew->count];
        int64_t when_ms = ready_ms(world, worker);
        if (when_ms <= world->now_ms) {
            go_on(worker);
            return true;
        }
        *next_ms = earlier(*next_ms, when_ms);
    }
    return false;
}

void workers_trouble(struct world *world)
{
    struct worker *worker = &world->crew->workers[world_below(world, world->crew->count)];
    if (world_strikes(world, FAULT_REBALANCE, 40 / world->harshness)) {
        ask_for_rebalance(worker, 0);
    }
    if (world_strikes(world, FAULT_RESTART, 80 / world->harshness)) {
        worker->process.is_stopping = true;
    }
    if (world_strikes(world, FAULT_STALL, 40 / world->harshness)) {
        const struct service *service = &worker->team->service;
        Reslot__Topic topic = service->topics[world_below(world, (int32_t)service->topic_count)];
        world->kafka.partitions[topic][world_below(world, world->kafka.partition_count)]
            .stalled_until_ms = world->now_ms + world_below(world, 600);
    }
}

bool workers_have_sent_all(const struct world *world)
{
    bool all = true;
    for (int32_t i = 0; i < world->crew->count; i++) {
        all &= world->crew->workers[i].process.unsent == NULL;
    }
    return all;
}

bool workers_are_idle(const struct world *world)
{
    bool all = true;
    for (int32_t i = 0; i < world->crew->count; i++) {
        const struct worker *worker = &world->crew->workers[i];
        all &= !fiber_is_halfway(worker->fiber) && worker->process.jobs == 0 &&
               worker->process.member.unfinished == NULL;
    }
    return all;
}
