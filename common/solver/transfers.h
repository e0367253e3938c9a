/* From a layout to moves: which box goes to which cell, and in what order. */
#ifndef COMMON_SOLVER_TRANSFERS_H
#define COMMON_SOLVER_TRANSFERS_H

#include "common/solver/layout.h"
#include "common/solver/line.h"

enum {
    NO_TRANSFER = -1
};

/* One box's way to its cell. */
struct transfer {
    int32_t brand;
    int32_t from; /* or RESLOT_NO_CELL for an incoming box */
    int32_t to;
    int32_t blocker; /* the transfer that empties `to`, or NO_TRANSFER if it is free */
};

struct transfers {
    struct transfer *items; /* a brand's are together */
    int32_t count;
    int32_t relocations;
};

/* A grouped line's layout may leave out brands that stay as they are and receive nothing. */

int32_t transfers_count_relocations(const struct line *line, const struct layout *layout);

/* Pairs each brand's boxes and cells in walking order, with the incoming boxes between those that
 * come from the left and those from the right. No pairing of these cells is shorter in all.
 * False if memory ran out. The caller frees the items either way. */
bool transfers_pair(const struct line *line, const struct layout *layout,
                    struct transfers *transfers);

/* Gives the plan its moves, in waves: each move waits only for one of the wave before. Boxes of a
 * brand trade cells where that opens a cycle; each cycle left takes a LIFT and a DROP. False
 * if memory ran out. */
bool transfers_order(struct transfers *transfers, struct reslot_plan *plan);

#endif
