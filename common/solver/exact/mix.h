/* Reads the master program's mix of paths: which rule it still breaks, and where it is undecided.
 */
#ifndef COMMON_SOLVER_EXACT_MIX_H
#define COMMON_SOLVER_EXACT_MIX_H

#include "common/solver/exact/master.h"

/* Lists up to `most` rules that every layout obeys, that the mix breaks, and that are not priced
 * yet. Returns their count. */
int32_t mix_broken_rules(const struct master *master, const struct stock *stock,
                         struct rule *broken, int32_t most);

/* Finds a rule that the mix breaks, and whose opposite it breaks too; it is nearer to obeying this
 * one. False if there is none. */
bool mix_choose_branch(const struct master *master, const struct stock *stock, struct rule *branch);

#endif
