/* Taking moves back when the floor is not what they were planned for. */
#ifndef COMMON_ZONE_MOVES_H
#define COMMON_ZONE_MOVES_H

#include "common/zone/change.h"

/* A box on the dock (RESLOT_PUTAWAY) or the cart (RESLOT_DROP) that needs a cell. Give it a number
 * and put it in the zone. */
Stored__Move move_unplanned(enum reslot_action action, struct box box);

/* Whether the move is still to be done. NULL is not. */
bool move_is_live(const Stored__Move *move);

/* Whether the move is a DROP whose box is not lifted yet. */
bool move_awaits_lift(const struct zone *zone, const Stored__Move *move);

/* Removes a live move, and a LIFT's DROP; an open move is cancelled. Its box is left to the caller.
 * `box_lost` says that the zone no longer has the box, so a late DONE brings it back. */
void move_withdraw(struct change *change, const Stored__Move *move, bool box_lost);

/* Withdraws the move, and leaves its box, wherever that is, to the next plan. */
void move_unplan(struct change *change, const Stored__Move *move);

/* A confirmation has become a dead letter. Scanners took its move for closed, so tell them. */
void move_reopen(struct change *change, const Stored__Move *move, int64_t sent_ms);

/* Withdraws the moves of a box that a pick took. The other moves stay possible. */
void moves_withdraw_box(struct change *change, uint64_t serial);

/* The PUTAWAY of the box with this id, else its DROP; or NULL. It looks at every record. */
const Stored__Move *moves_find_incoming(const struct zone *zone, const char *box_id);

/* After the shelf changed in a way that no move foresaw: withdraws the queued moves and the open
 * ones that have become impossible, and asks for a new plan. */
void moves_repair(struct change *change);

#endif
