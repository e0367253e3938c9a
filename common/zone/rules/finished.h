/* A finished receipt leaves the zone, with its put-away boxes, and becomes the value of its
 * idempotency key. So a zone holds only unfinished work, and a correction still finds what it needs
 * for as long as ids are remembered. */
#ifndef COMMON_ZONE_RULES_FINISHED_H
#define COMMON_ZONE_RULES_FINISHED_H

#include "common/zone/rules/moves.h"

/* Takes the receipt out of the zone, and into its key. */
void finished_file(struct change *change, const Stored__Receipt *receipt);

/* What is known of the id, from the zone or else from its key. The number is 0 unless it is in the
 * zone, and the digest is 0 if nothing is known. A key with no value, as release 0.1 left them,
 * gives a digest and `uncounted`, and nothing else. */
Stored__Receipt finished_recall(struct change *change, const char *receipt_id);

/* Makes sure that a recalled receipt is in the zone, and returns it with its number. It is filed
 * again when the change is settled. */
Stored__Receipt finished_reopen(struct change *change, Stored__Receipt receipt);

/* Takes the receipt and its put-away boxes out of the zone, and leaves its key alone. */
void finished_remove(struct change *change, uint64_t number);

#endif
