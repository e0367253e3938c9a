/* What plans aim for, and what a worker's time is counted by. */
#ifndef COMMON_SHELF_WORK_H
#define COMMON_SHELF_WORK_H

#include "common/shelf/shelf.h"

/* By enum reslot_objective, then NULL. */
extern const char *const work_objective_names[];

/* Each value is within the range that libreslot takes. */
struct work {
    enum reslot_objective objective;
    int32_t cart;
    double handling_s;
    double walk_m_per_s;
    double cell_width_m;
};

extern const struct work work_usual;

/* The solver's settings for a shelf, whose points they borrow. The caller destroys them. */
struct reslot_settings *work_settings(const struct work *work, const struct shelf *shelf);

#endif
