/* Where Redis is and how to log in, read from the settings. */
#ifndef COMMON_REDIS_URL_H
#define COMMON_REDIS_URL_H

#include "common/base/address.h"
#include "common/redis/client.h"

struct redis_url {
    struct address address;
    const char *socket_path; /* in place of the address; or NULL */
    const char *user;        /* or NULL */
    const char *password;    /* or NULL */
    int database;
    int timeout_ms;
};

/* The strings live in `arena`. An error never quotes the URL, which may hold a password. */
bool redis_url_read(struct arena *arena, const struct redis_settings *settings,
                    struct redis_url *url, struct error *error);

#endif
