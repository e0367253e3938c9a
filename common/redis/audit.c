#include "common/redis/audit.h"

#include <string.h>

#include "common/observe/log.h"

static void warn(const struct redis_node *node, const char *what)
{
    log_event(LOG_LEVEL_WARNING, NULL, NULL, "Redis at %s %s", node->name, what);
}

static bool lacks(const char *info, const char *field, const char *wanted)
{
    const char *found = strstr(info, field);
    return found != NULL && strncmp(found + strlen(field), wanted, strlen(wanted)) != 0;
}

static void expect_setting(struct redis_node *node, const char *name, const char *wanted)
{
    redisReply *reply = redis_node_ask(node, "CONFIG GET %s", name);
    if (reply == NULL || reply->elements != 2 || reply->element[1]->str == NULL) {
        log_event(LOG_LEVEL_INFO, NULL, NULL, "Redis at %s does not show %s, which should be %s",
                  node->name, name, wanted);
    } else if (strcmp(reply->element[1]->str, wanted) != 0) {
        log_event(LOG_LEVEL_WARNING, NULL, NULL,
                  "Redis at %s has %s %s, so a power cut can lose the newest writes: set it to %s",
                  node->name, name, reply->element[1]->str, wanted);
    }
    freeReplyObject(reply);
}

/* INFO tells most of it, and unlike CONFIG GET it shows no secret, so more users may run it. */
static void audit_info(struct redis_node *node, const char *info)
{
    if (lacks(info, "\naof_enabled:", "1")) {
        warn(node, "has appendonly no, so a restart can lose writes: set appendonly yes and "
                   "appendfsync always");
    } else {
        expect_setting(node, "appendfsync", "always");
        expect_setting(node, "no-appendfsync-on-rewrite", "no");
    }
    if (lacks(info, "\nmaxmemory_policy:", "noeviction")) {
        warn(node, "may evict keys and so lose zones: set maxmemory-policy noeviction");
    }
    if (lacks(info, "\nconnected_slaves:", "0")) {
        warn(node, "has replicas: a failover can lose the newest writes, which stops their zones");
    }
}

void redis_audit(struct redis_node *node)
{
    if (node->is_audited) {
        return;
    }
    redisReply *reply = redis_node_ask(node, "INFO");
    node->is_audited = node->link != NULL;
    if (reply != NULL && reply->type == REDIS_REPLY_STRING) {
        audit_info(node, reply->str);
    } else if (node->is_audited) {
        warn(node, "refuses INFO, so its settings are not checked: it needs appendonly yes, "
                   "appendfsync always and maxmemory-policy noeviction");
    }
    freeReplyObject(reply);
}
