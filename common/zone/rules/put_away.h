/* The boxes that a receipt has put away, and how they count towards the one that replaces it.
 *
 * A box counts at once while its receipt has a box that is neither put away nor still to be. Else
 * it takes the place of one that is still to be, whose move is withdrawn. The first row wins:
 *
 *     The box has      It takes the place of
 *     an id            the box with that id, of whatever brand
 *     an id or none    a box of its brand without an id
 *     no id            a box of its brand with an id
 *
 * Two different ids are two boxes. A box that takes no place is surplus. */
#ifndef COMMON_ZONE_RULES_PUT_AWAY_H
#define COMMON_ZONE_RULES_PUT_AWAY_H

#include "common/zone/rules/moves.h"

/* If the move is a receipt's PUTAWAY, counts its box. The move must no longer be live. A finished
 * receipt is reported again. */
void put_away_count(struct change *change, const Stored__Move *move);

/* The receipt's live PUTAWAY of the box with this id, or NULL. While a correction is netted, the
 * box itself may have another move from the dock or the cart. */
const Stored__Move *put_away_find_pending(const struct zone *zone, uint64_t receipt,
                                          const char *box_id);

/* Counts all that one receipt has put away towards another instead. */
void put_away_hand_over(struct change *change, uint64_t from, uint64_t to);

/* Whether the receipt has a PutAway for each box that it has put away. */
bool put_away_is_complete(const struct zone *zone, const Stored__Receipt *receipt);

#endif
