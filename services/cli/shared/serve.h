/* What the three service commands share. */
#ifndef SERVICES_CLI_SHARED_SERVE_H
#define SERVICES_CLI_SHARED_SERVE_H

#include "common/runtime/service.h"
#include "services/cli/shared/connection.h"

/* The flags of every service, and of one that keeps zones in memory. Both include
 * connection_flags. */
extern const struct flag service_flags[];
extern const struct flag zone_service_flags[];

/* Until a signal stops it. With a `remember_ms` of 0, the service forgets no idempotency key. */
enum exit_code serve_run(struct service service, int64_t remember_ms);

#endif
