/* The executor: it publishes a zone's moves and outcomes, and takes the floor's word on what was
 * done. No I/O. Any change opens the moves that are ready (common/zone/settle.h), into its outbox.
 */
#ifndef SERVICES_EXECUTOR_EXECUTOR_H
#define SERVICES_EXECUTOR_EXECUTOR_H

#include "common/runtime/service.h"

struct executor_settings {
    int64_t overdue_ms;        /* an open move is announced again this often */
    int64_t claim_ms;          /* a claim lapses */
    int64_t hold_ms;           /* a deferred input becomes a dead letter */
    int64_t keep_cancelled_ms; /* a late DONE is no longer understood */
};

/* The settings must outlive the service. */
struct service executor_service(const struct executor_settings *settings);

#endif
