/* A receipt's life, and what the ERP is told of it.
 *
 *     ACCEPTED --fits--> PLANNED --its last move is gone--> STORED
 *        |                ^   |
 *        |   room is made |   | the floor differs, and it no longer fits
 *        |                |   v
 *        +--does not fit-> WAITING               any of the three --cancel--> CANCELLED
 *
 * Each arrow is an outcome with a higher revision. A finished receipt's record stays only while a
 * late DONE may still put one of its boxes away. */
#ifndef COMMON_ZONE_RULES_OUTCOMES_H
#define COMMON_ZONE_RULES_OUTCOMES_H

#include "common/zone/rules/moves.h"

/* Stores the receipt with this status, and tells the ERP. */
void outcome_report(struct change *change, Stored__Receipt receipt, Reslot__Outcome__Status status,
                    const char *reason);

/* The same for STORED or CANCELLED, with a reason that counts the boxes. */
void outcome_finish(struct change *change, Stored__Receipt receipt, Reslot__Outcome__Status status);

/* If the move is a PUTAWAY, counts its box as put away. A finished receipt is reported again. */
void outcome_count_box(struct change *change, const Stored__Move *move);

#endif
