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
#ifndef COMMON_SOLVER_EXACT_STEPS_H
#define COMMON_SOLVER_EXACT_STEPS_H

#include "common/solver/exact/stock.h"

struct step {
    int32_t from; /* points */
    int32_t to;
    int32_t kept;
};

/* The point where a span that may still grow has just taken in the box before `position`. */
static inline int32_t open_point(const struct stock *stock, int32_t position)
{
    return stock->position_count + 1 + position;
}

static inline bool is_open_point(const struct stock *stock, int32_t point)
{
    return point > stock->position_count;
}

static inline int32_t point_position(const struct stock *stock, int32_t point)
{
    return is_open_point(stock, point) ? point - open_point(stock, 0) : point;
}

static inline int32_t point_count(const struct stock *stock)
{
    return (stock->position_count + 1) * (stock->stretches ? 2 : 1);
}

/* Room enough for the steps of any one run. */
int64_t steps_most_per_run(const struct stock *stock);

/* About how many steps all runs have together. */
int64_t steps_total(const struct stock *stock);

/* Lists the steps of spans whose first kept box is in `run`, and those that take in its boxes, and
 * returns their count. Taking the runs in walking order, every step into a point of a layout comes
 * before the layout's next step. Steps of spans that lose over `most_lost` boxes may be left out.
 */
int32_t steps_of_run(const struct stock *stock, struct span run, int32_t most_lost,
                     struct step *steps);

#endif
