/* Where Redis is and how to log in, read from the settings:
 *
 *     redis[s]://[USER[:PASSWORD]@]HOST[:PORT][/DB][?OPTION=VALUE&...]
 *     redis[s]+sentinel://[USER[:PASSWORD]@]HOST[:PORT],HOST[:PORT].../NAME[/DB][?...]
 *     unix://[USER[:PASSWORD]@]PATH[?...]
 *
 * The forms and the options are those of other Redis clients, where they have them. */
#ifndef COMMON_REDIS_URL_H
#define COMMON_REDIS_URL_H

#include "common/base/address.h"
#include "common/redis/client.h"

/* Here and below, text that is not given is NULL. */
struct redis_login {
    const char *user;
    const char *password;
};

struct redis_tls_options {
    const char *authorities; /* in place of the system's */
    const char *certificate;
    const char *key;         /* unless it is in the certificate's file */
    const char *server_name; /* the first host, unless it is given */
};

struct redis_url {
    struct address *addresses; /* one, but for Sentinels; an empty one for a socket */
    size_t address_count;
    const char *socket_path;
    struct redis_login login;
    int database;
    int timeout_ms;

    bool has_tls;
    struct redis_tls_options tls;

    bool names_sentinels;
    const char *primary_name;          /* may be left out if they watch only one */
    struct redis_login sentinel_login; /* the same as `login`, unless it is given */
};

/* The strings live in `arena`. An error never quotes the URL, which may hold a password. */
bool redis_url_read(struct arena *arena, const struct redis_settings *settings,
                    struct redis_url *url, struct error *error);

#endif
