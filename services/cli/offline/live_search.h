/* A search as its user follows it. After two seconds a terminal on standard error shows the best
 * plan so far and the bound, and at any time Ctrl-C settles for that plan. */
#ifndef SERVICES_CLI_OFFLINE_LIVE_SEARCH_H
#define SERVICES_CLI_OFFLINE_LIVE_SEARCH_H

#include <signal.h>

#include "common/solver/reslot.h"

struct live_search {
    int64_t started_ms;
    int64_t next_line_ms; /* never, without a terminal */
    int line_width;       /* of the line on the screen */
    struct sigaction before;
};

/* Becomes the settings' observer and catches SIGINT, until the end. */
void live_search_begin(struct live_search *search, struct reslot_settings *settings);
void live_search_end(struct live_search *search);

#endif
