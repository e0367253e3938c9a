/* Solves the master program (see master.h) by the primal simplex method, with a dense inverse that
 * is kept from one solution to the next. New columns, new rows and new limits on the prices all
 * leave the basis feasible, so a solution takes only a few pivots. */
#ifndef COMMON_SOLVER_EXACT_SIMPLEX_H
#define COMMON_SOLVER_EXACT_SIMPLEX_H

#include "common/solver/exact/master.h"

/* Needs a column, every column's entries, and the limits. Sets the basis, values and duals. */
bool simplex_solve(struct master *master);

/* Makes the next solution start afresh. */
void simplex_drop_basis(struct master *master);

#endif
