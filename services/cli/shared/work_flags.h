/* The flags that choose a plan's objective, and say what a worker's time is counted by. */
#ifndef SERVICES_CLI_SHARED_WORK_FLAGS_H
#define SERVICES_CLI_SHARED_WORK_FLAGS_H

#include "common/shelf/work.h"
#include "services/cli/command.h"

/* The kinds of row. */
enum {
    WORK_OBJECTIVE = 1,
    WORK_PACE = 2, /* the cart, the handling time, the speed and the width of a cell */
};

extern const struct flag work_flags[];
extern const struct flag work_service_flags[]; /* the same, which the environment may give too */
struct work work_given(void);

/* Whether any of them is given, other than the default objective. */
bool work_is_given(void);

#endif
