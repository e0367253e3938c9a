/* What follows from any change, whoever made it. */
#ifndef COMMON_ZONE_SETTLE_H
#define COMMON_ZONE_SETTLE_H

#include "common/zone/change.h"

/* Ends a change: applies deferred inputs, opens the moves whose cells are ready, reports the
 * receipts that are stored, and wakes the other service if there is work for it. */
void change_settle(struct change *change);

/* Stops keeping a cancelled move. A DONE that still comes for it is a dead letter. */
void settle_forget_cancelled(struct zone *zone, uint64_t number);

#endif
