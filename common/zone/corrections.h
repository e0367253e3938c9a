/* What an operator tells a live zone. After any of it the zone is planned again. */
#ifndef COMMON_ZONE_CORRECTIONS_H
#define COMMON_ZONE_CORRECTIONS_H

#include "common/zone/change.h"

/* False if the cell was so already. A box in the cell stays there. */
bool correct_blocked(struct change *change, int32_t cell, bool blocked);

/* Asks for a plan that brings strays home, and that closes the holes too if `packed`. */
void correct_order(struct change *change, bool packed);

/* A cell that a count found otherwise than the zone had it. */
struct difference {
    int32_t cell;
    struct box before;
    struct box after;
};

struct differences {
    struct difference *items; /* in the change's arena */
    size_t count;
};

/* Makes the cells that `counted` lists, which the zone must all have, hold what it says. It blocks
 * the cells that it marks and unblocks none. A box without an id keeps the one it had. */
struct differences correct_by_count(struct change *change, const struct shelf *counted);

/* Before a zone is replaced: makes dead letters of the inputs that it holds, and cancels its open
 * moves and unfinished receipts, unless it is too far behind to know which those are. */
void correct_to_nothing(struct change *change, bool is_current);

#define REPLACED_CAUSE "the zone's shelf was loaded anew"

#endif
