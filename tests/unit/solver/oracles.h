/* Slow, plain solvers to compare with. */
#ifndef TESTS_UNIT_SOLVER_ORACLES_H
#define TESTS_UNIT_SOLVER_ORACLES_H

#include "tests/unit/solver/model.h"

/* The paper's (5)-(8) for a packed shelf without new brands: the Hungarian method on the matrix of
 * boxes and free cells. */
int64_t dense_objective(const struct model *model);

/* The fewest relocations, over every order and place of the brands. For up to ORACLE_BRANDS. */
enum {
    ORACLE_BRANDS = 7
};
int32_t fewest_relocations(const struct model *model, bool packed);

#endif
