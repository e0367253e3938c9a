#include "common/shelf/work.h"

#include "common/base/invariant.h"
#include "common/base/memory.h"

const char *const work_objective_names[] = {
    [RESLOT_FEWEST_MOVES] = "moves", [RESLOT_LEAST_TIME] = "time", NULL};

const struct work work_usual = {RESLOT_FEWEST_MOVES, 1, RESLOT_USUAL_HANDLING_S,
                                RESLOT_USUAL_WALK_M_PER_S, RESLOT_USUAL_CELL_WIDTH_M};

struct reslot_settings *work_settings(const struct work *work, const struct shelf *shelf)
{
    struct reslot_settings *settings = NULL;
    if (reslot_settings_create(&settings) != RESLOT_OK) {
        memory_exhausted();
    }
    const enum reslot_status statuses[] = {
        reslot_settings_set_objective(settings, work->objective),
        reslot_settings_set_cart(settings, work->cart),
        reslot_settings_set_handling(settings, work->handling_s),
        reslot_settings_set_speed(settings, work->walk_m_per_s),
        reslot_settings_set_cell_width(settings, work->cell_width_m),
        reslot_settings_set_points(settings, shelf->points, shelf_cell_count(shelf)),
    };
    for (size_t i = 0; i < COUNT_OF(statuses); i++) {
        INVARIANT(statuses[i] == RESLOT_OK);
    }
    return settings;
}
