/* What the three service commands share. */
#ifndef SERVICES_CLI_SHARED_SERVE_H
#define SERVICES_CLI_SHARED_SERVE_H

#include "common/runtime/service.h"
#include "services/cli/shared/connection.h"

struct serve {
    struct connection connection;
    const char *listen;
    int log_format;
    int log_level;
    int64_t cache_cells;
    int64_t remember_days; /* the planner sets it; 0 forgets nothing */
};

/* connection_parse, with the flags of every service, and of one that keeps zones in memory. */
void serve_parse(struct serve *serve, const struct command *command, struct flags *flags,
                 bool keeps_zones, int argc, char **argv);

/* Until a signal stops it. */
enum exit_code serve_run(const struct serve *serve, struct service service);

#endif
