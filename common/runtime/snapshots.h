/* Keeps the journal short. A zone's executor appends a snapshot of it now and then, and afterwards
 * the tombstones of what that replaces. */
#ifndef COMMON_RUNTIME_SNAPSHOTS_H
#define COMMON_RUNTIME_SNAPSHOTS_H

#include "common/runtime/engine_state.h"

/* For a zone that the engine looks after, whose latest round was on its chain. */
void snapshots_consider(struct engine *engine, struct zone_entry *entry, struct chain *chain);

/* Appends the snapshot that was begun, if it has been checked by now. */
void snapshots_resume(struct engine *engine);
void snapshots_abandon(struct engine *engine);

#endif
