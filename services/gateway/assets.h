/* The files that the gateway serves to anyone: the handheld page and the description of the API. */
#ifndef SERVICES_GATEWAY_ASSETS_H
#define SERVICES_GATEWAY_ASSETS_H

#include "common/http/server.h"

/* The build makes the table, which ends with {0}. */
extern const struct asset {
    const char *path;
    const char *text;
} assets[];

/* Responds if the request is for one of them, and says whether it was. */
bool assets_answer(struct http_request *request);

#endif
