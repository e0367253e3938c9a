/* What trials came to, a row for each. */
#ifndef SERVICES_CLI_SAVINGS_SCORES_H
#define SERVICES_CLI_SAVINGS_SCORES_H

#include <stdio.h>

#include "services/cli/savings/trial.h"

void scores_write_table(FILE *out, const struct trial_score *scores, size_t count);
void scores_write_json(FILE *out, const struct trial_score *scores, size_t count);

#endif
