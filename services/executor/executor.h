/* The executor: it publishes a zone's moves and outcomes, and takes the floor's word on what was
 * done. No I/O. Any change opens the moves that are ready, into its outbox.
 */
#ifndef SERVICES_EXECUTOR_EXECUTOR_H
#define SERVICES_EXECUTOR_EXECUTOR_H

#include "common/runtime/service.h"
#include "common/zone/operations.h"

/* The settings must outlive the service. */
struct service executor_service(const struct zone_timeouts *settings);

#endif
