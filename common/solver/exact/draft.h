/* A layout in the making: disjoint spans in walking order, at most one for each brand. */
#ifndef COMMON_SOLVER_EXACT_DRAFT_H
#define COMMON_SOLVER_EXACT_DRAFT_H

#include "common/solver/exact/stock.h"

struct draft {
    struct span *spans; /* room for stock.span_count; release with free() */
    int32_t count;
    int32_t kept;
};

/* An empty draft. Its spans are NULL if memory ran out. */
struct draft draft_create(const struct stock *stock, struct budget *budget);

void draft_copy(struct draft *to, const struct draft *from);

/* Makes `span` the one at `index`, or takes that one out. */
void draft_add(struct draft *draft, const struct stock *stock, int32_t index, struct span span);
void draft_remove(struct draft *draft, const struct stock *stock, int32_t index);

/* Shortens every span as far as it goes without losing a box, and counts the boxes kept. */
int32_t draft_tighten(const struct draft *draft, const struct stock *stock);

/* The cells between the outer neighbours of `count` spans from `first` on. */
static inline struct span draft_room(const struct draft *draft, const struct stock *stock,
                                     int32_t first, int32_t count)
{
    int32_t start = first > 0 ? end_of(draft->spans[first - 1]) : 0;
    int32_t end =
        first + count < draft->count ? draft->spans[first + count].start : stock->position_count;
    return (struct span){NO_BRAND, start, end - start};
}

/* The unused cells before the span at `index`, or after the last one if that is `count`. */
static inline struct span draft_gap(const struct draft *draft, const struct stock *stock,
                                    int32_t index)
{
    return draft_room(draft, stock, index, 0);
}

#endif
