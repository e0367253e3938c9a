/* A path is the answer of a relaxation: disjoint spans in walking order, like a layout, but a brand
 * may have no span or several, and a span may be a slot: room set aside for whichever brand needs
 * it, whose brand is NO_BRAND. */
#ifndef COMMON_SOLVER_EXACT_PATH_H
#define COMMON_SOLVER_EXACT_PATH_H

#include "common/solver/exact/stock.h"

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

#endif
