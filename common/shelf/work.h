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

/* Where plans take a cell to be: a shelf without x and y is one straight aisle. */
static inline struct reslot_point work_point(const struct shelf *shelf, double cell_width_m,
                                             int32_t cell)
{
    return shelf->points != NULL ? shelf->points[cell]
                                 : (struct reslot_point){0, cell * cell_width_m};
}

/* The solver's settings for a shelf, whose points they borrow. The caller destroys them. */
struct reslot_settings *work_settings(const struct work *work, const struct shelf *shelf);

#endif
