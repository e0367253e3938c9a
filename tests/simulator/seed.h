/* One seed's life: a storm of work and faults, then calm until all is finished; perhaps a night,
 * and the same again. */
#ifndef TESTS_SIMULATOR_SEED_H
#define TESTS_SIMULATOR_SEED_H

#include "tests/simulator/world.h"

/* False, with what was broken, if it fails. */
bool seed_run(struct setup *setup, uint64_t seed, struct error *error);

#endif
