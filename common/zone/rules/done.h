/* A box has been carried: what a DONE does to the zone. */
#ifndef COMMON_ZONE_RULES_DONE_H
#define COMMON_ZONE_RULES_DONE_H

#include "common/zone/rules/moves.h"

/* The box of an open or a cancelled move is in `cell` now, or on the cart for RESLOT_NO_CELL.
 * `sent_ms` is when the floor said so. Unless it is applied, nothing changes and the error says
 * why; it is early if the cell seems taken. */
enum verdict done_apply(struct change *change, const Stored__Move *move, int32_t cell,
                        int64_t sent_ms, struct error *error);

#endif
