/* A scanner's run: Kafka, the keyboard and the clock around services/scanner. */
#ifndef SERVICES_CLI_SCANNER_SESSION_H
#define SERVICES_CLI_SCANNER_SESSION_H

#include "services/cli/connection.h"

enum {
    SESSION_NO_LIMIT = -1,
};

struct session_options {
    char *zone;
    char *device; /* or NULL */
    bool automatic;
    int64_t pace_ms;
    int64_t most_moves; /* or SESSION_NO_LIMIT */
    int64_t idle_ms;    /* likewise */
};

/* Runs until a limit, the end of the input or a signal. When it is true, Kafka has every
 * confirmation. */
bool session_run(const struct connection *connection, const struct session_options *options,
                 struct error *error);

#endif
