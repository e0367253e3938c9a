/* What a path must also do to be a layout, or to belong to one branch of the search.
 *
 * A rule is a count over the path's spans that must reach a bound, or stay within one. The search
 * does not enforce rules; it pays a path `price` for each unit of surplus, and charges it as much
 * for each unit that is missing. A path that obeys every rule loses nothing by that, so at any
 * prices of 0 or more, the best-paid path is paid at least what the best layout keeps.
 *
 * Prices are whole numbers, in 1/BOX_WORTH of a box, so the bound has no rounding error. */
#ifndef COMMON_SOLVER_EXACT_RULES_H
#define COMMON_SOLVER_EXACT_RULES_H

#include "common/solver/exact/path.h"

enum {
    BOX_WORTH = 1 << 14,
    MOST_RULES = 240,
};

/* Low enough that no sum of prices along a shelf overflows. */
#define MOST_PRICE ((int64_t)BOX_WORTH << 16)

enum rule_kind {
    RULE_ROOM,    /* spans and slots of rank `subject` or more: as many as there are such brands */
    RULE_ANCHORS, /* spans of the brand `subject` that start before `before` */
    RULE_SLOTS,   /* slots of rank `subject` or more that start before `before` */
};

struct rule {
    enum rule_kind kind;
    int32_t subject;
    int32_t before; /* position_count, unless it counts slots or a scattered brand's spans */
    int32_t sign;   /* 1: the count is at least `bound`; -1: at most */
    int32_t bound;
};

struct rules {
    struct rule items[MOST_RULES];
    int64_t prices[MOST_RULES];
    int32_t count;
};

/* One way in which a path differs from "every brand has one span". A brand that has no span, or is
 * scattered, has a mark of -1 at position -1. Slots and scattered brands' spans are marks of 1. */
struct mark {
    int32_t brand; /* or NO_BRAND, for a slot */
    int32_t rank;
    int32_t start;
    int32_t count;
};

/* All that rules need to know of a path. */
struct digest {
    struct mark *marks; /* those of -1, then the others in walking order; release with free() */
    int32_t mark_count;
    int32_t mark_capacity;
    int32_t kept;
};

struct rule rule_of_room(const struct stock *stock, int32_t rank);

/* The rule that a path obeys exactly when it breaks this one. */
struct rule rule_opposite(struct rule rule);

bool rules_have(const struct rules *rules, struct rule rule);

/* By how much the path obeys the rule; negative if it does not. */
int32_t rule_surplus(struct rule rule, const struct digest *digest);

/* Overwrites `digest`. `scratch` has a false for each brand, before and after. */
bool digest_path(struct digest *digest, const struct stock *stock, const struct path *path,
                 bool *scratch, struct budget *budget);

#endif
