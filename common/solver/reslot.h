/* libreslot: the fewest moves that take boxes in while each brand's boxes stay side by side.
 *
 * A solver holds one line of cells and the boxes that wait to come in. Cells are numbered from 0 in
 * walking order, and brands are small numbers from 0 that the caller chooses. Keep a solver between
 * plans: each change repairs what it has worked out, at a price that follows the change. A plan
 * depends on the shelf, the incoming boxes and the options, not on the calls that led there.
 *
 * There is no global state. Use a solver from one thread at a time. A call that fails leaves the
 * shelf and the incoming boxes as they were. */
#ifndef RESLOT_H
#define RESLOT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What a cell holds, if not a box of some brand. */
enum {
    RESLOT_FREE = -1,
    RESLOT_BLOCKED = -2, /* skipped: the cells on either side are neighbours */
};

enum {
    RESLOT_NO_CELL = -1,
};

enum {
    RESLOT_MAX_CELLS = 1 << 26,
    RESLOT_MAX_BRANDS = 1 << 24, /* memory follows the highest brand, so number them densely */
};

enum reslot_status {
    RESLOT_OK,
    RESLOT_NO_ROOM, /* more incoming boxes than free cells */
    RESLOT_INVALID, /* an argument is out of range */
    RESLOT_NO_MEMORY,
    RESLOT_INTERNAL_ERROR, /* a bug: the solver failed a check of its own work. Destroy it. */
};

enum reslot_method {
    RESLOT_EXACT,
    RESLOT_ASSIGNMENT,
};

enum reslot_action {
    RESLOT_PUTAWAY = 1, /* dock to cell */
    RESLOT_RELOCATE,    /* cell to cell */
    RESLOT_LIFT,        /* cell to cart */
    RESLOT_DROP,        /* cart to cell; it takes the box of the latest LIFT */
};

struct reslot_options {
    enum reslot_method method;
    int32_t time_limit_ms; /* for RESLOT_EXACT; 0 means none */
    int64_t effort_limit;  /* likewise, in search steps, so the same everywhere; 0 means none */
    bool packed;           /* close every hole; a shelf that is packed always stays so */
};

/* Where a cell stands, in metres. Cells with one x share an aisle. */
struct reslot_point {
    double x;
    double y;
};

struct reslot_move {
    enum reslot_action action;
    int32_t brand;
    int32_t from; /* or RESLOT_NO_CELL */
    int32_t to;   /* or RESLOT_NO_CELL */
};

struct reslot_plan {
    struct reslot_move *moves; /* in an order that can be carried out */
    size_t move_count;
    int32_t incoming;
    int32_t relocations;            /* a LIFT and its DROP count as one */
    int32_t lower_bound;            /* no plan has fewer relocations; if equal, this is optimal */
    int32_t assignment_relocations; /* what RESLOT_ASSIGNMENT's plan takes */
    int64_t assignment_objective;   /* Song and Ahn's (5)-(8), or -1 where that does not apply */
};

struct reslot_change {
    int32_t cell;
    int32_t content; /* a brand, RESLOT_FREE or RESLOT_BLOCKED */
};

struct reslot_solver;

/* Each of `cells` is a brand, RESLOT_FREE or RESLOT_BLOCKED. They are copied. */
enum reslot_status reslot_solver_create(const int32_t *cells, int32_t cell_count,
                                        struct reslot_solver **solver);

/* The same, for cells that are kept in another form: `reader` is asked for them in walking order, a
 * few at a time, which spares a large shelf the array. */
typedef void reslot_cell_reader(const void *context, int32_t first, int32_t count, int32_t *cells);
enum reslot_status reslot_solver_read(reslot_cell_reader *reader, const void *context,
                                      int32_t cell_count, struct reslot_solver **solver);

void reslot_solver_destroy(struct reslot_solver *solver);

/* What a cell holds now. Beyond either end it is RESLOT_BLOCKED. */
int32_t reslot_solver_cell(const struct reslot_solver *solver, int32_t cell);

/* Changes cells, all at once: a pick, a correction, or the result of a plan. Incoming boxes stay;
 * RESLOT_NO_ROOM if they would no longer fit. Of several changes to one cell, the last counts. */
enum reslot_status reslot_solver_change(struct reslot_solver *solver,
                                        const struct reslot_change *changes, size_t count);

/* Adds incoming boxes, of a brand on the shelf or a new one, or takes some back. */
enum reslot_status reslot_solver_add(struct reslot_solver *solver, int32_t brand, int32_t boxes);
enum reslot_status reslot_solver_withdraw(struct reslot_solver *solver, int32_t brand,
                                          int32_t boxes);

