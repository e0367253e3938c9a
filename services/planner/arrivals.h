/* The planner's inputs, each counted once: receipts, their cancellations, and picks. */
#ifndef SERVICES_PLANNER_ARRIVALS_H
#define SERVICES_PLANNER_ARRIVALS_H

#include "common/runtime/service.h"

/* Whether the event is such as ingest writes. */
bool arrivals_check(struct arena *arena, const Reslot__Event *event, struct error *error);

/* The idempotency keys that arrivals_apply will ask for. */
void arrivals_name_keys(struct arena *arena, const Reslot__Event *event,
                        const char *keys[INPUT_MOST_KEYS]);

/* True if boxes came or room was made; false for a repeat, a refusal or a mere wake-up. */
bool arrivals_apply(struct change *change, const Reslot__Event *event);

#endif
