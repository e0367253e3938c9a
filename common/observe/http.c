#include "common/observe/http.h"

#include <errno.h>
#include <microhttpd.h>
#include <netdb.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/base/address.h"

enum {
    MOST_CONNECTIONS = 256,
    IDLE_SECONDS = 30,
};

struct http_request {
    struct MHD_Connection *connection;
    struct MHD_Response *response;
    enum http_status status;
};

struct http_server {
    int socket; /* the daemon's, once there is one */
    struct MHD_Daemon *daemon;
    http_handler *handler;
    void *context;
    char *url;
    bool is_loopback;
};

const char *http_query(const struct http_request *request, const char *name)
{
    return MHD_lookup_connection_value(request->connection, MHD_GET_ARGUMENT_KIND, name);
}

const char *http_header(const struct http_request *request, const char *name)
{
    return MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, name);
}

void http_respond(struct http_request *request, enum http_status status, const char *content_type,
                  const void *body, size_t size)
{
    request->status = status;
    request->response = MHD_create_response_from_buffer(size, (void *)body, MHD_RESPMEM_MUST_COPY);
    if (request->response == NULL) {
        memory_exhausted();
    }
    http_add_header(request, "Content-Type", content_type);
    http_add_header(request, "X-Content-Type-Options", "nosniff");
}

void http_respond_text(struct http_request *request, enum http_status status, const char *text)
{
    char *line = memory_format("%s\n", text);
    http_respond(request, status, HTTP_PLAIN_TEXT, line, strlen(line));
    free(line);
}

void http_add_header(struct http_request *request, const char *name, const char *value)
{
    MHD_add_response_header(request->response, name, value);
}

static enum MHD_Result answer(void *context, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *upload,
                              size_t *upload_size, void **progress)
{
    (void)version;
    (void)upload;
    struct http_server *server = context;
    struct http_request request = {.connection = connection};
    if (strcmp(method, "GET") != 0 && strcmp(method, "HEAD") != 0) {
        http_respond_text(&request, HTTP_METHOD_NOT_ALLOWED, "only GET and HEAD are answered");
        http_add_header(&request, "Allow", "GET, HEAD");
    } else if (*progress == NULL || *upload_size != 0) {
        /* An answer before the request's end would close the connection. */
        *progress = server;
        *upload_size = 0;
        return MHD_YES;
    } else {
        server->handler(server->context, &request, path);
    }
    enum MHD_Result result = MHD_queue_response(connection, request.status, request.response);
    MHD_destroy_response(request.response);
    return result;
}

/* A listening socket, or -1 with errno set. */
static int listen_at(const struct addrinfo *place)
{
    int listener = socket(place->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    int on = 1;
    if (listener >= 0 && (setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) != 0 ||
                          bind(listener, place->ai_addr, place->ai_addrlen) != 0 ||
                          listen(listener, SOMAXCONN) != 0)) {
        int cause = errno;
        close(listener);
        errno = cause;
        return -1;
    }
    return listener;
}

static void describe(struct http_server *server)
{
    struct sockaddr_storage bound = {0};
    socklen_t size = sizeof bound;
    char host[NI_MAXHOST] = "";
    char port[NI_MAXSERV] = "";
    getsockname(server->socket, (struct sockaddr *)&bound, &size);
    getnameinfo((struct sockaddr *)&bound, size, host, sizeof host, port, sizeof port,
                NI_NUMERICHOST | NI_NUMERICSERV);
    server->url =
        memory_format(bound.ss_family == AF_INET6 ? "http://[%s]:%s" : "http://%s:%s", host, port);
    server->is_loopback = strncmp(host, "127.", strlen("127.")) == 0 || strcmp(host, "::1") == 0;
}

static int open_listener(const struct address *address, struct error *error)
{
    char *port = memory_format("%d", address->port);
    struct addrinfo *places = NULL;
    int code = getaddrinfo(address->host[0] == '\0' ? "0.0.0.0" : address->host, port,
                           &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &places);
    free(port);
    if (code != 0) {
        error_set(error, "%s", gai_strerror(code));
        return -1;
    }
    int listener = -1;
    for (struct addrinfo *place = places; place != NULL && listener < 0; place = place->ai_next) {
        listener = listen_at(place);
    }
    if (listener < 0) {
        error_set(error, "%s", strerror(errno));
    }
    freeaddrinfo(places);
    return listener;
}

struct http_server *http_bind(const char *address, struct error *error)
{
    struct address parsed;
    int listener = -1;
    if (!address_parse(address, strlen(address), &parsed) || parsed.port == ADDRESS_NO_PORT) {
        error_set(error, "write it as HOST:PORT or :PORT");
    } else {
        listener = open_listener(&parsed, error);
    }
    if (listener < 0) {
        error_prefix(error, "cannot listen on '%s'", address);
        return NULL;
    }
    struct http_server *server = memory_alloc(1, sizeof *server);
    server->socket = listener;
    describe(server);
    return server;
}

bool http_serve(struct http_server *server, http_handler *handler, void *context,
                struct error *error)
{
    server->handler = handler;
    server->context = context;
    server->daemon =
        MHD_start_daemon(MHD_USE_AUTO_INTERNAL_THREAD | MHD_USE_ITC, 0, NULL, NULL, answer, server,
                         MHD_OPTION_LISTEN_SOCKET, server->socket, MHD_OPTION_CONNECTION_LIMIT,
                         (unsigned)MOST_CONNECTIONS, MHD_OPTION_CONNECTION_TIMEOUT,
                         (unsigned)IDLE_SECONDS, MHD_OPTION_END);
    return server->daemon != NULL || error_set(error, "cannot start to serve %s", server->url);
}

void http_destroy(struct http_server *server)
{
    if (server == NULL) {
        return;
    }
    if (server->daemon != NULL) {
        MHD_stop_daemon(server->daemon);
    } else {
        close(server->socket);
    }
    free(server->url);
    free(server);
}

const char *http_url(const struct http_server *server)
{
    return server->url;
}

bool http_is_loopback(const struct http_server *server)
{
    return server->is_loopback;
}
