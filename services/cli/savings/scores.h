/* What trials came to, in each format. */
#ifndef SERVICES_CLI_SAVINGS_SCORES_H
#define SERVICES_CLI_SAVINGS_SCORES_H

#include <stdio.h>

#include "services/cli/savings/trial.h"

struct scores {
    const struct trial_score *items; /* each of one level of stock */
    size_t count;
    struct work work;
    const char *trade; /* a sentence each: where the receipts and picks came from, */
    const char *floor; /* and the distances */
};

extern const char *const scores_strategy_names[STRATEGY_COUNT];

void scores_write_table(FILE *out, const struct scores *scores);
void scores_write_json(FILE *out, const struct scores *scores);
void scores_write_html(FILE *out, const struct scores *scores);

double score_percent_full(const struct trial_score *score);

/* Against the assignment; negative if the strategy takes longer. */
double score_hours_saved(const struct trial_score *score, enum strategy strategy);
double score_percent_saved(const struct trial_score *score, enum strategy strategy);

static inline double hours_of(double seconds)
{
    return seconds / 3600;
}

#endif
