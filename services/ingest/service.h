/* Ingest as a service: what ingest_step accepts goes on to the planner, if its zone is known. */
#ifndef SERVICES_INGEST_SERVICE_H
#define SERVICES_INGEST_SERVICE_H

#include "common/runtime/service.h"
#include "services/ingest/ingest.h"

/* `ingest` must outlive the service. */
struct service ingest_service(const struct ingest *ingest);

#endif
