/* The ingest service: what erp_read accepts goes on to the planner, if its zone is known. */
#ifndef SERVICES_INGEST_INGEST_H
#define SERVICES_INGEST_INGEST_H

#include "common/erp/mapping.h"
#include "common/runtime/service.h"

struct ingest {
    struct mappings mappings;
};

/* `ingest` must outlive the service. */
struct service ingest_service(const struct ingest *ingest);

#endif
