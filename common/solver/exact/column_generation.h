/* Solves the Lagrangian dual of one branch by stabilised column generation: the master program
 * proposes prices, the pricing subproblem answers with a bound and a new column, and constraints
 * are added once they are violated. The graph shrinks on the way by reduced-cost fixing, and every
 * column is tried as a layout. */
#ifndef COMMON_SOLVER_EXACT_COLUMN_GENERATION_H
#define COMMON_SOLVER_EXACT_COLUMN_GENERATION_H

#include "common/solver/exact/master.h"
#include "common/solver/exact/pricing.h"
#include "common/solver/exact/search.h"

struct dual_solver {
    struct search *search;
    int32_t target;                 /* layouts that keep fewer boxes are of no interest for now */
    struct constraints constraints; /* with the best prices so far */
    int64_t value;                  /* of the best path at those prices */
    int64_t bound; /* the least `value` in this branch, which new placeholders can raise */
    struct pricing pricing;
    struct master master;
    struct path path;
    struct digest digest;
    bool *scratch;
};

enum branch_state {
    BRANCH_CLOSED,  /* the branch has no layout of interest */
    BRANCH_OPEN,    /* it may have; the master program holds the fractional solution */
    BRANCH_STOPPED, /* the search is over, or its budget or memory ran out */
};

/* NULL if memory ran out. */
struct dual_solver *dual_create(struct search *search);
void dual_destroy(struct dual_solver *dual);

/* Starts from the constraints and prices as they are. Whatever it returns, `bound` is a true bound
 * on the branch's layouts of interest. */
enum branch_state dual_solve(struct dual_solver *dual, struct graph *graph);

/* Adds a constraint at a price of 0; false if there are too many. */
bool dual_add_constraint(struct dual_solver *dual, struct constraint constraint);

/* Keeps only the first `count` constraints, at these prices. */
void dual_go_back(struct dual_solver *dual, int32_t count, const int64_t *prices);

#endif
