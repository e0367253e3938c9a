/* A pipelining client for one Redis server or a cluster. It connects when first used and again
 * after a fault. A server that does not answer fails only its own calls, and quickly. */
#ifndef COMMON_REDIS_CLIENT_H
#define COMMON_REDIS_CLIENT_H

#include "common/redis/call.h"

struct redis_settings {
    const char *url;           /* redis://[USER[:PASSWORD]@]HOST[:PORT][/DB] or unix://PATH */
    const char *password_file; /* or NULL */
};

struct redis_client;

/* NULL if the settings are wrong. */
struct redis_client *redis_client_create(const struct redis_settings *settings,
                                         struct error *error);
void redis_client_destroy(struct redis_client *client);

struct redis_port redis_client_port(struct redis_client *client);

/* Rises with every connection made. Redis can only have lost writes if this has changed. */
uint64_t redis_client_connections(const struct redis_client *client);

/* Logs a warning for each setting of the servers that can lose data. A server that is down now
 * is looked at when it answers. */
void redis_client_warn_of_settings(struct redis_client *client);

#endif
