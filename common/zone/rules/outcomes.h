/* A receipt's life, and what the ERP is told of it.
 *
 *     ACCEPTED --fits--> PLANNED --its last move is gone--> STORED
 *        |                ^   |                               ^
 *        |   room is made |   | it no longer fits             |
 *        |                |   v                               |
 *        +-does not fit-> WAITING                             |
 *        +--the receipt that it replaces put all of it away --+
 *
 *     any of these, or not come yet --cancelled or replaced--> CANCELLED
 *
 * Each arrow is an outcome with a higher revision. Nothing leads out of CANCELLED: the way to
 * reopen a receipt is another that replaces it. finished.h has what becomes of the record. */
#ifndef COMMON_ZONE_RULES_OUTCOMES_H
#define COMMON_ZONE_RULES_OUTCOMES_H

#include "common/zone/rules/moves.h"

/* Stores the receipt with this status and a higher revision, and tells the ERP. The reason starts
 * with `cause`, which may be empty, and goes on with what the receipt's boxes call for. */
void outcome_report(struct change *change, Stored__Receipt receipt, Reslot__Outcome__Status status,
                    const char *cause);

/* Tells the ERP the receipt's outcome again. With a remark that is a higher revision, and the
 * receipt must be in the zone. */
void outcome_repeat(struct change *change, Stored__Receipt receipt, const char *remark);

#endif
