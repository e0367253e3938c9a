/* A plain model of a shelf and its incoming boxes. It shares no code with the solver. */
#ifndef TESTS_UNIT_SOLVER_MODEL_H
#define TESTS_UNIT_SOLVER_MODEL_H

#include "common/base/random.h"
#include "common/solver/reslot.h"

enum {
    MODEL_CELLS = 20000,
    MODEL_BRANDS = 400,
};

struct model {
    int32_t cell_count;
    int32_t cells[MODEL_CELLS];
    int32_t incoming[MODEL_BRANDS];
};

/* A shelf such as "BB.U#", where '.' is free and '#' blocked, and a letter for each incoming box.
 */
void model_parse(struct model *model, const char *shelf, const char *incoming);
void model_assert_shelf(const struct model *model, const char *shelf);

struct model_shape {
    int32_t cells;
    int32_t brands;
    int32_t percent_full;
    int32_t picks;
    int32_t swaps;
    int32_t blocked;
};

/* A packed shelf, then so many picks, swaps of two cells and blocked cells. Nothing is incoming. */
void model_invent(struct model *model, struct model_shape shape, struct random *random);

/* Adds as many of so many boxes as fit, of a few brands below `brands`. */
void model_receive(struct model *model, int32_t boxes, int32_t brands, struct random *random);

int32_t model_boxes(const struct model *model, int32_t brand);
int32_t model_room(const struct model *model); /* free cells less incoming boxes */
bool model_is_grouped(const struct model *model);
bool model_is_packed(const struct model *model);

struct reslot_solver *model_solver(const struct model *model);

/* The assignment method's plan, from a solver of its own. */
struct reslot_plan model_plan(const struct model *model, bool packed);

/* Carries a plan out, and fails the test if it breaks a rule or misstates a figure. */
void model_carry_out(struct model *model, const struct reslot_plan *plan, bool packed);

/* The same, and the rules that hold only for reslot_solver_plan. */
void model_replay(struct model *model, const struct reslot_plan *plan, bool packed);

void assert_same_plan(const struct reslot_plan *first, const struct reslot_plan *second);

#endif
