/* The first bound: the most boxes that disjoint anchored spans can keep, if a brand that keeps no
 * box needed no room at all. That is weighted interval scheduling, one sweep along the shelf.
 *
 * On a shelf with room to spare, the brands left out usually fit into the gaps, and the bound is
 * met at once. Otherwise the sweep tells which points a better layout could pass at all. */
#ifndef COMMON_SOLVER_EXACT_SWEEP_H
#define COMMON_SOLVER_EXACT_SWEEP_H

#include "common/solver/exact/path.h"
#include "common/solver/exact/steps.h"

struct sweep {
    const struct stock *stock;
    int32_t most_lost;  /* layouts with more relocations are of no interest */
    struct step *steps; /* room for one run's */
    int32_t *before;    /* by point: no layout through it keeps more boxes before it */
    int32_t *after;     /* likewise after it, once sweep_back has run */
};

/* Fills `before`, and gives the best path. False if the budget ran out or the shelf is too
 * disordered to sweep. Free the sweep in either case. */
bool sweep_forth(struct sweep *sweep, const struct stock *stock, int32_t most_lost,
                 struct path *path, struct budget *budget);

/* Fills `after`. */
bool sweep_back(struct sweep *sweep, struct budget *budget);

void sweep_free(struct sweep *sweep);

#endif
