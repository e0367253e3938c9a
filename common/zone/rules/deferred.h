/* Picks and confirmations travel on different topics, so one can overtake the other. An input that
 * the shelf contradicts is deferred for a while, and no move to or from its cell is published. */
#ifndef COMMON_ZONE_RULES_DEFERRED_H
#define COMMON_ZONE_RULES_DEFERRED_H

#include "common/zone/rules/moves.h"

/* `deferred` has its cell, and its move or its pick. False if the zone holds too many. */
bool deferred_add(struct change *change, Stored__Deferred deferred, const Reslot__Envelope *origin);

bool deferred_has_move(const struct zone *zone, uint64_t move);
bool deferred_has_cell(const struct zone *zone, int32_t cell);

/* Makes it a dead letter, which can be replayed. A DONE's move is open again. */
void deferred_refuse(struct change *change, const Stored__Deferred *deferred, const char *cause);

/* A box has been confirmed in the cell. Refuses the picks that were sent too long before to have
 * overtaken that confirmation. */
void deferred_refuse_stale(struct change *change, int32_t cell, int64_t confirmed_ms);

/* Refuses those for the cells of a stock count, which has already seen what they report. */
void deferred_refuse_counted(struct change *change, const struct shelf *counted);

#endif
