/* Finds the server that takes writes, outside a cluster, and notices when another one does.
 *
 *     The URL names    The primary is
 *     a primary        that server
 *     a replica        the server that it copies, until that fails: then the URL is tried again
 *     Sentinels        the server named by the Sentinel that knows of the latest failover
 *
 * It looks again every second, because nothing else tells: a replica still runs the scripts that
 * only read, and a primary that Sentinels have replaced takes writes until they reach it. */
#ifndef COMMON_REDIS_PRIMARY_H
#define COMMON_REDIS_PRIMARY_H

#include "common/redis/cluster.h"

/* Zeroed, it has not looked yet. */
struct redis_primary {
    bool is_required; /* otherwise a replica will do where its primary cannot be reached */

    struct redis_node **sentinels;
    size_t sentinel_count;
    char *name; /* under which the Sentinels watch it */

    int64_t looked_ms;
    enum redis_result result; /* of that look */
    struct error fault;
};

/* Makes it `cluster->home`. False, with the result and the fault, if there is none now. */
bool redis_primary_find(struct redis_primary *primary, struct redis_cluster *cluster);
void redis_primary_free(struct redis_primary *primary);

#endif
