/* The current outcome of the receipts that were last heard of. Safe from any thread. No I/O. */
#ifndef SERVICES_GATEWAY_OUTCOME_CACHE_H
#define SERVICES_GATEWAY_OUTCOME_CACHE_H

#include "common/wire/envelope.h"
#include "reslot.pb-c.h"

struct outcome_cache;

/* Past about that many bytes, it drops the receipt that it heard of longest ago. */
NEVER_NULL struct outcome_cache *outcome_cache_create(size_t most_bytes);
void outcome_cache_destroy(struct outcome_cache *cache);

/* Takes a message of the outcomes topic. They may come in any order. */
void outcome_cache_take(struct outcome_cache *cache, const Reslot__Envelope *message);

/* A copy in the arena, or NULL. */
Reslot__Outcome *outcome_cache_find(struct outcome_cache *cache, struct arena *arena,
                                    const char *zone, const char *receipt_id);

#endif
