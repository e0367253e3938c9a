/* What the servers lose, and what Kafka removes by right. */
#ifndef TESTS_SIMULATOR_LOSSES_H
#define TESTS_SIMULATOR_LOSSES_H

#include "tests/simulator/world.h"

void losses_create(struct world *world);
void losses_destroy(struct world *world);

/* Now and then, in a storm, and at any instant: Redis falls back, is emptied, drops a key, or gets
 * a second primary; Kafka compacts the journal. */
void losses_strike(struct world *world);

/* Now and then, between turns: Redis and the journal both lose a zone. */
void losses_strike_both(struct world *world);

/* If this client's primary is the second one, swaps that with the server's. Call it again after. */
void losses_switch_primary(struct world *world, const char *client);

/* Ends a split that has had its time. */
void losses_pass_time(struct world *world);

/* Whether there is one primary, and it agrees with the journal on each zone that is not lost. */
bool losses_are_mended(struct world *world);

#endif
