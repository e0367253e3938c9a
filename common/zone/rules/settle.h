/* Second tries of deferred inputs. change_settle, in operations.h, is the rest of settle.c. */
#ifndef COMMON_ZONE_RULES_SETTLE_H
#define COMMON_ZONE_RULES_SETTLE_H

#include "common/zone/operations.h"

/* Applies those that the shelf no longer contradicts. */
void settle_retry_deferred(struct change *change);

/* Its time is up. It becomes a dead letter, unless an open move may still explain it. */
void settle_expire_deferred(struct change *change, const Stored__Deferred *deferred);

#endif
