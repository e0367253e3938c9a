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

#ifdef __cplusplus
}
#endif

#endif
