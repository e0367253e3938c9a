#include "common/redis/primary.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/clock.h"
#include "common/observe/log.h"

enum {
    LOOK_INTERVAL_MS = 1000,
    SEARCH_INTERVAL_MS = 100,
    SKIP_SILENT_MS = 30000, /* while all is well, since each try holds up the calls for a second */
};

static bool blame(struct redis_primary *primary, const struct redis_node *node)
{
    primary->result = node->result;
    primary->fault = node->fault;
    return false;
}

static void move_home(struct redis_cluster *cluster, struct redis_node *node)
{
    if (node != cluster->home) {
        redis_node_disconnect(cluster->home);
        cluster->home = node;
    }
}

static struct address address_of(const char *host, const char *port)
{
    struct address address = {.port = (int)strtol(port, NULL, 10)};
    snprintf(address.host, sizeof address.host, "%.*s", (int)strcspn(host, "\r"), host);
    return address;
}

static bool refuse_replica(struct redis_primary *primary, struct redis_node *replica,
                           const char *more)
{
    redis_node_disconnect(replica);
    primary->result = REDIS_CALL_RETRY;
    return error_set(&primary->fault, "Redis at %s is a replica (READONLY), not the primary%s",
                     replica->name, more);
}

/* Sentinels. */

static void meet_sentinels(struct redis_primary *primary, const struct redis_cluster *cluster)
{
    const struct redis_url *url = cluster->url;
    primary->name = url->primary_name != NULL ? memory_copy_text(url->primary_name) : NULL;
    primary->sentinel_count = url->address_count;
    primary->sentinels = memory_alloc(url->address_count, sizeof *primary->sentinels);
    for (size_t i = 0; i < url->address_count; i++) {
        primary->sentinels[i] = redis_node_create(url, cluster->tls, &url->addresses[i]);
        primary->sentinels[i]->role = ROLE_SENTINEL;
    }
    redis_node_disconnect(cluster->home);
}

static bool learn_name(struct redis_primary *primary, struct redis_node *sentinel)
{
    redisReply *watched = redis_node_ask(sentinel, "SENTINEL MASTERS");
    if (watched != NULL && watched->elements == 1) {
        primary->name = memory_copy_text(redis_reply_field(watched->element[0], "name"));
    } else if (watched != NULL) {
        sentinel->result = REDIS_CALL_FATAL;
        error_set(
            &sentinel->fault,
            "%s is a Sentinel that watches %zu primaries: name one, as in redis+sentinel://%s/%s",
            sentinel->name, watched->elements, sentinel->name,
            watched->elements > 0 ? redis_reply_field(watched->element[0], "name") : "NAME");
    }
    freeReplyObject(watched);
    return primary->name != NULL;
}

/* The epoch rises with each failover; -1 if the Sentinel does not tell. The address is asked for
 * apart, since only that command names the new primary as soon as it is promoted. */
static long long ask_sentinel(struct redis_primary *primary, struct redis_node *sentinel,
                              struct address *address)
{
    if (!redis_node_connect(sentinel) ||
        (primary->name == NULL && !learn_name(primary, sentinel))) {
        return -1;
    }
    long long epoch = -1;
    redisReply *state = redis_node_ask(sentinel, "SENTINEL MASTER %s", primary->name);
    redisReply *named =
        state == NULL
            ? NULL
            : redis_node_ask(sentinel, "SENTINEL GET-MASTER-ADDR-BY-NAME %s", primary->name);
    if (named != NULL && named->elements == 2 && named->element[0]->str != NULL &&
        named->element[1]->str != NULL) {
        *address = address_of(named->element[0]->str, named->element[1]->str);
        epoch = strtoll(redis_reply_field(state, "config-epoch"), NULL, 10);
    } else if (sentinel->link != NULL) {
        error_prefix(&sentinel->fault, "cannot ask a Sentinel for the primary named %s",
                     primary->name);
    }
    freeReplyObject(state);
    freeReplyObject(named);
    return epoch;
}

/* NULL if none tells, with the fault of one that may yet recover, if there is such a one. */
static struct redis_node *named_by_sentinels(struct redis_primary *primary,
                                             struct redis_cluster *cluster)
{
    struct redis_node *latest = NULL;
    long long latest_epoch = -1;
    const struct redis_node *failed = primary->sentinels[0];
    for (size_t i = 0; i < primary->sentinel_count; i++) {
        struct redis_node *sentinel = primary->sentinels[i];
        bool is_skipped = cluster->home->link != NULL && sentinel->link == NULL &&
                          sentinel->silent_ms != 0 &&
                          clock_steady_ms() - sentinel->silent_ms < SKIP_SILENT_MS;
        struct address address;
        long long epoch = is_skipped ? -1 : ask_sentinel(primary, sentinel, &address);
        if (epoch > latest_epoch) {
            latest = redis_cluster_node_at(cluster, &address);
            latest_epoch = epoch;
        }
        failed = sentinel->result == REDIS_CALL_RETRY ? sentinel : failed;
    }
    if (latest == NULL) {
        blame(primary, failed);
    }
    return latest;
}

