/* The files that the gateway serves to anyone: the handheld page and the description of the API. */
#ifndef SERVICES_GATEWAY_ASSETS_H
#define SERVICES_GATEWAY_ASSETS_H

#include "common/http/server.h"

/* Responds if the request is for one of them, and says whether it was. */
bool assets_answer(struct http_request *request);

#endif
