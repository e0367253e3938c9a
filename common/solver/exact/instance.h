/* The problem, indexed for the questions that the search asks all the time.
 *
 * The search counts the boxes that a layout keeps in place, and maximises that:
 * relocations = box_count - kept. */
#ifndef COMMON_SOLVER_EXACT_INSTANCE_H
#define COMMON_SOLVER_EXACT_INSTANCE_H

#include "common/solver/exact/budget.h"
#include "common/solver/layout.h"
#include "common/solver/numbers.h"

enum {
    NO_BRAND = -1,
};

/* One brand's boxes. */
struct holding {
    int32_t *boxes; /* positions, ascending */
    int32_t box_count;
    int32_t size;   /* with the incoming boxes */
    int32_t rank;   /* of that size, in instance.sizes */
    bool scattered; /* another brand's box lies between two of its own */
    bool stretches; /* a span longer than its size is allowed, and could keep more */
};

struct instance {
    const struct problem *problem;
    int32_t position_count;
    int32_t box_count;
    int32_t spare_count;      /* the cells that stay free in any layout */
    int32_t *owner;           /* by position, and one past the end: a brand or NO_BRAND */
    int32_t *boxes;           /* the memory of every holding's `boxes` */
    struct holding *holdings; /* by brand */
    int32_t *by_size;         /* the brands that need a span, largest first */
    int32_t span_count;       /* how many those are */
    int32_t *sizes;           /* the distinct sizes, ascending */
    int32_t rank_count;
    bool stretches; /* some holding does */
};

/* The problem must outlive the instance. Free the instance even if this fails. */
bool instance_init(struct instance *instance, const struct problem *problem, struct budget *budget);
void instance_free(struct instance *instance);

/* How many of the brand's boxes lie before `position`. */
int32_t instance_boxes_before(const struct instance *instance, int32_t brand, int32_t position);

/* How many of its brand's boxes lie inside the span. */
int32_t instance_kept(const struct instance *instance, struct span span);

/* The size must be some brand's. */
int32_t instance_rank_of_size(const struct instance *instance, int32_t size);

static inline int32_t end_of(struct span span)
{
    return span.start + span.length;
}

#endif
