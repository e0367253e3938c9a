/* What lies behind struct reslot_settings, and the distances and times that follow from it. */
#ifndef COMMON_SOLVER_SETTINGS_H
#define COMMON_SOLVER_SETTINGS_H

#include "common/solver/reslot.h"

struct reslot_settings {
    enum reslot_objective objective;
    int32_t cart;
    double handling_s;
    double walk_m_per_s;
    double cell_width_m;
    const struct reslot_point *points; /* by cell, or NULL for a straight line */
    int32_t point_count;
    double least_y; /* the aisles' ends */
    double most_y;
    reslot_observer *observer; /* or NULL */
    void *observer_context;
};

/* A straight line is one aisle. */
static inline struct reslot_point settings_point(const struct reslot_settings *settings,
                                                 int32_t cell)
{
    return settings->points != NULL ? settings->points[cell]
                                    : (struct reslot_point){0, cell * settings->cell_width_m};
}

static inline double settings_metres(const struct reslot_settings *settings,
                                     struct reslot_point from, struct reslot_point to)
{
    if (from.x == to.x) {
        return __builtin_fabs(from.y - to.y);
    }
    double by_one_end = from.y + to.y - 2 * settings->least_y;
    double by_other_end = 2 * settings->most_y - from.y - to.y;
    return __builtin_fabs(from.x - to.x) + (by_one_end < by_other_end ? by_one_end : by_other_end);
}

static inline double settings_seconds(const struct reslot_settings *settings, int32_t boxes,
                                      double metres)
{
    return boxes * settings->handling_s + metres / settings->walk_m_per_s;
}

#endif
