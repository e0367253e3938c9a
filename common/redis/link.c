#include "common/redis/link.h"

#include <arpa/inet.h>
#include <errno.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    CHUNK_BYTES = 16384,          /* the most that one TLS record holds */
    MOST_KEPT_BYTES = 256 * 1024, /* a larger buffer is freed once it is sent */
};

struct redis_tls {
    SSL_CTX *context;
};

/* The first of OpenSSL's errors is the cause, and the rest follow from it. */
static const char *tls_cause(void)
{
    unsigned long code = ERR_peek_error();
    const char *reason = ERR_GET_LIB(code) == ERR_LIB_SYS ? strerror(ERR_GET_REASON(code))
                                                          : ERR_reason_error_string(code);
    return reason != NULL ? reason : "an unknown fault of TLS";
}

static bool load_files(SSL_CTX *context, const struct redis_tls_options *options,
                       struct error *error)
{
    if (options->authorities == NULL) {
        SSL_CTX_set_default_verify_paths(context);
    } else if (!SSL_CTX_load_verify_locations(context, options->authorities, NULL)) {
        return error_set(error, "cannot read ssl_ca_certs %s: %s", options->authorities,
                         tls_cause());
    }
    if (options->certificate == NULL) {
        return true;
    }
    if (!SSL_CTX_use_certificate_chain_file(context, options->certificate)) {
        return error_set(error, "cannot read ssl_certfile %s: %s", options->certificate,
                         tls_cause());
    }
    const char *key = options->key != NULL ? options->key : options->certificate;
    SSL_CTX_set_default_passwd_cb_userdata(context, ""); /* or OpenSSL would prompt for one */
    return (SSL_CTX_use_PrivateKey_file(context, key, SSL_FILETYPE_PEM) &&
            SSL_CTX_check_private_key(context)) ||
           error_set(error, "cannot read the certificate's key, without a passphrase, from %s: %s",
                     key, tls_cause());
}

struct redis_tls *redis_tls_create(const struct redis_tls_options *options, struct error *error)
{
    ERR_clear_error();
    struct redis_tls *tls = memory_alloc(1, sizeof *tls);
    tls->context = SSL_CTX_new(TLS_client_method());
    if (tls->context == NULL) {
        memory_exhausted();
    }
    SSL_CTX_set_min_proto_version(tls->context, TLS1_2_VERSION);
    SSL_CTX_set_verify(tls->context, SSL_VERIFY_PEER, NULL);
#ifdef SSL_OP_IGNORE_UNEXPECTED_EOF
    /* A server that dies says no farewell. A reply that it cut short is never taken for whole. */
    SSL_CTX_set_options(tls->context, SSL_OP_IGNORE_UNEXPECTED_EOF);
#endif
    if (!load_files(tls->context, options, error)) {
        redis_tls_destroy(tls);
        return NULL;
    }
    return tls;
}

void redis_tls_destroy(struct redis_tls *tls)
{
    if (tls != NULL) {
        SSL_CTX_free(tls->context);
        free(tls);
    }
}

static void fail(struct redis_link *link, enum redis_link_state state, const char *cause)
{
    link->state = state;
    error_set(&link->cause, "%s", state == LINK_SILENT ? "no answer in time" : cause);
}

static bool is_timeout(int number)
{
    return number == EAGAIN || number == ETIMEDOUT;
}

/* Before each read, write or handshake, so that `check` sees only what that left. */
static void clear_errors(const struct redis_link *link)
{
    if (link->session != NULL) {
        ERR_clear_error();
    }
    errno = 0;
}

/* The bytes that a read or a write moved. With none the link has failed, unless a signal came. */
static size_t check(struct redis_link *link, ssize_t result)
{
    int number = errno;
    if (result > 0) {
        return (size_t)result;
    }
    if (link->session != NULL && SSL_get_error(link->session, (int)result) == SSL_ERROR_SSL) {
        long verdict = SSL_get_verify_result(link->session);
        fail(link, LINK_UNTRUSTED, tls_cause());
        if (verdict != X509_V_OK) {
            error_set(&link->cause, "certificate verify failed: %s",
                      X509_verify_cert_error_string(verdict));
        }
    } else if (number != EINTR) {
        fail(link, is_timeout(number) ? LINK_SILENT : LINK_BROKEN,
             number != 0 ? strerror(number) : "it closed the connection");
    }
    return 0;
}

static bool is_numeric(const char *host)
{
    struct in6_addr address;
    return inet_pton(AF_INET, host, &address) == 1 || inet_pton(AF_INET6, host, &address) == 1;
}

static bool certifies(X509 *certificate, const char *host)
{
    return (is_numeric(host) ? X509_check_ip_asc(certificate, host, 0)
                             : X509_check_host(certificate, host, 0,
                                               X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS, NULL)) == 1;
}

/* Clusters and Sentinels mostly name servers by number, while their certificates bear the name in
 * the URL. Either will do: whoever holds that name is trusted to name the others anyway. */
