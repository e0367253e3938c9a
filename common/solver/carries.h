/* From a layout to moves: which box goes to which cell, and in what order. */
#ifndef COMMON_SOLVER_CARRIES_H
#define COMMON_SOLVER_CARRIES_H

#include "common/solver/layout.h"
#include "common/solver/line.h"

enum {
    NO_CARRY = -1
};

/* One box's way to its cell. */
struct carry {
    int32_t brand;
    int32_t from; /* or RESLOT_NO_CELL for an incoming box */
    int32_t to;
    int32_t blocker; /* the carry that empties `to`, or NO_CARRY if it is free */
};

struct carries {
    struct carry *items; /* a brand's are together */
    int32_t count;
    int32_t relocations;
};

/* A layout here may leave out brands that stay as they are and receive nothing. A false result
 * means that memory ran out. */

int32_t carries_count_relocations(const struct line *line, const struct layout *layout);

/* Pairs each brand's boxes and cells in walking order, with the incoming boxes between those that
 * come from the left and those from the right. No pairing of these cells carries less far in all.
 * The caller frees the items either way. */
bool carries_pair(const struct line *line, const struct layout *layout, struct carries *carries);

/* Gives the plan its moves, in waves: each move waits only for one of the wave before. Boxes of a
 * brand trade cells where that opens a cycle; the cycles left go through the cart, one at a time.
 */
bool carries_order(struct carries *carries, struct reslot_plan *plan);

#endif
