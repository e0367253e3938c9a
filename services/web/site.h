/* What `reslot web` answers: the page, and the JSON API of docs/using/web.md. */
#ifndef SERVICES_WEB_SITE_H
#define SERVICES_WEB_SITE_H

#include "common/http/guard.h"
#include "common/store/live_cache.h"

struct site {
    struct guard guard;
    struct live_cache zones; /* each keeps its `struct changes` */
    uint64_t next_epoch;     /* start where no other process does */
};

/* The `release` of `zones`. */
void site_release(void *changes);

/* An http_handler, whose context is a site. */
void site_answer(void *context, struct http_request *request);

#endif
