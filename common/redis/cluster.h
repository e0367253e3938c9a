/* Which server holds which hash slot. A single server is a cluster that never redirects. */
#ifndef COMMON_REDIS_CLUSTER_H
#define COMMON_REDIS_CLUSTER_H

#include "common/redis/node.h"
#include "common/redis/reply.h"

struct redis_cluster {
    const struct redis_url *url;
    struct redis_tls *tls;
    struct redis_node *home;   /* takes every key that has no known owner */
    struct redis_node **nodes; /* the first is the URL's */
    size_t node_count;
    size_t node_capacity;
    struct redis_node **owners; /* by slot; NULL until a server proves to be in a cluster */
    bool is_stale;              /* worth asking for the map */
    int64_t next_map_ms;
};

void redis_cluster_init(struct redis_cluster *cluster, const struct redis_url *url,
                        struct redis_tls *tls);
void redis_cluster_free(struct redis_cluster *cluster);

/* Adds it if it is new. */
struct redis_node *redis_cluster_node_at(struct redis_cluster *cluster,
                                         const struct address *address);

/* Asks for the map of slots if it is stale and was not asked for just now. */
void redis_cluster_refresh(struct redis_cluster *cluster);

struct redis_node *redis_cluster_owner(const struct redis_cluster *cluster,
                                       ProtobufCBinaryData key);

/* The node that `from` names in a MOVED or ASK error about `key`; NULL for any other error. */
struct redis_node *redis_cluster_follow(struct redis_cluster *cluster,
                                        const struct redis_node *from, ProtobufCBinaryData key,
                                        const char *error_text);

#endif
