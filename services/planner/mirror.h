/* A solver that is kept equal to a zone's projected shelf, at a price that follows the changes. */
#ifndef SERVICES_PLANNER_MIRROR_H
#define SERVICES_PLANNER_MIRROR_H

#include "common/zone/operations.h"

struct mirror;

/* The zone and `work` must outlive it. */
struct mirror *mirror_create(struct zone *zone, const struct work *work);
void mirror_destroy(struct mirror *mirror);

/* The free cells of the zone's projected shelf. */
int32_t mirror_free_cells(const struct mirror *mirror, const struct zone *zone);

/* Takes in the zone's dirty cells, and makes these boxes the incoming ones. They must fit, and be
 * in rising order of brand. */
void mirror_update(struct mirror *mirror, struct zone *zone, struct arena *arena,
                   const struct demand *demands, size_t count);

/* The solution belongs to the mirror. It is solved anew only if an update changed something, so a
 * commit that lost to a confirmation is tried again at once. */
struct solution mirror_plan(struct mirror *mirror, const struct reslot_options *options,
                            int64_t (*steady_ns)(void));

#endif
