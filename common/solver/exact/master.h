/* The restricted master program of the column generation, which chooses the prices to try next.
 *
 * It combines the paths seen so far, with shares that add up to 1, so that the solution keeps the
 * most boxes and obeys every constraint on average. The duals of that linear program are the prices
 * at which those paths are worth least. Each price stays within `radius` of the best so far (a
 * trust region), as a few paths say little about prices far away:
 *
 *     maximise   sum(share * kept) + sum(lowest price * over) - sum(highest price * under)
 *     row 0      sum(share) = 1
 *     row 1 + r  sum(share * surplus of constraint r) - over + under = 0
 *
 * It is solved in floating point, and no proof rests on it: bad prices only give a weak bound. */
#ifndef COMMON_SOLVER_EXACT_MASTER_H
#define COMMON_SOLVER_EXACT_MASTER_H

#include "common/solver/exact/constraints.h"

enum {
    MOST_ROWS = MOST_CONSTRAINTS + 1,
    MOST_COLUMNS = 2 * MOST_ROWS,
    MOST_MARKS = 1500000, /* of all columns together */
};

struct column {
    struct digest digest;
    float *entries;    /* by row */
    double share;      /* in the last solution */
    int64_t last_used; /* the solution that last had it in the basis */
    bool basic;
};

/* Start it zeroed, with the constraints and the budget set. */
struct master {
    const struct constraints *constraints;
    struct budget *budget;
    struct column columns[MOST_COLUMNS];
    int32_t column_count;
    int32_t known_constraints; /* those that the columns have entries for */
    int64_t solution_count;
    int64_t mark_capacity;    /* of all columns together */
    double lowest[MOST_ROWS]; /* the limits on each row's price, in boxes */
    double highest[MOST_ROWS];

    /* The simplex method's. */
    int32_t row_count;        /* 0 when there is no basis */
    int32_t basis[MOST_ROWS]; /* a column's number, or MOST_COLUMNS and up for a slack */
    double values[MOST_ROWS];
    double duals[MOST_ROWS];
    double *inverse;
    int32_t stride; /* of the inverse */
    int32_t pivots; /* since the basis was started */
};

/* Whether its paths take all the memory that they may. */
static inline bool master_is_full(const struct master *master)
{
    return master->mark_capacity > MOST_MARKS;
}

/* Takes the digest's content and leaves some spare memory in its place. */
bool master_add_path(struct master *master, struct digest *digest);

/* Call when constraints from `count` on have been taken away. New constraints need no call. */
void master_forget_constraints(struct master *master, int32_t count);

/* Forgets the paths that the constraints' own prices value at more than `most_value`, and tells if
 * there were any. Outside the basis, also forgets those worth less than `least_value`. */
bool master_keep_paths(struct master *master, int64_t least_value, int64_t most_value);

/* Needs a path. Gives prices within `radius` of the constraints' own, and the value that they would
 * give the best of the known paths. */
bool master_solve(struct master *master, int64_t radius, int64_t *prices, int64_t *value);

void master_free(struct master *master);

#endif
