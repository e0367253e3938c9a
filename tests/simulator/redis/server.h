/* A Redis in memory. The scripts that it is given run as they are, on Lua 5.1 like Redis's own. */
#ifndef TESTS_SIMULATOR_REDIS_SERVER_H
#define TESTS_SIMULATOR_REDIS_SERVER_H

#include "common/redis/call.h"
#include "tests/simulator/redis/keyspace.h"

struct server {
    struct keyspace keyspace;
    bool is_full; /* out of memory: it refuses the scripts that may need more */

    /* Set before the first call, they break the scripts on purpose. */
    const char *replaced, *replacement;
    bool has_replaced;

    struct lua_State *lua;
    const struct redis_call *running;
    bool may_write;
    unsigned emptied_keys; /* a bit for each of the running call's */
};

NEVER_NULL struct server *server_create(void);
void server_destroy(struct server *server);

void server_run(struct server *server, struct arena *arena, struct redis_call *call);
struct redis_port server_port(struct server *server);

#endif