static void start_tls(struct redis_link *link, struct redis_tls *tls, const char *host,
                      const char *url_name)
{
    link->session = SSL_new(tls->context);
    if (link->session == NULL || !SSL_set_fd(link->session, link->context->fd)) {
        memory_exhausted();
    }
    const char *asked_name = is_numeric(host) ? url_name : host;
    if (!is_numeric(asked_name)) {
        SSL_set_tlsext_host_name(link->session, asked_name);
    }
    do {
        clear_errors(link);
    } while (check(link, SSL_connect(link->session)) == 0 && link->state == LINK_SOUND);
    if (link->state != LINK_SOUND) {
        error_prefix(&link->cause, "in the TLS handshake");
        return;
    }
    X509 *certificate = SSL_get_peer_certificate(link->session);
    if (certificate == NULL ||
        !(certifies(certificate, host) || certifies(certificate, url_name))) {
        link->state = LINK_UNTRUSTED;
        error_set(&link->cause, "its certificate is not for the host name %s", asked_name);
    }
    X509_free(certificate);
}

static struct timeval duration(int milliseconds)
{
    return (struct timeval){.tv_sec = milliseconds / 1000, .tv_usec = milliseconds % 1000 * 1000L};
}

struct redis_link *redis_link_open(const struct redis_url *url, struct redis_tls *tls,
                                   const struct address *address, int timeout_ms)
{
    struct redis_link *link = memory_alloc(1, sizeof *link);
    bool is_local = address->port == 0 && url->socket_path != NULL;
    link->context =
        is_local ? redisConnectUnixWithTimeout(url->socket_path, duration(timeout_ms))
                 : redisConnectWithTimeout(address->host, address->port, duration(timeout_ms));
    if (link->context == NULL) {
        memory_exhausted();
    }
    if (link->context->err != 0) {
        bool is_silent = link->context->err == REDIS_ERR_IO && is_timeout(errno);
        fail(link, is_silent ? LINK_SILENT : LINK_BROKEN, link->context->errstr);
        return link;
    }
    redis_link_set_timeout(link, timeout_ms);
    if (!is_local) {
        redisEnableKeepAlive(link->context);
    }
    if (tls != NULL) {
        start_tls(link, tls, address->host, url->tls.server_name);
    }
    return link;
}

void redis_link_close(struct redis_link *link)
{
    if (link != NULL) {
        SSL_free(link->session);
        redisFree(link->context);
        free(link->unsent);
        free(link);
    }
}

void redis_link_set_timeout(struct redis_link *link, int timeout_ms)
{
    if (redisSetTimeout(link->context, duration(timeout_ms)) != REDIS_OK) {
        fail(link, LINK_BROKEN, link->context->errstr);
    }
}

static void queue(struct redis_link *link, char *command, long long size)
{
    if (size < 0) {
        memory_exhausted();
    }
    link->unsent =
        memory_grow(link->unsent, &link->unsent_capacity, link->unsent_size + (size_t)size, 1);
    memcpy(link->unsent + link->unsent_size, command, (size_t)size);
    link->unsent_size += (size_t)size;
    redisFreeCommand(command);
}

void redis_link_append(struct redis_link *link, size_t count, const char **words,
                       const size_t *sizes)
{
    char *command = NULL;
    long long size = redisFormatCommandArgv(&command, (int)count, words, sizes);
    queue(link, command, size);
}

void redis_link_append_format(struct redis_link *link, const char *format, va_list arguments)
{
    char *command = NULL;
    long long size = redisvFormatCommand(&command, format, arguments);
    queue(link, command, size);
}

static void read_some(struct redis_link *link)
{
    char chunk[CHUNK_BYTES];
    clear_errors(link);
    size_t size = check(link, link->session != NULL ? SSL_read(link->session, chunk, sizeof chunk)
                                                    : read(link->context->fd, chunk, sizeof chunk));
    if (size > 0 && redisReaderFeed(link->context->reader, chunk, size) != REDIS_OK) {
        memory_exhausted();
    }
}

void redis_link_flush(struct redis_link *link)
{
    for (size_t sent = 0; sent < link->unsent_size && link->state == LINK_SOUND;) {
        const char *rest = link->unsent + sent;
        size_t size = link->unsent_size - sent;
        clear_errors(link);
        sent += check(link, link->session != NULL ? SSL_write(link->session, rest,
                                                              size < INT_MAX ? (int)size : INT_MAX)
                                                  : write(link->context->fd, rest, size));
        if (link->state == LINK_BROKEN && link->session != NULL) {
            read_some(link); /* TLS 1.3 refuses a client's certificate only after the handshake */
        }
    }
    link->unsent_size = 0;
    if (link->unsent_capacity > MOST_KEPT_BYTES) {
        free(link->unsent);
        link->unsent = NULL;
        link->unsent_capacity = 0;
    }
}

redisReply *redis_link_receive(struct redis_link *link)
{
    redis_link_flush(link);
    void *reply = NULL;
    while (link->state == LINK_SOUND && reply == NULL) {
        if (redisReaderGetReply(link->context->reader, &reply) != REDIS_OK) {
            fail(link, LINK_BROKEN, link->context->reader->errstr);
        } else if (reply == NULL) {
            read_some(link);
        }
    }
    return reply;
}
