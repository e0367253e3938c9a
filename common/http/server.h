/* An HTTP server on threads of its own, for the shelf map, the gateway and the metrics. */
#ifndef COMMON_HTTP_SERVER_H
#define COMMON_HTTP_SERVER_H

#include <jansson.h>

#include "common/base/address.h"
#include "common/base/arena.h"

enum http_status {
    HTTP_OK = 200,
    HTTP_ACCEPTED = 202,
    HTTP_NOT_MODIFIED = 304,
    HTTP_BAD_REQUEST = 400,
    HTTP_UNAUTHORIZED = 401,
    HTTP_FORBIDDEN = 403,
    HTTP_NOT_FOUND = 404,
    HTTP_METHOD_NOT_ALLOWED = 405,
    HTTP_TOO_LARGE = 413,
    HTTP_TOO_MANY_REQUESTS = 429,
    HTTP_UNAVAILABLE = 503,
};

/* It and all that is read from it are valid until the handler returns. */
struct http_request {
    const char *method; /* HEAD is given as GET */
    const char *path;   /* percent-decoded, without the query */
    char *body;
    size_t body_size;
    struct arena arena;      /* for the handler's own use */
    enum http_status status; /* once there is a response */
};

/* Must respond once. */
typedef void http_handler(void *context, struct http_request *request);

/* Each is NULL if the request has none of that name. */
const char *http_query(const struct http_request *request, const char *name);
const char *http_header(const struct http_request *request, const char *name);

/* A parameter that holds a zone, a cell or an id, in the form in which names are kept. NULL with
 * the cause if it is missing or is no name. */
char *http_query_name(struct http_request *request, const char *name, struct error *error);

/* The address that the request came from. */
const char *http_peer(struct http_request *request);

/* The text is copied. A browser is told to load nothing for it from another site. */
void http_respond(struct http_request *request, enum http_status status, const char *content_type,
                  const char *text);

/* Takes the document over, and ends it with a line break for those who read it in a terminal. */
void http_respond_json(struct http_request *request, enum http_status status, json_t *document);

/* {"error": CAUSE} */
void http_refuse(struct http_request *request, enum http_status status, const char *cause);

/* Sets a header of the response; call it after responding. */
void http_set_header(struct http_request *request, const char *name, const char *value);

struct http_settings {
    http_handler *handler;
    void *context;

    /* With 0 the server is read-only: it takes GET and HEAD, one request at a time. Otherwise each
     * connection has a thread, so the handler may wait, and must be safe to run many times at once.
     */
    size_t most_body_bytes;
    unsigned most_connections; /* 0 for a few hundred */

    const char *certificate; /* PEM text, for TLS; or NULL */
    const char *key;
};

struct http_server;

/* Reads [HOST]:PORT, as http_bind does. */
bool http_parse_address(const char *text, struct address *address, struct error *error);

/* Takes the address, [HOST]:PORT, but answers nothing yet. No host means every IPv4 address of the
 * machine, and port 0 a free port. */
struct http_server *http_bind(const char *address, struct error *error);
bool http_serve(struct http_server *server, struct http_settings settings, struct error *error);

/* Lets the requests in hand finish first. Takes NULL too. */
void http_destroy(struct http_server *server);

/* Once it serves: "http://127.0.0.1:8080", with the port that was really taken. */
const char *http_url(const struct http_server *server);
bool http_is_loopback(const struct http_server *server);

#endif
