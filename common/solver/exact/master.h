/* Chooses the prices to try next: the master program of a column generation.
 *
 * It mixes the paths seen so far, with shares that add up to 1, so that the mix keeps the most
 * boxes and obeys every rule on average. The duals of that linear program are the prices at which
 * those paths are paid least. Each price is held within `reach` of the best prices so far, as a few
 * paths say little about prices far away:
 *
 *     maximise   sum(share * kept) + sum(lowest price * over) - sum(highest price * under)
 *     row 0      sum(share) = 1
 *     row 1 + r  sum(share * surplus of rule r) - over + under = 0
 *
 * It is solved by the primal simplex method with a dense inverse, in floating point. Nothing that
 * is proved rests on it: bad prices only give a weak bound. */
#ifndef COMMON_SOLVER_EXACT_MASTER_H
#define COMMON_SOLVER_EXACT_MASTER_H

#include "common/solver/exact/rules.h"

enum {
    MOST_ROWS = MOST_RULES + 1,
    MOST_COLUMNS = 2 * MOST_ROWS,
};

struct column {
    struct digest digest;
    float *entries;    /* by row */
    double share;      /* in the last solution */
    int64_t last_used; /* the solution that last had it in the basis */
    bool basic;
};

/* Start it zeroed, with the rules and the budget set. */
struct master {
    const struct rules *rules;
    struct budget *budget;
    struct column columns[MOST_COLUMNS];
    int32_t column_count;
    int32_t row_count;   /* in the basis; 0 makes the next solution start afresh */
    int32_t known_rules; /* those that the columns have entries for */
    int32_t stride;      /* of the inverse */
    double *inverse;
    int32_t basis[MOST_ROWS]; /* a column's number, or MOST_COLUMNS + a slack's */
    double values[MOST_ROWS];
    double duals[MOST_ROWS];
    double slack_gains[2 * MOST_ROWS]; /* `over` and `under` of each row */
    int32_t pivots;                    /* since the last fresh start */
    int64_t solution_count;
};

/* Takes the digest's content and leaves some spare memory in its place. */
bool master_add_path(struct master *master, struct digest *digest);

/* Call when rules from `count` on have been taken away. New rules need no call. */
void master_forget_rules(struct master *master, int32_t count);

/* Forgets the paths that the rules' own prices pay more than `most_pay`, and tells if there were
 * any. Outside the basis, also forgets those paid less than `least_pay`. */
bool master_keep_paths(struct master *master, int64_t least_pay, int64_t most_pay);

/* Needs a path. Gives prices within `reach` of the rules' own, and what they would pay the best of
 * the known paths. */
bool master_solve(struct master *master, int64_t reach, int64_t *prices, int64_t *pay);

void master_free(struct master *master);

#endif
