/* The best-paid path through a graph at given prices, and the arcs that no good path can use.
 *
 * A path is paid BOX_WORTH for each box it keeps, and each rule's price times its surplus. */
#ifndef COMMON_SOLVER_EXACT_LONGEST_H
#define COMMON_SOLVER_EXACT_LONGEST_H

#include "common/solver/exact/graph.h"
#include "common/solver/exact/rules.h"

/* Working memory, for any graph of one stock. Start with the stock and the budget set. */
struct longest {
    const struct stock *stock;
    struct budget *budget;
    int64_t *item_pay;
    int64_t *arc_pay;
    int64_t *after;  /* by node: the most that a path is paid from there on */
    int64_t *before; /* by node, while pruning */
    int32_t item_capacity;
    int32_t arc_capacity;
    int32_t after_capacity;
    int32_t before_capacity;
};

/* Sets `pay` to that of the best-paid path, or far below 0 if there is no path. */
bool longest_run(struct longest *longest, const struct graph *graph, const struct rules *rules,
                 const int64_t *prices, int64_t *pay);

/* After a run that found a path: that path. Of equal arcs it takes the first. */
bool longest_path(const struct longest *longest, const struct graph *graph, struct path *path);

/* After a run: removes the arcs and nodes on no path that is paid `least_pay` or more. */
bool longest_prune(struct longest *longest, struct graph *graph, int64_t least_pay);

/* Likewise, but into a new graph, which the caller frees even after a failure. */
bool longest_core(struct longest *longest, const struct graph *graph, int64_t least_pay,
                  struct graph *core);

void longest_free(struct longest *longest);

#endif
