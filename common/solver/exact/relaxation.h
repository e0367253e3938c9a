/* The Lagrangian relaxation at prices of 0: the most boxes that disjoint anchored spans can keep,
 * if a brand that keeps no box needed no room at all. That is weighted interval scheduling, one
 * pass along the shelf.
 *
 * On a shelf with room to spare, the brands left out usually fit into the gaps, and the bound is
 * met at once. Otherwise a second pass, backwards, tells which points a better layout could use. */
#ifndef COMMON_SOLVER_EXACT_RELAXATION_H
#define COMMON_SOLVER_EXACT_RELAXATION_H

#include "common/solver/exact/draft.h"

/* The ways to anchor a brand: to give it a span that keeps at least one of its boxes.
 *
 * A span exactly as long as the brand's size is one step, from its start to its end. A longer span
 * begins and ends on the brand's own boxes, and is taken box by box through open points, so that
 * the steps stay linear in the boxes:
 *
 *     position   0 1 2 3 4 5 6        B has size 4
 *     shelf      B B . . B . B
 *     exact      0 -----> 4           keeps 2
 *     longer     0 -------> (5) > (7) keeps 3, then 1 more; from (5) or (7) a step closes the span
 *
 * A point is a position from 0 to position_count, or an open point. */

struct anchor_step {
    int32_t from; /* points */
    int32_t to;
    int32_t kept;
};

/* The point where a span that may still grow has just taken in the box before `position`. */
static inline int32_t open_point(const struct instance *instance, int32_t position)
{
    return instance->position_count + 1 + position;
}

static inline bool is_open_point(const struct instance *instance, int32_t point)
{
    return point > instance->position_count;
}

static inline int32_t point_position(const struct instance *instance, int32_t point)
{
    return is_open_point(instance, point) ? point - open_point(instance, 0) : point;
}

static inline int32_t point_count(const struct instance *instance)
{
    return (instance->position_count + 1) * (instance->stretches ? 2 : 1);
}

/* Room enough for the steps of any one run. */
int64_t anchors_most_per_run(const struct instance *instance);

/* At least the number of spans of exactly a brand's size that keep a box. */
int64_t anchors_total(const struct instance *instance);

/* Lists the steps of spans whose first kept box is in `run`, and those that take in its boxes, and
 * returns their count. Taking the runs in walking order, every step into a point of a layout comes
 * before the layout's next step. Spans that lose over `most_lost` boxes may be left out. */
int32_t anchors_of_run(const struct instance *instance, struct span run, int32_t most_lost,
                       struct anchor_step *steps);

struct relaxation {
    const struct instance *instance;
    int32_t most_lost;         /* layouts with more relocations are of no interest */
    struct anchor_step *steps; /* room for one run's */
    int32_t *before;           /* by point: no layout through it keeps more boxes before it */
    int32_t *after;            /* likewise after it, once relaxation_backward has run */
};

/* Fills `before`, and gives the best path. False if the budget ran out or the shelf is too
 * disordered for it. Free the relaxation in either case. */
bool relaxation_forward(struct relaxation *relaxation, const struct instance *instance,
                        int32_t most_lost, struct path *path, struct budget *budget);

/* Fills `after`. */
bool relaxation_backward(struct relaxation *relaxation, struct budget *budget);

void relaxation_free(struct relaxation *relaxation);

/* A weaker bound, in time linear in the boxes however disordered. Each brand takes its best span
 * as if it were alone, and is charged for the cells beyond its size, of which few are spare. */
int32_t relaxation_by_brand(const struct instance *instance, struct budget *budget);

#endif
