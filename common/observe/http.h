/* A read-only HTTP server on a thread of its own. It answers GET and HEAD, one request at a time.
 */
#ifndef COMMON_OBSERVE_HTTP_H
#define COMMON_OBSERVE_HTTP_H

#include "common/base/arena.h"

#define HTTP_PLAIN_TEXT "text/plain; charset=utf-8"

enum http_status {
    HTTP_OK = 200,
    HTTP_BAD_REQUEST = 400,
    HTTP_UNAUTHORIZED = 401,
    HTTP_FORBIDDEN = 403,
    HTTP_NOT_FOUND = 404,
    HTTP_METHOD_NOT_ALLOWED = 405,
    HTTP_UNAVAILABLE = 503,
};

/* It and all that is read from it are valid until the handler returns. */
struct http_request;

/* Must call http_respond once. `path` is percent-decoded and has no query. */
typedef void http_handler(void *context, struct http_request *request, const char *path);

/* Each is NULL if the request has none of that name. */
const char *http_query(const struct http_request *request, const char *name);
const char *http_header(const struct http_request *request, const char *name);

/* The body is copied. */
void http_respond(struct http_request *request, enum http_status status, const char *content_type,
                  const void *body, size_t size);
void http_respond_text(struct http_request *request, enum http_status status, const char *text);

/* Adds to the response; call it after http_respond. */
void http_add_header(struct http_request *request, const char *name, const char *value);

struct http_server;

/* Takes the address, [HOST]:PORT, but answers nothing yet. No host means every IPv4 address of the
 * machine, and port 0 a free port. */
struct http_server *http_bind(const char *address, struct error *error);
bool http_serve(struct http_server *server, http_handler *handler, void *context,
                struct error *error);

/* Waits for the request in hand. Takes NULL too. */
void http_destroy(struct http_server *server);

/* "http://127.0.0.1:8080", with the port that was really taken. */
const char *http_url(const struct http_server *server);
bool http_is_loopback(const struct http_server *server);

#endif
