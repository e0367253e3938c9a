/* The layouts that are still of interest, as the paths through a graph without cycles.
 *
 * A node is a position, and an arc leaves a cell empty, anchors a brand (see relaxation.h), or sets
 * a placeholder aside. A position between two boxes of a brand has two nodes, for that brand with
 * and without a span so far, which keeps a path from anchoring it on both sides:
 *
 *     shelf          .     B     B     .
 *     not yet     0 --> 1 --> 2 --> 3 --> 4         empty cells
 *                 \                ^
 *     anchored     +--- B --> 2' -+                 no arc anchors B again from 2'
 *
 * A layout is a path once each brand that keeps no box is read as a placeholder of the largest size
 * in the graph that is no more than its own, or as empty cells if there is none. */
#ifndef COMMON_SOLVER_EXACT_GRAPH_H
#define COMMON_SOLVER_EXACT_GRAPH_H

#include "common/solver/exact/relaxation.h"

enum {
    GRAPH_MOST_ARCS = 2500000,
    NOT_IN_GRAPH = -1,
    NO_ITEM = 0,
    NODE_OPEN = -1,
};

struct node {
    int32_t position;
    /* If the brand on both sides has its span already, where that brand's boxes end; else 0. For an
     * open point it is NODE_OPEN. */
    int32_t anchored_until;
};

/* An arc's item is what it begins a span for: nothing, a brand, or a placeholder. */
struct arc {
    int32_t from;
    int32_t to;
    int32_t kept;
    int32_t item;
};

static inline int32_t brand_item(int32_t brand)
{
    return 1 + brand;
}

static inline int32_t placeholder_item(const struct instance *instance, int32_t rank)
{
    return 1 + instance->problem->brand_count + rank;
}

/* Paths lead from the first node to the last. A zeroed graph has none. */
struct graph {
    struct node *nodes; /* by position; every arc leads to a later one */
    int32_t node_count;
    struct arc *arcs; /* by `from` */
    int32_t arc_count;
};

/* The graph, without placeholders, of the layouts that keep `least_kept` boxes or more, as far as
 * the relaxation can tell. False if the budget ran out or the graph would be too large. */
bool graph_build(struct graph *graph, const struct relaxation *relaxation, int32_t least_kept,
                 struct budget *budget);

/* Adds the placeholders of one size. False, with the graph unchanged, for the same reasons. */
bool graph_add_placeholders(struct graph *graph, const struct instance *instance, int32_t rank,
                            struct budget *budget);

bool graph_copy(struct graph *copy, const struct graph *graph, struct budget *budget);
void graph_free(struct graph *graph);

#endif
