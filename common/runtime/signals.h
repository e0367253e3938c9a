/* Clean stops. */
#ifndef COMMON_RUNTIME_SIGNALS_H
#define COMMON_RUNTIME_SIGNALS_H

#include <stdbool.h>

/* From now on SIGTERM, SIGINT and SIGHUP only ask for a stop, and SIGPIPE is ignored. */
void signals_catch(void);

bool signals_stop_requested(void);

/* Waits, but no longer than until a stop is requested. */
void signals_wait(int timeout_ms);

#endif
