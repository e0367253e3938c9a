/* Commands out and replies in, over TCP, a Unix socket or TLS. hiredis 0.14 has no TLS, so hiredis
 * only opens the socket and speaks the protocol, and the bytes go through here with any version. */
#ifndef COMMON_REDIS_LINK_H
#define COMMON_REDIS_LINK_H

#include <hiredis/hiredis.h>

#include "common/redis/url.h"

/* Whom to trust, and the client's own certificate. NULL if a file is wrong. */
struct redis_tls *redis_tls_create(const struct redis_tls_options *options, struct error *error);
void redis_tls_destroy(struct redis_tls *tls);

enum redis_link_state {
    LINK_SOUND,
    LINK_BROKEN,    /* refused or closed */
    LINK_SILENT,    /* the time ran out */
    LINK_UNTRUSTED, /* one side refused the other's TLS */
};

/* Once it is not sound it does nothing more, and only remains to be closed. */
struct redis_link {
    enum redis_link_state state;
    struct error cause;

    redisContext *context;
    struct ssl_st *session; /* or NULL */
    char *unsent;
    size_t unsent_size;
    size_t unsent_capacity;
};

/* Never NULL. An address with port 0 stands for the URL's socket. `tls` is NULL for plain text. */
struct redis_link *redis_link_open(const struct redis_url *url, struct redis_tls *tls,
                                   const struct address *address, int timeout_ms);
void redis_link_close(struct redis_link *link);

/* For each later read and write. */
void redis_link_set_timeout(struct redis_link *link, int timeout_ms);

/* Both only queue a command. `format` is hiredis's. */
void redis_link_append(struct redis_link *link, size_t count, const char **words,
                       const size_t *sizes);
void redis_link_append_format(struct redis_link *link, const char *format, va_list arguments);

/* May raise SIGPIPE, as any write to a socket. */
void redis_link_flush(struct redis_link *link);

/* Flushes, and waits for the next reply, which the caller frees. NULL unless the link is sound. */
redisReply *redis_link_receive(struct redis_link *link);

#endif
