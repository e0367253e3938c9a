/* The pricing subproblem: the path of greatest value at given prices, which is a longest path in
 * the graph. Also reduced-cost fixing, which removes the arcs that no good path can use. */
#ifndef COMMON_SOLVER_EXACT_PRICING_H
#define COMMON_SOLVER_EXACT_PRICING_H

#include "common/solver/exact/constraints.h"
#include "common/solver/exact/graph.h"

/* Working memory, for any graph of one instance. Start with the instance and the budget set. */
struct pricing {
    const struct instance *instance;
    struct budget *budget;
    int64_t *item_value;
    int64_t *arc_value;
    int64_t *after;  /* by node: the most that a path is worth from there on */
    int64_t *before; /* by node, while pruning */
    int32_t item_capacity;
    int32_t arc_capacity;
    int32_t after_capacity;
    int32_t before_capacity;
};

/* Sets `value` to that of the best path, or far below 0 if there is no path. */
bool pricing_run(struct pricing *pricing, const struct graph *graph,
                 const struct constraints *constraints, const int64_t *prices, int64_t *value);

/* After a run that found a path: that path. Of equal arcs it takes the first. */
bool pricing_path(const struct pricing *pricing, const struct graph *graph, struct path *path);

/* After a run: removes the arcs and nodes on no path that is worth `least_value` or more. */
bool pricing_prune(struct pricing *pricing, struct graph *graph, int64_t least_value);

/* Likewise, but into a new graph, which the caller frees even after a failure. */
bool pricing_core(struct pricing *pricing, const struct graph *graph, int64_t least_value,
                  struct graph *core);

void pricing_free(struct pricing *pricing);

#endif
