/* Both methods side by side, each on its own copy of a shelf, given the same receipts and picks. */
#ifndef SERVICES_CLI_SAVINGS_TRIAL_H
#define SERVICES_CLI_SAVINGS_TRIAL_H

#include "common/base/random.h"
#include "services/cli/savings/replay.h"

enum {
    TRIAL_METHODS = 2,
};

struct trial_settings {
    struct reslot_options options; /* but for the method */
    uint64_t seed;
};

struct trial_score {
    struct tally tallies[TRIAL_METHODS]; /* by enum reslot_method */
    int64_t picked;
    double fullness; /* from 0 to 1, after each receipt, added up */
};

struct trial {
    struct replay replays[TRIAL_METHODS];
    struct random random;
    int32_t usable_cells;
    int32_t boxes; /* on the shelf or the dock */
    int64_t picked;
    double fullness;
};

void trial_start(struct trial *trial, const struct shelf *shelf, int32_t brand_count,
                 const struct trial_settings *settings);
void trial_free(struct trial *trial);

/* The brand's boxes on the shelf. */
int32_t trial_stock(const struct trial *trial, int32_t brand);

/* One of those leaves, drawn at random. */
void trial_pick(struct trial *trial, int32_t brand);

/* Boxes arrive on the dock, and stay there until trial_store. */
void trial_receive(struct trial *trial, int32_t brand, int32_t boxes);
bool trial_store(struct trial *trial, struct error *error);

/* Stores and puts the shelf in order as trial_store does, then starts counting from nothing. */
bool trial_settle(struct trial *trial, struct error *error);

struct trial_score trial_score(const struct trial *trial);

#endif
