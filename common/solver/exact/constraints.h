/* The constraints that the Lagrangian relaxation prices: what a path must also do to be a layout,
 * or to belong to one branch of the search.
 *
 * A constraint is a count over the path's spans that must reach a bound, or stay within one. It is
 * not enforced. Instead a path's value is the boxes it keeps, plus each constraint's price (its
 * Lagrange multiplier) times the path's surplus. A layout has no negative surplus, so at any prices
 * of 0 or more, the best path's value is at least what the best layout keeps.
 *
 * Prices are whole numbers, in 1/BOX_VALUE of a box, so the bound has no rounding error. */
#ifndef COMMON_SOLVER_EXACT_CONSTRAINTS_H
#define COMMON_SOLVER_EXACT_CONSTRAINTS_H

#include "common/solver/exact/draft.h"

enum {
    BOX_VALUE = 1 << 14,
    MOST_CONSTRAINTS = 240,
};

/* Low enough that no sum of prices along a shelf overflows. */
#define MOST_PRICE ((int64_t)BOX_VALUE << 16)

enum constraint_kind {
    CONSTRAINT_ROOM,         /* a span or placeholder for each brand of rank `subject` or more */
    CONSTRAINT_ANCHORS,      /* spans of the brand `subject` that start before `before` */
    CONSTRAINT_PLACEHOLDERS, /* placeholders of rank `subject` or more that start before `before` */
};

struct constraint {
    enum constraint_kind kind;
    int32_t subject;
    int32_t before; /* position_count, unless it counts placeholders or a scattered brand's spans */
    int32_t sign;   /* 1: the count is at least `bound`; -1: at most */
    int32_t bound;
};

struct constraints {
    struct constraint items[MOST_CONSTRAINTS];
    int64_t prices[MOST_CONSTRAINTS];
    int32_t count;
};

/* One way in which a path differs from "every brand has one span". A brand that has no span, or is
 * scattered, has a mark of -1 at position -1. A placeholder or a scattered brand's span has 1. */
struct mark {
    int32_t brand; /* or NO_BRAND, for a placeholder */
    int32_t rank;
    int32_t start;
    int32_t count;
};

/* All that constraints need to know of a path. */
struct digest {
    struct mark *marks; /* those of -1, then the others in walking order; release with free() */
    int32_t mark_count;
    int32_t mark_capacity;
    int32_t kept;
};

struct constraint constraint_of_room(const struct instance *instance, int32_t rank);

/* The constraint that a path obeys exactly when it breaks this one. */
struct constraint constraint_opposite(struct constraint constraint);

bool constraints_have(const struct constraints *constraints, struct constraint constraint);

/* By how much the path obeys the constraint; negative if it does not. */
int32_t constraint_surplus(struct constraint constraint, const struct digest *digest);

/* Overwrites `digest`. `scratch` has a false for each brand, before and after. */
bool digest_path(struct digest *digest, const struct instance *instance, const struct path *path,
                 bool *scratch, struct budget *budget);

#endif
