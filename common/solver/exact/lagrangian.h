/* The Lagrangian relaxation with all its constraints priced at once, for shelves on which column
 * generation would need more of them than its master program can hold.
 *
 *     constraint                                        a path is charged its price for
 *     a brand is anchored at most once                  each span of that brand
 *     a size has a span or placeholder for each brand   each span or placeholder of that size
 *     no more cells are unused than the shelf spares    each cell beyond those sizes
 *
 * A path is worth the boxes it keeps, less those charges, plus the charges that the constraints
 * allow. So a layout is worth at least what it keeps, at any prices, provided that only
 * those of sizes are negative. The best path comes from one pass of dynamic programming along the
 * shelf, in whole numbers, so the bound has no rounding error.
 *
 * Spans can be fixed from the right end. The relaxation is then of the cells and brands left. */
#ifndef COMMON_SOLVER_EXACT_LAGRANGIAN_H
#define COMMON_SOLVER_EXACT_LAGRANGIAN_H

#include "common/solver/exact/draft.h"

enum {
    MOST_PRICE_PER_CELL = 64, /* in boxes; a greater price counts as this */
};

struct multiplier {
    double price;      /* in boxes */
    int32_t violation; /* by the last path: its count less the count allowed */
};

struct lagrangian {
    const struct instance *instance;
    struct budget *budget;
    struct multiplier *multipliers; /* by brand, then `by_rank`, then `unused` */
    struct multiplier *by_rank;
    struct multiplier *unused;
    int32_t multiplier_count;
    int32_t *most_kept; /* by brand: in a span of its size */
    struct path path;   /* the last one, from right to left */

    struct path fixed; /* from right to left */
    int32_t end;       /* of the cells left */
    int32_t spare;     /* those of them that no brand needs */
    int32_t *unplaced; /* by rank: the brands that have no fixed span or placeholder */
    bool *is_anchored; /* by brand: it has a fixed span */

    struct pass *pass;
};

/* Starts at prices of 0. False if the budget ran out or a pass would take too long. Free the
 * relaxation in either case. */
bool lagrangian_init(struct lagrangian *lagrangian, const struct instance *instance,
                     struct budget *budget);
void lagrangian_free(struct lagrangian *lagrangian);

/* Finds the best path and its violations. No layout with the fixed spans keeps more than `bound`.
 * False if the budget ran out. */
bool lagrangian_solve(struct lagrangian *lagrangian, int64_t *bound);

/* Fixes the rightmost span of those left, unless no layout could have it. */
bool lagrangian_fix(struct lagrangian *lagrangian, struct span span);
void lagrangian_unfix_all(struct lagrangian *lagrangian);

#endif
