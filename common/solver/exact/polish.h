/* Improves the best layout by local search, for when the proof is slow or out of reach. Two kinds
 * of step take turns: a window that moves along the shelf is solved exactly, and a few brands are
 * taken out and inserted again wherever is best. A step that gains nothing counts against its kind,
 * so the kind that works gets the effort. */
#ifndef COMMON_SOLVER_EXACT_POLISH_H
#define COMMON_SOLVER_EXACT_POLISH_H

#include "common/base/random.h"
#include "common/solver/exact/standing.h"

/* Start it zeroed. */
struct polish {
    struct random random;
    int32_t window_first;
    int32_t window_count;
    int64_t effort;
    int64_t wasted_on_windows;
    int64_t wasted_on_inserts;
};

/* The search's interlude: goes on while it has wasted only a small part of the effort so far. */
void polish_meanwhile(struct standing *standing, void *polish);

/* Goes on until nothing has been gained for a long while. */
void polish_to_the_end(struct standing *standing, struct polish *polish);

#endif
