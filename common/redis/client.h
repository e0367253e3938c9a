/* A pipelining client for one Redis server, a primary behind Sentinels, or a cluster. It connects
 * when first used and again after a fault. A server that does not answer fails only its own calls,
 * and quickly. */
#ifndef COMMON_REDIS_CLIENT_H
#define COMMON_REDIS_CLIENT_H

#include "common/redis/call.h"

struct redis_settings {
    const char *url;           /* url.h has its forms */
    const char *password_file; /* or NULL */
};

struct redis_client;

/* NULL if the settings are wrong. */
struct redis_client *redis_client_create(const struct redis_settings *settings,
                                         struct error *error);
void redis_client_destroy(struct redis_client *client);

struct redis_port redis_client_port(struct redis_client *client);

/* From now on a replica fails every call, even one that only reads, unless its primary is found. */
void redis_client_require_primary(struct redis_client *client);

/* For how long no server has been within reach, as of the latest calls; 0 if one is. */
int64_t redis_client_cut_off_ms(const struct redis_client *client);

/* From now on, logs a warning, once, for each server that may evict keys. */
void redis_client_warn_of_settings(struct redis_client *client);

#endif
