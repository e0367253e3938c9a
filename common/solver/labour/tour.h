/* One worker's way through a plan: its stops, and the order in which they are visited.
 *
 * A move begins only when the move that empties its cell is done, as in a live zone. So each stop
 * waits for at most one other, the stops form chains, and a tour is any interleaving of the chains
 * that does not overfill the cart.
 *
 *     shelf    A B B .     2 A arrive
 *     chain    take B at 1 -> put B at 3 -> put A at 1
 *
 * The cycles of a plan are linked into one chain, so that one box at most is lifted at a time. */
#ifndef COMMON_SOLVER_LABOUR_TOUR_H
#define COMMON_SOLVER_LABOUR_TOUR_H

#include "common/solver/exact/budget.h"
#include "common/solver/settings.h"

enum {
    NO_STOP = -1,
    TOUR_START = 0, /* the stop at the first cell, where nothing is done */
    NOT_VISITED = -1,
};

#define TOUR_TOLERANCE_M 1e-6 /* walks that differ by less are equally long */

/* Where a stop is. Two stops of one brand may trade sites. */
struct location {
    struct reslot_point point;
    int32_t cell;
    int32_t index; /* in tour.by_site */
};

struct stop {
    struct location site;
    int32_t brand;
    enum reslot_action action;
    int32_t load;   /* what it adds to the cart: 1, 0 or -1 */
    int32_t before; /* its neighbours in its chain, or NO_STOP */
    int32_t after;
    int32_t rank; /* in tour.order; a spare cell is NOT_VISITED */
};

/* The range of tour.by_site that shares an x. */
struct aisle {
    int32_t first;
    int32_t end;
};

struct tour {
    const struct reslot_settings *settings;
    struct stop *stops;
    int32_t stop_count;
    int32_t *order; /* of the stops that are visited */
    int32_t length;
    int32_t *by_site;     /* all stops, by x and then y */
    struct aisle *aisles; /* for each of those */
};

/* The tour that does the plan's moves as they are listed. `spares` are moves into free cells that
 * the plan leaves free, but that their brands might use instead. False if memory ran out. Release
 * the tour either way. */
bool tour_init(struct tour *tour, const struct reslot_settings *settings,
               const struct reslot_plan *plan, const struct reslot_move *spares,
               int32_t spare_count);
void tour_release(struct tour *tour);

double tour_metres(const struct tour *tour);

/* Where it costs no walking, fills a brand's cells in their own order, as people expect to and as a
 * checklist can say in one line. False if memory ran out. */
bool tour_tidy(struct tour *tour);

/* Rewrites the plan's moves, in the order in which the tour finishes them, and their stops. */
void tour_write(const struct tour *tour, struct reslot_plan *plan, struct reslot_stop *stops);

/* nearest_neighbour.c: reorders the tour by always going to the nearest stop that can be done.
 * False if memory ran out. */
bool tour_go_nearest(struct tour *tour);

/* three_opt.c: local search, until the budget is spent. It may end on a longer tour. */
void tour_improve(struct tour *tour, struct budget *budget);

static inline double tour_leg(const struct tour *tour, int32_t from, int32_t to)
{
    return settings_metres(tour->settings, tour->stops[from].site.point,
                           tour->stops[to].site.point);
}

#endif
