/* The commit round, which round.c explains. */
#ifndef COMMON_RUNTIME_ROUND_H
#define COMMON_RUNTIME_ROUND_H

#include "common/runtime/engine_state.h"

/* Takes a few zones that are due, and have had no round in this turn, through one. False if there
 * were none. */
bool round_run(struct engine *engine);

/* Goes on with the rounds whose jobs have run. */
void round_resume(struct engine *engine);

/* Whether a job has run for longer than any should. */
bool round_is_stuck(const struct engine *engine);

/* Waits for the jobs, and commits nothing of them. The copies are then only fit to be freed. */
void round_abandon(struct engine *engine);

/* When the zone can have its next round, or NEVER_MS. */
int64_t round_wake_ms(const struct engine *engine, const struct zone_entry *entry);

#endif
