/* The people on the floor. They know only the moves topic, read with some delay, and what their
 * eyes tell them: a box's brand, and its id if it has one. What they report is true. */
#ifndef TESTS_SIMULATOR_SCANNERS_H
#define TESTS_SIMULATOR_SCANNERS_H

#include "tests/simulator/world.h"

/* Reads up to `most` announcements. */
void scanners_read(struct floor *floor, int32_t most);

/* Empties the carts before a count: each box goes back to its cell, or away if that is taken. */
void scanners_unload(struct floor *floor);

/* Takes up one of the moves that seem open or whose box is on a cart, at random. False if there
 * is none. */
bool scanners_act(struct world *world, struct floor *floor);

#endif