/* Plans the incoming boxes, and brings strays back. The solver's shelf and incoming boxes stay as
 * they are. Release the plan with reslot_plan_free. */
enum reslot_status reslot_solver_plan(struct reslot_solver *solver,
                                      const struct reslot_options *options,
                                      struct reslot_plan *plan);
void reslot_plan_free(struct reslot_plan *plan);

const char *reslot_status_text(enum reslot_status status);

/* Walking and working time.
 *
 * One worker starts at the first cell, and need not come back. Incoming boxes ride along on their
 * pallet. Neither they nor a lifted box take one of the cart's places. */

enum reslot_objective {
    RESLOT_FEWEST_MOVES, /* and among such plans, a short walk */
    RESLOT_LEAST_TIME,   /* of handling and walking together */
};

#define RESLOT_USUAL_HANDLING_S 20.0
#define RESLOT_USUAL_WALK_M_PER_S 1.0
#define RESLOT_USUAL_CELL_WIDTH_M 0.6

enum reslot_act {
    RESLOT_TAKE = 1, /* at the move's `from` */
    RESLOT_PUT,      /* at its `to` */
};

struct reslot_stop {
    int32_t move; /* an index into the plan's moves */
    enum reslot_act act;
};

/* A move's first stop comes after the last stop of the move that empties its cell. */
struct reslot_route {
    struct reslot_stop *stops;
    size_t stop_count;
    double walk_m;
    double seconds;            /* of walking, and of handling each incoming and relocated box */
    double assignment_seconds; /* what RESLOT_ASSIGNMENT's plan takes; -1 unless for least time */
    double routing_us;         /* the part of the call that went into finding routes */
};

/* New settings ask for the fewest moves with a cart of 1, on a straight line of cells, with the
 * usual values above. A setter that gives RESLOT_INVALID changes nothing. Planning only reads the
 * settings, so several solvers may share them. */
struct reslot_settings;

enum reslot_status reslot_settings_create(struct reslot_settings **settings);
void reslot_settings_destroy(struct reslot_settings *settings);

enum reslot_status reslot_settings_set_objective(struct reslot_settings *settings,
                                                 enum reslot_objective objective);

/* How many shelved boxes a worker can carry at once. */
enum reslot_status reslot_settings_set_cart(struct reslot_settings *settings, int32_t boxes);

/* For one box, taking and putting together. */
enum reslot_status reslot_settings_set_handling(struct reslot_settings *settings, double seconds);
enum reslot_status reslot_settings_set_speed(struct reslot_settings *settings, double metres_per_s);

/* Counts only while there are no points. Blocked cells are as wide as the others. */
enum reslot_status reslot_settings_set_cell_width(struct reslot_settings *settings, double metres);

/* One point for each cell, or NULL for a straight line. They are not copied: keep them unchanged
 * for as long as the settings are in use. */
enum reslot_status reslot_settings_set_points(struct reslot_settings *settings,
                                              const struct reslot_point *points, int32_t count);

/* How far a search has come. Later versions may add fields at the end. */
struct reslot_progress {
    int32_t relocations; /* of the best plan so far */
    int32_t lower_bound;
    double seconds; /* of that plan's work, or -1 while it has no route */
};

/* reslot_solver_route calls the observer on its own thread, about every 10 ms of a search; a plan
 * that needs no search has no call. The observer must not use that solver. Once it returns false it
 * is not called again, and the plan is the best so far, as at the time limit. NULL removes it. */
typedef bool reslot_observer(void *context, const struct reslot_progress *progress);
void reslot_settings_set_observer(struct reslot_settings *settings, reslot_observer *observer,
                                  void *context);

/* Straight along an aisle, or round the nearer end into another one. To a plan, the ends are the
 * least and the greatest y of its points. */
double reslot_metres_between(struct reslot_point from, struct reslot_point to, double least_y,
                             double most_y);

/* Plans as reslot_solver_plan does, for the settings' objective, and finds the worker a route. The
 * moves are listed in the order in which the route finishes them. The time limit covers the whole
 * call, with either method; the effort limit holds for each of its searches. `lower_bound` is in
 * relocations under either objective. Release the plan and the route. */
enum reslot_status reslot_solver_route(struct reslot_solver *solver,
                                       const struct reslot_options *options,
                                       const struct reslot_settings *settings,
                                       struct reslot_plan *plan, struct reslot_route *route);
void reslot_route_free(struct reslot_route *route);

#ifdef __cplusplus
}
#endif

#endif
