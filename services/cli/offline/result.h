/* A plan for a shelf and a receipt, with all that its writers show. */
#ifndef SERVICES_CLI_OFFLINE_RESULT_H
#define SERVICES_CLI_OFFLINE_RESULT_H

#include <jansson.h>

#include "common/shelf/incoming.h"
#include "common/shelf/work.h"

/* By enum reslot_method, then NULL. */
extern const char *const result_method_names[];

struct result {
    const struct shelf *shelf; /* as it is before the moves */
    int32_t first_new_brand;   /* it and those after it are in the receipt alone */
    enum reslot_method method;
    struct work work;
    bool has_route_columns; /* in CSV, which otherwise keeps to its first five */
    struct reslot_plan plan;
    struct reslot_route route;
    const char **box_ids; /* for each move, NULL if unknown; the shelf and receipt own the ids */
    double solve_us;      /* without the routing */
};

/* A move as the user reads it. What it does not have is NULL. */
struct result_move {
    const char *action; /* "PUTAWAY" */
    const char *verb;   /* "Put away" */
    const char *brand;
    const char *from;
    const char *to;
    const char *box_id;
};

/* The receipt's new brands join the shelf's. After a failure there is nothing to free. */
bool result_solve(struct result *result, struct shelf *shelf, const struct incoming *receipt,
                  const struct reslot_options *options, const struct work *work,
                  struct error *error);
void result_free(struct result *result);

/* The shelf as the moves leave it. The caller frees its `cells`; all else is borrowed. */
struct shelf result_shelf_after(const struct result *result);

struct result_move result_move(const struct result *result, size_t index);

/* The caller releases it. */
json_t *result_move_json(const struct result *result, size_t index);

static inline bool result_is_optimal(const struct result *result)
{
    return result->plan.relocations == result->plan.lower_bound;
}

/* Relocations, against the assignment's plan. A plan for the least time may have more. */
static inline int32_t result_saved(const struct result *result)
{
    return result->plan.assignment_relocations - result->plan.relocations;
}

#endif
