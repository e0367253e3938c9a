/* Improves the best layout by local search, for when the proof is slow or out of reach. Two kinds
 * of step take turns: a window that moves along the shelf is solved exactly, and a few brands are
 * taken out and inserted again wherever is best. A step that gains nothing counts against its kind,
 * so the kind that works gets the effort. */
#ifndef COMMON_SOLVER_EXACT_LOCAL_SEARCH_H
#define COMMON_SOLVER_EXACT_LOCAL_SEARCH_H

#include "common/base/random.h"
#include "common/solver/exact/search.h"

/* Start it zeroed. */
struct local_search {
    struct random random;
    int32_t window_first;
    int32_t window_count;
    int64_t effort;
    int64_t wasted_on_windows;
    int64_t wasted_on_inserts;
};

/* Solves `count` spans from `first` on as a problem of their own, in the cells between their outer
 * neighbours; their boxes elsewhere count as incoming. True if they are then proved optimal. */
bool window_improve(struct draft *draft, const struct instance *instance, int32_t first,
                    int32_t count, struct budget *budget);

/* The search's interlude: goes on while it has wasted only a small part of the effort so far. */
void local_search_meanwhile(struct search *search, struct local_search *local);

/* Goes on until nothing has been gained for a long while. */
void local_search_to_the_end(struct search *search, struct local_search *local);

#endif
