/* One process, between workers.c and ports.c. */
#ifndef TESTS_SIMULATOR_WORKER_H
#define TESTS_SIMULATOR_WORKER_H

#include "common/runtime/engine.h"
#include "tests/simulator/fiber.h"
#include "tests/simulator/world.h"

struct unsent {
    Reslot__Envelope *message;
    struct unsent *prev, *next;
};

/* What dies with a process. */
struct process {
    struct engine *engine;
    struct member member;
    struct unsent *unsent;
    int64_t skew_ms;
    int32_t jobs;   /* that have begun and not run */
    bool is_killed; /* the rest of its turn has no effect */
    bool is_stopping;
};

struct worker {
    struct world *world;
    const char *name;
    struct team *team;
    struct fiber *fiber;
    struct metrics *metrics;
    struct process process;
    int64_t wake_ms;
    int64_t away_until_ms; /* paused, or not started yet */
    bool is_paused;
};

struct engine_ports ports_of(struct worker *worker);

/* Called around each effect. False if the process is dead, so that the effect must not happen. */
bool ports_survives(struct worker *worker);

/* Kafka gets each partition's messages up to some point. */
void ports_send_some(struct worker *worker);

#endif
