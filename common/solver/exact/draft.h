/* A layout in the making: disjoint spans in walking order, at most one for each brand. */
#ifndef COMMON_SOLVER_EXACT_DRAFT_H
#define COMMON_SOLVER_EXACT_DRAFT_H

#include "common/solver/exact/instance.h"

struct draft {
    struct span *spans; /* room for instance.span_count; release with free() */
    int32_t count;
    int32_t kept;
};

/* An empty draft. Its spans are NULL if memory ran out. */
struct draft draft_create(const struct instance *instance, struct budget *budget);

void draft_copy(struct draft *to, const struct draft *from);

/* Makes `span` the one at `index`, or takes that one out. */
void draft_add(struct draft *draft, const struct instance *instance, int32_t index,
               struct span span);
void draft_remove(struct draft *draft, const struct instance *instance, int32_t index);

/* Shortens every span as far as it goes without losing a box, and counts the boxes kept. */
int32_t draft_tighten(const struct draft *draft, const struct instance *instance);

/* The cells between the outer neighbours of `count` spans from `first` on. */
static inline struct span draft_room(const struct draft *draft, const struct instance *instance,
                                     int32_t first, int32_t count)
{
    int32_t start = first > 0 ? end_of(draft->spans[first - 1]) : 0;
    int32_t end =
        first + count < draft->count ? draft->spans[first + count].start : instance->position_count;
    return (struct span){NO_BRAND, start, end - start};
}

/* The unused cells before the span at `index`, or after the last one if that is `count`. */
static inline struct span draft_gap(const struct draft *draft, const struct instance *instance,
                                    int32_t index)
{
    return draft_room(draft, instance, index, 0);
}

/* A path is the answer of a relaxation: disjoint spans in walking order, like a layout, but a brand
 * may have no span or several, and a span may be a placeholder: room set aside for whichever brand
 * needs it, whose brand is NO_BRAND. */

struct path {
    struct span *spans; /* release with free() */
    int32_t count;
    int32_t capacity;
    int32_t kept;
};

static inline bool path_add(struct path *path, struct span span, struct budget *budget)
{
    if (path->count == path->capacity &&
        !budget_reserve(budget, &path->spans, &path->capacity, path->count + 64, sizeof span)) {
        return false;
    }
    path->spans[path->count++] = span;
    return true;
}

void path_reverse(struct path *path);

#endif
