#include "common/redis/cluster.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/clock.h"

enum {
    MAP_INTERVAL_MS = 500,
};

struct redis_node *redis_cluster_node_at(struct redis_cluster *cluster,
                                         const struct address *address)
{
    for (size_t i = 0; i < cluster->node_count; i++) {
        const struct address *known = &cluster->nodes[i]->address;
        if (known->port == address->port && strcmp(known->host, address->host) == 0) {
            return cluster->nodes[i];
        }
    }
    cluster->nodes = memory_grow(cluster->nodes, &cluster->node_capacity, cluster->node_count + 1,
                                 sizeof *cluster->nodes);
    return cluster->nodes[cluster->node_count++] =
               redis_node_create(cluster->url, cluster->tls, address);
}

static struct redis_node *node_named_by(struct redis_cluster *cluster,
                                        const struct redis_node *teller, struct address address)
{
    if (address.host[0] == '\0') {
        memcpy(address.host, teller->address.host, sizeof address.host);
    }
    return redis_cluster_node_at(cluster, &address);
}

void redis_cluster_init(struct redis_cluster *cluster, const struct redis_url *url,
                        struct redis_tls *tls)
{
    *cluster = (struct redis_cluster){.url = url, .tls = tls, .is_stale = true};
    cluster->home = redis_cluster_node_at(cluster, &url->addresses[0]);
}

void redis_cluster_free(struct redis_cluster *cluster)
{
    for (size_t i = 0; i < cluster->node_count; i++) {
        redis_node_destroy(cluster->nodes[i]);
    }
    free(cluster->nodes);
    free(cluster->owners);
}

static void set_owner(struct redis_cluster *cluster, long long first, long long last,
                      struct redis_node *owner)
{
    if (cluster->owners == NULL) {
        cluster->owners = memory_alloc(REDIS_SLOT_COUNT, sizeof *cluster->owners);
    }
    for (long long slot = first; slot >= 0 && slot <= last && slot < REDIS_SLOT_COUNT; slot++) {
        cluster->owners[slot] = owner;
    }
}

/* A range is [first slot, last slot, [primary's host, port, ...], replicas...]. */
static void learn_range(struct redis_cluster *cluster, const struct redis_node *teller,
                        const redisReply *range)
{
    if (range->elements < 3 || range->element[2]->elements < 2) {
        return;
    }
    redisReply *const *primary = range->element[2]->element;
    struct address address = {.port = (int)primary[1]->integer};
    snprintf(address.host, sizeof address.host, "%s", primary[0]->str ? primary[0]->str : "");
    set_owner(cluster, range->element[0]->integer, range->element[1]->integer,
              node_named_by(cluster, teller, address));
}

static bool learn_map(struct redis_cluster *cluster, struct redis_node *teller)
{
    redisReply *reply = redis_node_connect(teller) ? redis_node_ask(teller, "CLUSTER SLOTS") : NULL;
    if (reply == NULL) {
        return teller->link != NULL; /* without the right to ask, redirections teach the map */
    }
    for (size_t i = 0; i < reply->elements; i++) {
        learn_range(cluster, teller, reply->element[i]);
    }
    freeReplyObject(reply);
    return true;
}

void redis_cluster_refresh(struct redis_cluster *cluster)
{
    bool is_cluster = cluster->owners != NULL || cluster->home->role == ROLE_CLUSTER_NODE;
    if (!is_cluster || !cluster->is_stale || clock_steady_ms() < cluster->next_map_ms) {
        return;
    }
    /* Those that are connected come first: they answer at once. */
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < cluster->node_count && cluster->is_stale; i++) {
            if ((cluster->nodes[i]->link != NULL) == (pass == 0)) {
                cluster->is_stale = !learn_map(cluster, cluster->nodes[i]);
            }
        }
    }
    cluster->next_map_ms = clock_steady_ms() + MAP_INTERVAL_MS;
}

struct redis_node *redis_cluster_owner(const struct redis_cluster *cluster, ProtobufCBinaryData key)
{
    struct redis_node *owner = cluster->owners != NULL ? cluster->owners[redis_slot_of(key)] : NULL;
    return owner != NULL ? owner : cluster->home;
}

struct redis_node *redis_cluster_follow(struct redis_cluster *cluster,
                                        const struct redis_node *from, ProtobufCBinaryData key,
                                        const char *error_text)
{
    bool has_moved = redis_error_is(error_text, "MOVED");
    struct address address;
    if (!(has_moved || redis_error_is(error_text, "ASK")) ||
        !redis_error_address(error_text, &address)) {
        return NULL;
    }
    struct redis_node *target = node_named_by(cluster, from, address);
    if (has_moved) {
        int slot = redis_slot_of(key);
        set_owner(cluster, slot, slot, target);
        cluster->is_stale = true;
    }
    return target;
}
