/* The processes: the real services on the real engine, one to three of each. A worker's turn runs
 * on a fiber, so that before and after each effect it can be overtaken, paused or killed. */
#ifndef TESTS_SIMULATOR_WORKERS_H
#define TESTS_SIMULATOR_WORKERS_H

#include "tests/simulator/world.h"

void workers_create(struct world *world);
void workers_destroy(struct world *world);

/* Lets one worker go on for a while. If none can, it returns false and lowers `*next_ms` to when
 * one will. */
bool workers_step(struct world *world, int64_t *next_ms);

/* Now and then, in a storm: a rebalance, a stalled partition, a clean stop. */
void workers_trouble(struct world *world);

/* Whether Kafka has all that was sent. */
bool workers_have_sent_all(const struct world *world);

/* Whether none is in the middle of a turn, or holds a message. */
bool workers_are_idle(const struct world *world);

#endif
