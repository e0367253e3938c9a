/* A receipt's boxes enter a zone, as moves without a cell yet, or are withdrawn from it. */
#ifndef SERVICES_PLANNER_RECEIPTS_H
#define SERVICES_PLANNER_RECEIPTS_H

#include "common/zone/change.h"

/* Of its boxes, whatever their order and the spelling of their brands. It is stored, and never 0.
 */
uint64_t receipts_digest(const Reslot__Receipt *receipt);

/* NULL unless the receipt is unfinished. */
const Stored__Receipt *receipts_find(const struct zone *zone, const char *receipt_id);

/* If either is refused, nothing changes. */
bool receipts_accept(struct change *change, const Reslot__Receipt *receipt, uint64_t digest,
                     struct error *error);
bool receipts_cancel(struct change *change, const char *receipt_id, struct error *error);

#endif
