/* An operator, who runs one command at a time through common/store/live.h, until it succeeds. */
#ifndef TESTS_SIMULATOR_OPERATOR_H
#define TESTS_SIMULATOR_OPERATOR_H

#include "tests/simulator/world.h"

/* Also loads every zone. */
void operator_create(struct world *world);
void operator_destroy(struct world *world);

bool operator_is_busy(const struct world *world);

/* Goes on with the command up to its next call of Redis. With none, it starts what the zone needs
 * (a count, or the way back), or in a storm now and then something else. */
void operator_act(struct world *world, struct floor *floor);

#endif
