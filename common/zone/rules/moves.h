/* A move's life. Each incoming box is a move from the moment that its receipt is accepted.
 *
 *     UNPLANNED --plan--> QUEUED --heads the queues of its cells--> OPEN --DONE--> (removed)
 *         ^                 |                                         |
 *         +---- withdrawn --+                               withdrawn |
 *         |                                                           v
 *         +------- its box, under a new number ------------------ CANCELLED --late DONE-->
 * (removed)
 *                                                                     +--too old--> (removed)
 *
 * A withdrawn move of a shelved box leaves nothing UNPLANNED: the next plan finds the box in its
 * cell. A scanner may already be carrying out an OPEN move, so that is kept as CANCELLED. */
#ifndef COMMON_ZONE_RULES_MOVES_H
#define COMMON_ZONE_RULES_MOVES_H

#include "common/zone/change.h"
#include "common/zone/writes.h"

/* How an input fared. */
enum verdict {
    VERDICT_APPLIED,
    VERDICT_EARLY, /* it may have overtaken another input */
    VERDICT_REFUSED,
};

/* What the zone believes of a cancelled move's box, and so what a late input does.
 *
 *     Fate            The box                         A late DONE        A pick of the `from` cell
 *     TRACKED         is where other records say      moves it           takes what is there
 *     LOST            is gone, though no pick came    brings it back     took it, if sent in time
 *     LOST_REFILLED   likewise, and `from` is refilled  the same           the same, by a time now
 * fixed PICKED          was picked by its id            changes nothing    takes what is there
 *
 * "In time" is up to `lost_until_ms`. Beside its fate a move has `reported`, which only makes a
 * BOX_MISSING or CELL_BLOCKED count once. */
enum fate {
    FATE_TRACKED,
    FATE_LOST,
    FATE_LOST_REFILLED,
    FATE_PICKED,
};

enum fate move_fate(const Stored__Move *move);

static inline bool move_is_lost(const Stored__Move *move)
{
    return move_fate(move) == FATE_LOST || move_fate(move) == FATE_LOST_REFILLED;
}

/* Stores the cancelled move with this fate. */
void move_set_fate(struct zone *zone, Stored__Move move, enum fate fate);

/* A box on the dock (RESLOT_PUTAWAY) or the cart (RESLOT_DROP) that needs a cell. Give it a number
 * and put it in the zone. */
Stored__Move move_unplanned(enum reslot_action action, struct box box);

/* Stores the move with a higher revision, for the executor to publish. */
void move_announce(struct change *change, Stored__Move move);

/* Removes a live move, and a LIFT's DROP; an open move is cancelled, with this fate. Its box is
 * left to the caller. */
void move_withdraw(struct change *change, const Stored__Move *move, enum fate fate);

/* Cancels an open relocation that may no longer be needed, but tells nobody yet: if the plan made
 * in this change has the very same move, it stands. change_settle announces the rest. */
void move_recall(struct change *change, const Stored__Move *move);

/* Withdraws the move, and leaves its box, wherever that is, to the next plan. */
void move_unplan(struct change *change, const Stored__Move *move);

/* A confirmation has become a dead letter. Scanners took its move for closed, so tell them. */
void move_reopen(struct change *change, const Stored__Move *move, int64_t sent_ms);

/* Stops keeping a cancelled move. A DONE that still comes for it is a dead letter. */
void move_forget(struct zone *zone, uint64_t number);

/* Withdraws the moves of a box that a pick took. The other moves stay possible. */
void moves_withdraw_box(struct change *change, uint64_t serial);

/* Withdraws the queued moves, and asks for a new plan. */
void moves_replan(struct change *change);

/* After the shelf changed in a way that no move foresaw: the same, and the open moves that have
 * become impossible are withdrawn too. */
void moves_repair(struct change *change);

void plan_at_once(struct zone *zone);

/* Lowers one of the head's earliest times, where 0 is none. */
static inline void keep_earliest(int64_t *earliest_ms, int64_t time_ms)
{
    if (time_ms != 0 && (*earliest_ms == 0 || time_ms < *earliest_ms)) {
        *earliest_ms = time_ms;
    }
}

#endif
