#include "common/http/server.h"

#include <errno.h>
#include <microhttpd.h>
#include <netdb.h>
#include <netinet/in.h>
#include <poll.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "common/base/clock.h"
#include "common/text/text.h"

enum {
    USUAL_CONNECTIONS = 256,
    IDLE_SECONDS = 30,        /* then a silent connection is closed */
    BODY_SECONDS = 60,        /* for a body to arrive */
    MOST_BUFFERED = 64 << 20, /* bytes, of all bodies and responses in hand */
    THREAD_STACK_BYTES = 1 << 20,
    MOST_DRAINED_BYTES = 32 << 20,

    /* Confirmations and short lists pass even while MOST_BUFFERED is taken. */
    SMALL_BODY_BYTES = 16 << 10,
    LARGE_RESPONSE_BYTES = 1 << 20,
    STOP_PATIENCE_MS = 5000,
};

static const char content_policy[] =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "worker-src 'self'; manifest-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'; require-trusted-types-for 'script'";

struct http_server {
    int socket; /* the daemon's, once there is one */
    struct MHD_Daemon *daemon;
    struct http_settings settings;
    char *place; /* HOST:PORT */
    char *url;
    bool is_loopback;
    _Atomic size_t buffered_bytes;
    atomic_int in_hand; /* requests that are whole, until their response is sent */
};

/* A request from its headers to its response. */
struct transaction {
    struct http_request request; /* first, so that a pointer to it leads here */
    struct http_server *server;
    struct MHD_Connection *connection;
    struct MHD_Response *response;
    size_t body_capacity;
    size_t received_bytes; /* more than the body's size if some were thrown away */
    size_t response_bytes;
    int64_t began_ms;
    bool is_in_hand;
};

static struct MHD_Connection *connection_of(const struct http_request *request)
{
    return ((const struct transaction *)request)->connection;
}

const char *http_query(const struct http_request *request, const char *name)
{
    return MHD_lookup_connection_value(connection_of(request), MHD_GET_ARGUMENT_KIND, name);
}

const char *http_header(const struct http_request *request, const char *name)
{
    return MHD_lookup_connection_value(connection_of(request), MHD_HEADER_KIND, name);
}

char *http_query_name(struct http_request *request, const char *name, struct error *error)
{
    const char *typed = "";
    size_t size = 0;
    MHD_lookup_connection_value_n(connection_of(request), MHD_GET_ARGUMENT_KIND, name, strlen(name),
                                  &typed, &size);
    const char *what = arena_format(&request->arena, "the %s", name);
    char *clean = text_clean_name(&request->arena, what, typed == NULL ? "" : typed, size, error);
    if (clean != NULL && clean[0] == '\0') {
        error_set(error, "name %s: %s?%s=...", what, request->path, name);
        return NULL;
    }
    return clean;
}

const char *http_peer(struct http_request *request)
{
    const struct sockaddr *peer =
        MHD_get_connection_info(connection_of(request), MHD_CONNECTION_INFO_CLIENT_ADDRESS)
            ->client_addr;
    char *host = arena_alloc(&request->arena, NI_MAXHOST, 1);
    getnameinfo(peer,
                peer->sa_family == AF_INET6 ? sizeof(struct sockaddr_in6)
                                            : sizeof(struct sockaddr_in),
                host, NI_MAXHOST, NULL, 0, NI_NUMERICHOST);
    return host;
}

void http_set_header(struct http_request *request, const char *name, const char *value)
{
    struct MHD_Response *response = ((struct transaction *)request)->response;
    const char *before = MHD_get_response_header(response, name);
    if (before != NULL) {
        MHD_del_response_header(response, name, before);
    }
    MHD_add_response_header(response, name, value);
}

