/* Which boxes the next plan takes in: those on the cart, then whole receipts, oldest first. A
 * receipt that does not fit waits, and those behind it go ahead. */
#ifndef SERVICES_PLANNER_ADMISSION_H
#define SERVICES_PLANNER_ADMISSION_H

#include "services/planner/mirror.h"

/* It lives in the arena. */
struct admission {
    struct candidate {
        const Stored__Receipt *receipt;
        const struct record_list *boxes;
        int32_t needed;
        int32_t free_cells; /* left for it; it is admitted if they are enough */
    } * candidates;
    size_t candidate_count;

    const Stored__Move **boxes; /* admitted, by brand and then by age */
    size_t box_count;
    struct demand *demands;
    size_t *next_box; /* for each demand */
    size_t demand_count;
};

struct admission admission_decide(struct arena *arena, const struct zone *zone, int32_t free_cells);

/* The oldest admitted box of the brand that has not been taken. There must be one. */
const Stored__Move *admission_take(struct admission *admission, int32_t brand);

static inline bool candidate_fits(const struct candidate *candidate)
{
    return candidate->needed <= candidate->free_cells;
}

#endif
