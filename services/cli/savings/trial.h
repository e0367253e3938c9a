/* The ways to plan side by side, each on its own copy of a shelf, given the same receipts and
 * picks.
 *
 * A brand's boxes are numbered from 0, alike in every copy. So a pick takes the same box from each,
 * wherever that copy's plans have put it. */
#ifndef SERVICES_CLI_SAVINGS_TRIAL_H
#define SERVICES_CLI_SAVINGS_TRIAL_H

#include "common/base/random.h"
#include "common/shelf/work.h"
#include "services/cli/savings/history_file.h"

enum strategy {
    STRATEGY_ASSIGNMENT,
    STRATEGY_FEWEST_MOVES,
    STRATEGY_LEAST_TIME,
    STRATEGY_COUNT,
};

struct trial_settings {
    struct reslot_options options; /* but for the method */
    struct work work;              /* but for the objective */
    uint64_t seed;
    void (*on_progress)(double share_done); /* of this trial, from 0 to 1 */
};

/* What one strategy's plans came to. */
struct effort {
    int64_t proved;
    int64_t relocations;
    double walk_m;
    double seconds;
};

/* The totals after a receipt. */
struct milestone {
    int32_t day;
    const char *date; /* as the history has it, which owns it; or NULL */
    int64_t incoming;
    double seconds[STRATEGY_COUNT];
};

struct trial_score {
    struct effort efforts[STRATEGY_COUNT];
    int32_t cells; /* in use */
    int64_t incoming;
    int64_t picked;
    double fullness;              /* from 0 to 1, after each receipt, added up */
    struct milestone *milestones; /* release with free() */
    size_t milestone_capacity;
    size_t receipts;
};

struct trial {
    const struct trial_settings *settings;
    struct shelf_copy *copies; /* by strategy */
    int32_t *on_dock;          /* boxes, by brand */
    int32_t dock_boxes;
    int32_t cell_count;
    int32_t brand_count;
    int32_t boxes; /* on the shelf or the dock */
    struct random random;
    struct trial_score score;
};

/* `brand_count` covers the shelf's brands and all that will arrive. */
void trial_start(struct trial *trial, const struct shelf *shelf, int32_t brand_count,
                 const struct trial_settings *settings);

/* Frees the trial, and hands over its score. */
struct trial_score trial_finish(struct trial *trial);

/* The brand's boxes on the shelf. */
int32_t trial_stock(const struct trial *trial, int32_t brand);

/* One of those leaves, drawn at random; if there is none, one from the dock. */
void trial_pick(struct trial *trial, int32_t brand);

/* Boxes arrive on the dock, and stay there until trial_store. `date` may be NULL. */
void trial_receive(struct trial *trial, int32_t brand, int32_t boxes);
bool trial_store(struct trial *trial, int32_t day, const char *date, struct error *error);

/* Stores and puts the shelf in order as trial_store does, then starts counting from nothing. */
bool trial_settle(struct trial *trial, struct error *error);

/* A whole trial of a history that was read for this shelf. There is a score after a failure too. */
bool trial_replay(const struct history *history, const struct shelf *shelf,
                  const struct trial_settings *settings, struct trial_score *score,
                  struct error *error);

#endif
