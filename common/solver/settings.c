#include "common/solver/settings.h"

#include <stdlib.h>

/* Far beyond any warehouse, and small enough that no sum of them overflows. */
static const double MOST_VALUE = 1e9;
static const double LEAST_SPEED = 1e-3;

enum reslot_status reslot_settings_create(struct reslot_settings **settings)
{
    *settings = malloc(sizeof **settings);
    if (*settings == NULL) {
        return RESLOT_NO_MEMORY;
    }
    **settings = (struct reslot_settings){
        .objective = RESLOT_FEWEST_MOVES,
        .cart = 1,
        .handling_s = RESLOT_USUAL_HANDLING_S,
        .walk_m_per_s = RESLOT_USUAL_WALK_M_PER_S,
        .cell_width_m = RESLOT_USUAL_CELL_WIDTH_M,
    };
    return RESLOT_OK;
}

void reslot_settings_destroy(struct reslot_settings *settings)
{
    free(settings);
}

enum reslot_status reslot_settings_set_objective(struct reslot_settings *settings,
                                                 enum reslot_objective objective)
{
    if (objective != RESLOT_FEWEST_MOVES && objective != RESLOT_LEAST_TIME) {
        return RESLOT_INVALID;
    }
    settings->objective = objective;
    return RESLOT_OK;
}

enum reslot_status reslot_settings_set_cart(struct reslot_settings *settings, int32_t boxes)
{
    if (boxes < 1) {
        return RESLOT_INVALID;
    }
    settings->cart = boxes;
    return RESLOT_OK;
}

/* False for NaN too. */
static bool is_in_range(double value, double least)
{
    return value >= least && value <= MOST_VALUE;
}

static enum reslot_status set_number(double *setting, double value, double least)
{
    if (!is_in_range(value, least)) {
        return RESLOT_INVALID;
    }
    *setting = value;
    return RESLOT_OK;
}

enum reslot_status reslot_settings_set_handling(struct reslot_settings *settings, double seconds)
{
    return set_number(&settings->handling_s, seconds, 0);
}

enum reslot_status reslot_settings_set_speed(struct reslot_settings *settings, double metres_per_s)
{
    return set_number(&settings->walk_m_per_s, metres_per_s, LEAST_SPEED);
}

enum reslot_status reslot_settings_set_cell_width(struct reslot_settings *settings, double metres)
{
    return set_number(&settings->cell_width_m, metres, 0);
}

enum reslot_status reslot_settings_set_points(struct reslot_settings *settings,
                                              const struct reslot_point *points, int32_t count)
{
    count = points == NULL ? 0 : count;
    if (count < 0) {
        return RESLOT_INVALID;
    }
    double least_y = count > 0 ? points[0].y : 0;
    double most_y = least_y;
    for (const struct reslot_point *point = points; count > 0 && point < points + count; point++) {
        if (!is_in_range(point->x, -MOST_VALUE) || !is_in_range(point->y, -MOST_VALUE)) {
            return RESLOT_INVALID;
        }
        least_y = point->y < least_y ? point->y : least_y;
        most_y = point->y > most_y ? point->y : most_y;
    }
    settings->points = points;
    settings->point_count = count;
    settings->least_y = least_y;
    settings->most_y = most_y;
    return RESLOT_OK;
}

void reslot_settings_set_observer(struct reslot_settings *settings, reslot_observer *observer,
                                  void *context)
{
    settings->observer = observer;
    settings->observer_context = context;
}

double reslot_metres_between(struct reslot_point from, struct reslot_point to, double least_y,
                             double most_y)
{
    return settings_metres(&(struct reslot_settings){.least_y = least_y, .most_y = most_y}, from,
                           to);
}
