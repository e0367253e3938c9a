/* Reads the master program's fractional solution, a weighted mean of paths: which constraints it
 * violates, and where to branch. */
#ifndef COMMON_SOLVER_EXACT_SEPARATION_H
#define COMMON_SOLVER_EXACT_SEPARATION_H

#include "common/solver/exact/master.h"

/* Lists up to `most` constraints that every layout obeys, that the solution breaks, and that are
 * not priced yet. Returns their count. */
int32_t separation_violated(const struct master *master, const struct instance *instance,
                            struct constraint *broken, int32_t most);

/* Finds a constraint that the solution breaks, and whose opposite it breaks too; it is nearer to
 * obeying this one. False if there is none. */
bool separation_choose_branch(const struct master *master, const struct instance *instance,
                              struct constraint *branch);

#endif
