/* Seeded trade, day by day. docs/using/savings.md describes the model for users.
 *
 * Each brand has a share of the shelf, which drifts with fashion, and now and then a brand is
 * replaced by a new one. Every day some boxes are picked, and one receipt brings the shelf back to
 * its level with the brands that are furthest below their share. */
#ifndef SERVICES_CLI_SAVINGS_TRADE_H
#define SERVICES_CLI_SAVINGS_TRADE_H

#include "services/cli/savings/trial.h"

struct trade {
    int32_t days;
    int32_t turns;        /* how many times the stock is sold in a year */
    int32_t percent_full; /* after each receipt */
};

/* Bringing the shelf to its level and into order comes first, and is not counted. There is a score
 * after a failure too. */
bool trade_run(const struct trade *trade, const struct shelf *shelf,
               const struct trial_settings *settings, struct trial_score *score,
               struct error *error);

#endif
