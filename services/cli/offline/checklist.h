/* A plan as lines for people to tick off. A run of like moves is one line. */
#ifndef SERVICES_CLI_OFFLINE_CHECKLIST_H
#define SERVICES_CLI_OFFLINE_CHECKLIST_H

#include "services/cli/offline/result.h"

/* How many moves, from `first` on, share its line: 1, or the length of a run. */
size_t checklist_line_length(const struct result *result, size_t first);

/* A run in words: "30 boxes of Alder into A-01-1 to A-06-5". The caller frees it. */
char *checklist_describe_run(const struct result *result, size_t first, size_t length);

#endif