/* While no Sentinel answers, the primary that is in use stays in use. */
static bool find_through_sentinels(struct redis_primary *primary, struct redis_cluster *cluster)
{
    struct redis_node *named = named_by_sentinels(primary, cluster);
    if (named != NULL) {
        move_home(cluster, named);
    } else if (cluster->home->link == NULL) {
        return false;
    }
    if (!redis_node_check(cluster->home)) {
        return blame(primary, cluster->home);
    }
    return cluster->home->role == ROLE_PRIMARY ||
           refuse_replica(primary, cluster->home, ", and the Sentinels name no other yet");
}

/* Replicas. */

static bool is_on_this_machine(const struct address *address)
{
    const char *host = address->host;
    return host[0] == '\0' || strncmp(host, "127.", 4) == 0 || strcmp(host, "::1") == 0 ||
           strcmp(host, "localhost") == 0;
}

static bool ask_for_source(struct redis_node *replica, struct address *address)
{
    static const char host_field[] = "\nmaster_host:";
    static const char port_field[] = "\nmaster_port:";
    redisReply *info = redis_node_ask(replica, "INFO replication");
    const char *text = info != NULL && info->str != NULL ? info->str : "";
    const char *host = strstr(text, host_field);
    const char *port = strstr(text, port_field);
    bool tells = host != NULL && port != NULL;
    if (tells) {
        *address = address_of(host + strlen(host_field), port + strlen(port_field));
    }
    freeReplyObject(info);
    return tells;
}

/* Never from loopback to the network, which may lead past a tunnel that keeps the password safe,
 * nor the other way, where the address means another machine than it does here. */
static bool follow_replica(struct redis_primary *primary, struct redis_cluster *cluster)
{
    struct redis_node *replica = cluster->home;
    struct address address;
    struct error more = {""};
    if (ask_for_source(replica, &address)) {
        struct redis_node *source = redis_cluster_node_at(cluster, &address);
        error_set(&more, "; it copies %s", source->name);
        bool is_safe = is_on_this_machine(&address) == is_on_this_machine(&replica->address);
        if (is_safe && !redis_node_check(source)) {
            error_set(&more, "; %s", source->fault.message);
        } else if (is_safe && source->role == ROLE_PRIMARY) {
            log_event(LOG_LEVEL_WARNING, NULL, NULL,
                      "Redis at %s is a replica (READONLY), so its primary is used: %s",
                      replica->name, source->name);
            move_home(cluster, source);
            return true;
        } else if (source != replica) {
            redis_node_disconnect(source);
        }
    }
    return !primary->is_required || refuse_replica(primary, replica, more.message);
}

static bool find_from_url(struct redis_primary *primary, struct redis_cluster *cluster)
{
    struct redis_node *seed = cluster->nodes[0];
    if (cluster->home != seed && redis_node_check(cluster->home) &&
        cluster->home->role == ROLE_PRIMARY) {
        return true;
    }
    move_home(cluster, seed);
    if (seed->role == ROLE_REPLICA) {
        redis_node_disconnect(seed); /* a host name may lead to the new primary by now */
    }
    if (!redis_node_check(seed)) {
        return blame(primary, seed);
    }
    if (seed->role == ROLE_SENTINEL) {
        meet_sentinels(primary, cluster);
        return find_through_sentinels(primary, cluster);
    }
    return seed->role != ROLE_REPLICA || follow_replica(primary, cluster);
}

static bool is_due(const struct redis_primary *primary, const struct redis_node *home)
{
    int64_t age_ms = clock_steady_ms() - primary->looked_ms;
    if (primary->result != REDIS_CALL_OK) {
        return age_ms >= SEARCH_INTERVAL_MS;
    }
    return home->link == NULL || age_ms >= LOOK_INTERVAL_MS;
}

bool redis_primary_find(struct redis_primary *primary, struct redis_cluster *cluster)
{
    if (cluster->owners != NULL) {
        return true;
    }
    const struct redis_node *before = cluster->home;
    if (!is_due(primary, before)) {
        return primary->result == REDIS_CALL_OK;
    }
    if (cluster->url->names_sentinels && primary->sentinels == NULL) {
        meet_sentinels(primary, cluster);
    }
    if (primary->sentinels != NULL ? find_through_sentinels(primary, cluster)
                                   : find_from_url(primary, cluster)) {
        primary->result = REDIS_CALL_OK;
    }
    if (primary->sentinels != NULL && cluster->home != before) {
        log_event(LOG_LEVEL_INFO, NULL, NULL, "the Sentinels name Redis at %s as the primary",
                  cluster->home->name);
    }
    primary->looked_ms = clock_steady_ms();
    return primary->result == REDIS_CALL_OK;
}

void redis_primary_free(struct redis_primary *primary)
{
    for (size_t i = 0; i < primary->sentinel_count; i++) {
        redis_node_destroy(primary->sentinels[i]);
    }
    free(primary->sentinels);
    free(primary->name);
}
