/* A zone's records as the outside sees them. Results point into the arena and the zone.
 *
 * A move's id is the zone's generation in base 36, a dash and the move's number, so no id is used
 * again when a shelf is loaded anew. */
#ifndef COMMON_ZONE_MESSAGES_H
#define COMMON_ZONE_MESSAGES_H

#include "common/zone/zone.h"
#include "reslot.pb-c.h"

char *message_move_id(struct arena *arena, const struct zone *zone, uint64_t number);
char *message_plan_id(struct arena *arena, const struct zone *zone, uint64_t number);

/* The number in the id of one of this generation's moves, or 0. */
uint64_t message_move_number(struct arena *arena, const struct zone *zone, const char *move_id);

bool message_is_of_earlier_shelf(const struct zone *zone, const char *move_id);

Reslot__Move message_of_move(struct arena *arena, const struct zone *zone,
                             const Stored__Move *move);

/* The receipt's latest outcome. */
Reslot__Outcome message_of_receipt(struct arena *arena, const struct zone *zone,
                                   const Stored__Receipt *receipt);

/* Tells the ERP that a receipt became a dead letter. */
Reslot__Outcome message_rejection(const char *zone, const char *receipt_id, const char *cause);

/* "STORED", "PUTAWAY" */
const char *message_status_name(Reslot__Outcome__Status status);
const char *message_action_name(Reslot__Move__Action action);

#endif