void http_respond(struct http_request *request, enum http_status status, const char *content_type,
                  const char *text)
{
    struct transaction *transaction = (struct transaction *)request;
    struct http_server *server = transaction->server;
    if (strlen(text) >= LARGE_RESPONSE_BYTES && server->buffered_bytes > MOST_BUFFERED) {
        status = HTTP_UNAVAILABLE;
        content_type = "application/json";
        text = "{\"error\":\"too many large answers are on their way; try again\"}\n";
    }
    request->status = status;
    transaction->response_bytes = strlen(text);
    server->buffered_bytes += transaction->response_bytes;
    transaction->response = MHD_create_response_from_buffer(transaction->response_bytes,
                                                            (void *)text, MHD_RESPMEM_MUST_COPY);
    if (transaction->response == NULL) {
        memory_exhausted();
    }
    http_set_header(request, "Content-Type", content_type);
    http_set_header(request, "X-Content-Type-Options", "nosniff");
    http_set_header(request, "Content-Security-Policy", content_policy);
    http_set_header(request, "Cross-Origin-Resource-Policy", "same-origin");
    http_set_header(request, "Referrer-Policy", "no-referrer");
    http_set_header(request, "Cache-Control", "no-store");
    if (status == HTTP_UNAUTHORIZED) {
        http_set_header(request, "WWW-Authenticate", "Bearer realm=\"reslot\"");
    }
    if (status == HTTP_TOO_MANY_REQUESTS || status == HTTP_UNAVAILABLE) {
        http_set_header(request, "Retry-After", "1");
    }
}

void http_respond_json(struct http_request *request, enum http_status status, json_t *document)
{
    char *text = json_dumps(document, JSON_COMPACT);
    if (text == NULL) {
        memory_exhausted();
    }
    json_decref(document);
    char *line = memory_format("%s\n", text);
    free(text);
    http_respond(request, status, "application/json", line);
    free(line);
}

void http_refuse(struct http_request *request, enum http_status status, const char *cause)
{
    char excerpt[TEXT_EXCERPT_SIZE];
    size_t size = strlen(cause);
    const char *text = text_is_utf8(cause, size) ? cause : text_excerpt(cause, size, excerpt);
    http_respond_json(request, status, json_pack("{s:s}", "error", text));
}

static void refuse_size(const struct http_server *server, struct http_request *request)
{
    http_refuse(request, HTTP_TOO_LARGE,
                arena_format(&request->arena, "the body is larger than the limit of %zu bytes",
                             server->settings.most_body_bytes));
}

/* An answer before the body has come closes the connection, and a client that is still sending may
 * then never read it. So a body that is only somewhat too large is read and thrown away. */
static void judge_headers(const struct http_server *server, struct http_request *request)
{
    const char *length = http_header(request, "Content-Length");
    size_t size = length == NULL ? 0 : strtoull(length, NULL, 10);
    size_t most = server->settings.most_body_bytes;
    if (most == 0 && strcmp(request->method, "GET") != 0) {
        http_refuse(request, HTTP_METHOD_NOT_ALLOWED, "only GET and HEAD are answered");
        http_set_header(request, "Allow", "GET, HEAD");
    } else if (size > MOST_DRAINED_BYTES || (size > most && http_header(request, "Expect"))) {
        refuse_size(server, request);
    }
}

/* False to close the connection. */
static bool receive(struct http_server *server, struct transaction *transaction, const char *part,
                    size_t size)
{
    struct http_request *request = &transaction->request;
    bool is_whole = transaction->received_bytes == request->body_size;
    transaction->received_bytes += size;
    if (is_whole && transaction->received_bytes <= server->settings.most_body_bytes &&
        (transaction->received_bytes <= SMALL_BODY_BYTES ||
         server->buffered_bytes <= MOST_BUFFERED)) {
        request->body =
            memory_grow(request->body, &transaction->body_capacity, request->body_size + size, 1);
        memcpy(request->body + request->body_size, part, size);
        request->body_size += size;
        server->buffered_bytes += size;
    }
    return transaction->received_bytes <= MOST_DRAINED_BYTES &&
           clock_steady_ms() - transaction->began_ms <= (int64_t)BODY_SECONDS * 1000;
}

static void dispatch(struct http_server *server, struct transaction *transaction)
{
    struct http_request *request = &transaction->request;
    size_t most = server->settings.most_body_bytes;
    transaction->is_in_hand = true;
    server->in_hand++;
    if (most == 0 || transaction->received_bytes == request->body_size) {
        server->settings.handler(server->settings.context, request);
    } else if (transaction->received_bytes > most) {
        refuse_size(server, request);
    } else {
        http_refuse(request, HTTP_UNAVAILABLE, "too many large requests are in hand; try again");
    }
}

