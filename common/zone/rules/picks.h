/* A box has left: what a pick does to the zone. It costs no move. */
#ifndef COMMON_ZONE_RULES_PICKS_H
#define COMMON_ZONE_RULES_PICKS_H

#include "common/zone/rules/moves.h"

struct pick {
    const char *id;
    uint64_t digest;    /* of its message; 0 if an older release deferred it */
    int32_t cell;       /* or RESLOT_NO_CELL */
    const char *box_id; /* may be empty */
    int64_t sent_ms;
};

/* Takes the box, and leaves in the pick's idempotency key what undoing it needs. Unless it is
 * applied, nothing changes and the error says why; it is early if the cell seems free. */
enum verdict pick_take(struct change *change, struct pick pick, struct error *error);

#endif
