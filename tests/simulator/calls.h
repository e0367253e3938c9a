/* The way to Redis, and what goes wrong on it and in it. */
#ifndef TESTS_SIMULATOR_CALLS_H
#define TESTS_SIMULATOR_CALLS_H

#include "tests/simulator/world.h"

void calls_create(struct world *world);
void calls_destroy(struct world *world);

/* Without faults, for those who look on. */
struct redis_port calls_plain_port(struct world *world);

/* A client's call, which may time out. */
void calls_run(struct world *world, const char *client, struct arena *arena,
               struct redis_call *call);

/* Runs the calls that were delayed until now. */
void calls_pass_time(struct world *world);
bool calls_are_on_the_way(const struct world *world);

/* Of one zone, or with NULL of all. */
bool calls_outboxes_are_empty(const struct world *world, const char *zone);

/* Now and then, in a storm: Redis runs out of memory. */
void calls_trouble_redis(struct world *world);

#endif
