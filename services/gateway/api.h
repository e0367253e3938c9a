/* The gateway's routes, as openapi.json describes them. */
#ifndef SERVICES_GATEWAY_API_H
#define SERVICES_GATEWAY_API_H

#include <stdatomic.h>

#include "common/erp/mapping.h"
#include "common/http/guard.h"
#include "common/observe/metrics.h"
#include "services/gateway/board.h"
#include "services/gateway/courier.h"
#include "services/gateway/outcome_cache.h"
#include "services/gateway/rate_limit.h"
#include "services/gateway/shelves.h"

/* Of the guard's tokens. */
enum api_role {
    ROLE_DEVICE,
    ROLE_ERP,
};

struct api_settings {
    struct guard guard;
    const char *webhook_secret; /* or NULL */
    const struct mappings *mappings;
    enum wire_format wire;
    int64_t requests_per_second; /* from one address; 0 for no limit */
};

/* What the requests share. */
struct api {
    struct api_settings settings;
    struct metrics *metrics;
    struct board *board;
    struct outcome_cache *outcomes;
    struct courier *courier;
    struct shelves *shelves;
    struct rate_limit rates;

    /* Whether the board and the outcome cache have caught up, and Kafka still answers. */
    atomic_bool knows_moves;
    atomic_bool knows_outcomes;
    atomic_bool is_stopping;
};

/* An http_handler, whose context is an api. */
void api_answer(void *context, struct http_request *request);

#endif
