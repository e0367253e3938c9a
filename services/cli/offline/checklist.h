/* A plan's route as lines for people to tick off.
 *
 * A step is a whole move, or the TAKE or the PUT of a box that stays on the cart in between. A run
 * of like steps is one line. */
#ifndef SERVICES_CLI_OFFLINE_CHECKLIST_H
#define SERVICES_CLI_OFFLINE_CHECKLIST_H

#include "services/cli/offline/result.h"

struct checklist_line {
    int32_t move;             /* of its first step */
    struct result_move words; /* for that step, with "(dock)" or "(cart)" for a cell it lacks */
    char *steps;              /* "7", or "7-36" */
    char *run;                /* "30 boxes of Alder into A-01-1 to A-06-5"; NULL for one step */
    size_t stops_done;
    size_t steps_done;
};

/* Turns a zeroed line into the first, and any other into the next. False after the last, and then
 * there is nothing to free. */
bool checklist_next(const struct result *result, struct checklist_line *line);

#endif
