/* Finds the prices that bound one branch of the search most tightly, adding rules as they prove
 * necessary and shrinking the graph on the way. Every path it meets is tried as a layout. */
#ifndef COMMON_SOLVER_EXACT_PRICING_H
#define COMMON_SOLVER_EXACT_PRICING_H

#include "common/solver/exact/longest.h"
#include "common/solver/exact/master.h"
#include "common/solver/exact/standing.h"

struct pricing {
    struct standing *standing;
    int32_t target;     /* layouts that keep fewer boxes are of no interest for now */
    struct rules rules; /* with the best prices so far */
    int64_t pay;        /* of the best-paid path at those prices */
    int64_t bound;      /* the least that `pay` has been in this branch; new slots can raise it */
    struct longest longest;
    struct master master;
    struct path path;
    struct digest digest;
    bool *scratch;
};

enum verdict {
    VERDICT_CLOSED,  /* the branch has no layout of interest */
    VERDICT_OPEN,    /* it may have; the master program holds the best mix of paths */
    VERDICT_STOPPED, /* the search is over, or its budget or memory ran out */
};

/* NULL if memory ran out. */
struct pricing *pricing_create(struct standing *standing);
void pricing_destroy(struct pricing *pricing);

/* Starts from the rules and prices as they are. Whatever the verdict, `bound` is a true bound on
 * the branch's layouts of interest. */
enum verdict pricing_run(struct pricing *pricing, struct graph *graph);

/* Adds a rule at a price of 0; false if there are too many. */
bool pricing_add_rule(struct pricing *pricing, struct rule rule);

/* Keeps only the first `count` rules, at these prices. */
void pricing_go_back(struct pricing *pricing, int32_t count, const int64_t *prices);

#endif
