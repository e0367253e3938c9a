/* Turns a path into a layout. Each brand keeps its best span; the others, largest first, take the
 * path's placeholders, or else the smallest gap that holds them, or else push their way in. */
#ifndef COMMON_SOLVER_EXACT_PATH_REPAIR_H
#define COMMON_SOLVER_EXACT_PATH_REPAIR_H

#include "common/solver/exact/draft.h"

enum repair_manner {
    REPAIR_BY_GAPS,    /* quick: gives up when a brand finds no gap */
    REPAIR_BY_PUSHING, /* goes on for as long as it can win */
};

/* Replaces `best` if the layout keeps more boxes. A path with a placeholder for every brand that it
 * leaves out, and no brand twice, loses no box. */
void path_repair(const struct instance *instance, const struct path *path,
                 enum repair_manner manner, struct draft *best, struct budget *budget);

#endif
