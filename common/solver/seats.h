/* Where a brand that is not on the shelf goes. The paper does not say. */
#ifndef COMMON_SOLVER_SEATS_H
#define COMMON_SOLVER_SEATS_H

#include "common/solver/line.h"

/* A brand's incoming boxes, and the node that has them as supply. */
struct arrival {
    int32_t node;
    int32_t brand;
    int32_t boxes;
};

/* Gives each new brand a gap as its node, in the order given, and adds its boxes there: the gap
 * with the most unused room if they fit it, and otherwise the one where they cost least. The flow
 * is settled before and after. If memory runs out, the result is false and nothing is added. */
bool seats_take(struct line *line, struct arrival *arrivals, int32_t count);

/* Takes those boxes off the line again. */
void seats_leave(struct line *line, const struct arrival *arrivals, int32_t count);

#endif
