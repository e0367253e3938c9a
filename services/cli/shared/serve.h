/* What the service commands share. */
#ifndef SERVICES_CLI_SHARED_SERVE_H
#define SERVICES_CLI_SHARED_SERVE_H

#include "common/runtime/service.h"
#include "services/cli/shared/connection.h"

/* The flags of every service, which include connection_flags, and the log that they describe. */
extern const struct flag log_flags[];
void serve_configure_log(const char *service);

/* The flags of a service of the pipeline, and of one that keeps zones in memory. Both include
 * log_flags. */
extern const struct flag service_flags[];
extern const struct flag zone_service_flags[];

/* Until a signal stops it. With a `remember_ms` of 0, the service forgets no idempotency key. */
enum exit_code serve_run(struct service service, int64_t remember_ms);

#endif
