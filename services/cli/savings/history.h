/* A warehouse's own receipts and picks, run through a trial. */
#ifndef SERVICES_CLI_SAVINGS_HISTORY_H
#define SERVICES_CLI_SAVINGS_HISTORY_H

#include "services/cli/savings/history_file.h"
#include "services/cli/savings/trial.h"

/* `history` was read for this shelf. Putting the shelf in order comes first, and is not counted. */
bool history_run(const struct history *history, const struct shelf *shelf,
                 const struct trial_settings *settings, struct trial_score *score,
                 struct error *error);

#endif
