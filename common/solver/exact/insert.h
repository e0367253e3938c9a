/* Puts one more brand into a draft, at the best place, sliding the other spans as is best.
 *
 * The spans keep their order, and no boundary between them moves further than the new brand's size.
 * For each boundary and each position it may move to, one table holds the most boxes kept to its
 * left and another the most to its right. The new span goes where the three add up highest:
 *
 *     [ A ] [ B ]  |<- new ->|  [ C ][ D ]
 *     left(x)      x    x+size  right(x + size)
 *
 * In a draft of many hundreds of spans, only its roomiest part is searched. */
#ifndef COMMON_SOLVER_EXACT_INSERT_H
#define COMMON_SOLVER_EXACT_INSERT_H

#include "common/solver/exact/draft.h"

/* False, with the draft unchanged, if the budget ran out or the tables would be too large. */
bool insert_brand(struct draft *draft, const struct instance *instance, int32_t brand,
                  struct budget *budget);

#endif
