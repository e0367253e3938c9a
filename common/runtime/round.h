/* The commit round, which round.c explains. */
#ifndef COMMON_RUNTIME_ROUND_H
#define COMMON_RUNTIME_ROUND_H

#include "common/runtime/engine_state.h"

/* Takes a few zones that are due, and have had no round in this turn, through one. False if there
 * were none. */
bool round_run(struct engine *engine);

#endif