/* Called for the headers, for each part of the body, and once more at its end. */
static enum MHD_Result on_request(void *context, struct MHD_Connection *connection,
                                  const char *path, const char *method, const char *version,
                                  const char *part, size_t *part_size, void **kept)
{
    (void)version;
    struct transaction *transaction = *kept;
    if (transaction == NULL) {
        memory_drop_thread_cache();
        *kept = transaction = memory_alloc(1, sizeof *transaction);
        transaction->request.method = strcmp(method, "HEAD") == 0 ? "GET" : method;
        transaction->request.path = path;
        transaction->server = context;
        transaction->connection = connection;
        transaction->began_ms = clock_steady_ms();
        judge_headers(context, &transaction->request);
    } else if (*part_size != 0) {
        size_t size = *part_size;
        *part_size = 0;
        return receive(context, transaction, part, size) ? MHD_YES : MHD_NO;
    } else {
        dispatch(context, transaction);
    }
    return transaction->response == NULL
               ? MHD_YES
               : MHD_queue_response(connection, transaction->request.status, transaction->response);
}

static void on_completion(void *context, struct MHD_Connection *connection, void **kept,
                          enum MHD_RequestTerminationCode code)
{
    (void)connection;
    (void)code;
    struct http_server *server = context;
    struct transaction *transaction = *kept;
    if (transaction != NULL) {
        server->buffered_bytes -= transaction->request.body_size + transaction->response_bytes;
        server->in_hand -= transaction->is_in_hand;
        MHD_destroy_response(transaction->response);
        arena_free(&transaction->request.arena);
        free(transaction->request.body);
        free(transaction);
        *kept = NULL;
    }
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
    server->place = memory_format(bound.ss_family == AF_INET6 ? "[%s]:%s" : "%s:%s", host, port);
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

bool http_parse_address(const char *text, struct address *address, struct error *error)
{
    return (address_parse(text, strlen(text), address) && address->port != ADDRESS_NO_PORT) ||
           error_set(error, "cannot listen on '%s': write it as HOST:PORT or :PORT", text);
}

struct http_server *http_bind(const char *address, struct error *error)
{
    struct address parsed;
    if (!http_parse_address(address, &parsed, error)) {
        return NULL;
    }
    int listener = open_listener(&parsed, error);
    if (listener < 0) {
        error_prefix(error, "cannot listen on '%s'", address);
        return NULL;
    }
    struct http_server *server = memory_alloc(1, sizeof *server);
    server->socket = listener;
    describe(server);
    return server;
}

/* The usual soft limit, 1,024 files, is less than a gateway's connections. */
static void allow_all_files(void)
{
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
        files.rlim_cur = files.rlim_max;
        setrlimit(RLIMIT_NOFILE, &files);
    }
}

bool http_serve(struct http_server *server, struct http_settings settings, struct error *error)
{
    bool has_tls = settings.certificate != NULL;
    struct MHD_OptionItem tls[] = {
        {has_tls ? MHD_OPTION_HTTPS_MEM_CERT : MHD_OPTION_END, 0, (void *)settings.certificate},
        {MHD_OPTION_HTTPS_MEM_KEY, 0, (void *)settings.key},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, "NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2"},
        {MHD_OPTION_END, 0, NULL},
    };
    unsigned mode = MHD_USE_AUTO_INTERNAL_THREAD | MHD_USE_ITC | (has_tls ? MHD_USE_TLS : 0);
    if (settings.most_body_bytes > 0) {
        mode |= MHD_USE_THREAD_PER_CONNECTION;
        allow_all_files();
    }
    server->settings = settings;
    server->url = memory_format("%s://%s", has_tls ? "https" : "http", server->place);
    server->daemon = MHD_start_daemon(
        mode, 0, NULL, NULL, on_request, server, MHD_OPTION_LISTEN_SOCKET, server->socket,
        MHD_OPTION_NOTIFY_COMPLETED, on_completion, server, MHD_OPTION_CONNECTION_LIMIT,
        settings.most_connections > 0 ? settings.most_connections : USUAL_CONNECTIONS,
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_SECONDS, MHD_OPTION_THREAD_STACK_SIZE,
        (size_t)THREAD_STACK_BYTES, MHD_OPTION_ARRAY, tls, MHD_OPTION_END);
    return server->daemon != NULL ||
           error_set(error, "cannot start to serve %s%s", server->url,
                     has_tls ? ": the certificate and its key must be PEM, belong together, and "
                               "need no passphrase"
                             : "");
}

void http_destroy(struct http_server *server)
{
    if (server == NULL) {
        return;
    }
    if (server->daemon != NULL) {
        int64_t until_ms = clock_steady_ms() + STOP_PATIENCE_MS;
        while (server->in_hand > 0 && clock_steady_ms() < until_ms) {
            poll(NULL, 0, 1);
        }
        MHD_stop_daemon(server->daemon);
    } else {
        close(server->socket);
    }
    free(server->place);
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
