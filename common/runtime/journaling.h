/* The end of a round, which journaling.c explains. */
#ifndef COMMON_RUNTIME_JOURNALING_H
#define COMMON_RUNTIME_JOURNALING_H

#include "common/runtime/engine_state.h"

/* The zone has no further round until the journal has decided on the state in `entry->result`. */
void journaling_await(struct engine *engine, struct zone_entry *entry);

/* Publishes the results that the journal has, and drops those that it will never have. True if one
 * of this turn is still undecided. */
bool journaling_conclude(struct engine *engine);

/* Once, before the journal is first read: learns which zones the scanners know. One that neither
 * Redis nor the journal has would otherwise go unmissed. */
bool journaling_find_published(struct engine *engine);

/* Repairs the zones that need it or have waited too long, and announces those that have stopped. */
void journaling_repair(struct engine *engine);

#endif
