/* One shelf living through receipts and picks under one method.
 *
 * A brand's boxes are numbered from 0. Replays that are given the same calls number them alike, so
 * a pick takes the same box from each, wherever its method has put it. */
#ifndef SERVICES_CLI_SAVINGS_REPLAY_H
#define SERVICES_CLI_SAVINGS_REPLAY_H

#include "common/base/error.h"
#include "common/shelf/shelf.h"

struct tally {
    int64_t plans;
    int64_t proved;
    int64_t incoming;
    int64_t relocations;
};

/* Where each of a brand's boxes is. */
struct stock {
    int32_t *cells;
    size_t capacity;
    int32_t boxes;
    int32_t on_dock; /* not among those boxes */
};

struct replay {
    struct reslot_options options;
    int32_t *contents; /* as reslot_solver_create takes them */
    int32_t *numbers;  /* of the box in each cell */
    int32_t cell_count;
    struct stock *stocks;
    int32_t brand_count;
    struct tally tally;
};

/* `brand_count` covers the shelf's brands and all that will arrive. */
void replay_start(struct replay *replay, const struct shelf *shelf, int32_t brand_count,
                  struct reslot_options options);
void replay_free(struct replay *replay);

/* The brand's last box takes over the number. */
void replay_pick(struct replay *replay, int32_t brand, int32_t number);

/* Plans the boxes on the dock, carries the plan out and counts it. */
bool replay_store(struct replay *replay, struct error *error);

#endif
