/* What `reslot web` answers: the page, and the JSON API of docs/using/web.md. */
#ifndef SERVICES_WEB_SITE_H
#define SERVICES_WEB_SITE_H

#include "common/http/guard.h"
#include "services/web/watch.h"

struct site {
    struct guard guard;
    struct watch watch;
};

/* An http_handler, whose context is a site. */
void site_answer(void *context, struct http_request *request);

#endif
