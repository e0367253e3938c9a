/* Chooses among equal layouts. A brand that keeps no box costs the same wherever it goes, so each
 * such brand, largest first, moves to the free cells nearest its middle box; at equal distance, to
 * the earlier ones. This is repeated while it brings a brand nearer, up to a few times. */
#ifndef COMMON_SOLVER_EXACT_TIE_BREAK_H
#define COMMON_SOLVER_EXACT_TIE_BREAK_H

#include "common/solver/exact/draft.h"

/* Its effort is in proportion to the shelf. False, with the draft unchanged, if memory ran out. */
bool tie_break_by_distance(struct draft *draft, const struct instance *instance);

#endif
