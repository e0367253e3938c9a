#include "common/redis/node.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/clock.h"
#include "common/redis/reply.h"

enum {
    GREETING_TIMEOUT_MS = 1000,
    QUIET_AFTER_REFUSAL_MS = 100,
    QUIET_AFTER_SILENCE_MS = 3000, /* each try holds up the calls to other nodes */
};

struct redis_node *redis_node_create(const struct redis_url *url, struct redis_tls *tls,
                                     const struct address *address)
{
    struct redis_node *node = memory_alloc(1, sizeof *node);
    node->url = url;
    node->tls = tls;
    node->address = *address;
    node->name = address->port == 0 && url->socket_path != NULL
                     ? memory_copy_text(url->socket_path)
                     : memory_format("%s:%d", address->host, address->port);
    return node;
}

void redis_node_destroy(struct redis_node *node)
{
    redis_node_disconnect(node);
    free(node->scripts);
    free(node->name);
    free(node);
}

void redis_node_disconnect(struct redis_node *node)
{
    redis_link_close(node->link);
    node->link = NULL;
    node->script_count = 0;
    node->refuses_transactions = false;
}

static const char *kind_of(const struct redis_node *node)
{
    return node->role == ROLE_SENTINEL ? "the Redis Sentinel" : "Redis";
}

static void lose_link(struct redis_node *node)
{
    const struct redis_link *link = node->link;
    /* A fault of TLS on a link that has worked is the network's, and passes. */
    bool is_greeting = node->quiet_until_ms != 0;
    node->result =
        link->state == LINK_UNTRUSTED && is_greeting ? REDIS_CALL_FATAL : REDIS_CALL_RETRY;
    error_set(&node->fault, "cannot reach %s at %s: %s", kind_of(node), node->name,
              link->cause.message);
    if (link->state == LINK_SILENT) {
        node->silent_ms = clock_steady_ms();
        node->quiet_until_ms = node->silent_ms + QUIET_AFTER_SILENCE_MS;
    }
    redis_node_disconnect(node);
}

void redis_node_note_error(struct redis_node *node, const char *text)
{
    node->result = redis_error_result(text);
    if (redis_error_is(text, "NOAUTH")) {
        error_set(&node->fault, "%s at %s wants a password (NOAUTH): give %s", kind_of(node),
                  node->name,
                  node->role == ROLE_SENTINEL ? "sentinel_password_file in the URL"
                                              : "--redis-password-file");
    } else if (redis_error_is(text, "NOPERM") || strstr(text, "user executing the script") ||
               strstr(text, "ACL failure")) {
        error_set(&node->fault,
                  "Redis at %s: %s (docs/operating/access.md lists the rights needed)", node->name,
                  text);
    } else {
        error_set(&node->fault, "Redis at %s: %s", node->name, text);
    }
}

redisReply *redis_node_receive(struct redis_node *node)
{
    redisReply *reply = node->link != NULL ? redis_link_receive(node->link) : NULL;
    if (node->link != NULL && reply == NULL) {
        lose_link(node);
    }
    return reply;
}

redisReply *redis_node_ask(struct redis_node *node, const char *format, ...)
{
    if (node->link == NULL) {
        return NULL;
    }
    va_list arguments;
    va_start(arguments, format);
    redis_link_append_format(node->link, format, arguments);
    va_end(arguments);
    redisReply *reply = redis_node_receive(node);
    if (reply != NULL && reply->type == REDIS_REPLY_ERROR) {
        redis_node_note_error(node, reply->str);
        freeReplyObject(reply);
        return NULL;
    }
    return reply;
}

const char *redis_reply_field(const redisReply *reply, const char *name)
{
    for (size_t i = 0; i + 1 < reply->elements; i += 2) {
        const char *key = reply->element[i]->str;
        if (key != NULL && strcmp(key, name) == 0 && reply->element[i + 1]->str != NULL) {
            return reply->element[i + 1]->str;
        }
    }
    return "";
}

/* Whether there is a reply, which it frees. */
static bool is_answered(redisReply *reply)
{
    bool is_there = reply != NULL;
    freeReplyObject(reply);
    return is_there;
}

/* Every user may say HELLO, whatever their rights. A server that refuses it keeps its role. */
static bool learn_role(struct redis_node *node)
{
    redisReply *hello = redis_node_ask(node, "HELLO 2");
    if (hello == NULL) {
        return false;
    }
    const char *mode = redis_reply_field(hello, "mode");
    if (strcmp(mode, "sentinel") == 0) {
        node->role = ROLE_SENTINEL;
    } else if (strcmp(mode, "cluster") == 0) {
        node->role = ROLE_CLUSTER_NODE;
    } else {
        node->role =
            strcmp(redis_reply_field(hello, "role"), "replica") == 0 ? ROLE_REPLICA : ROLE_PRIMARY;
    }
    freeReplyObject(hello);
    return true;
}

static bool log_in(struct redis_node *node, const struct redis_login *login)
{
    if (is_answered(login->user != NULL
                        ? redis_node_ask(node, "AUTH %s %s", login->user, login->password)
                        : redis_node_ask(node, "AUTH %s", login->password))) {
        return true;
    }
    if (node->link == NULL || node->result == REDIS_CALL_RETRY) {
        return false;
    }
    bool is_wrong = strstr(node->fault.message, "WRONGPASS") != NULL;
    if (learn_role(node) && node->role == ROLE_SENTINEL) {
        return true; /* Sentinels often need no login where their Redis does */
    }
    /* The server's own words may quote the command, and so the password. */
    node->result = REDIS_CALL_FATAL;
    return error_set(&node->fault, "%s at %s refused the login: %s", kind_of(node), node->name,
                     is_wrong ? "wrong user or password (WRONGPASS)"
                              : "authentication with a password is not set up there");
}

static bool greet(struct redis_node *node)
{
    const struct redis_url *url = node->url;
    const struct redis_login *login =
        node->role == ROLE_SENTINEL ? &url->sentinel_login : &url->login;
    if (login->password != NULL && !log_in(node, login)) {
        return false;
    }
    if (learn_role(node) && node->role == ROLE_SENTINEL) {
        return true; /* and keeps the short timeout: there are others to ask */
    }
    if (!is_answered(redis_node_ask(node, "PING")) ||
        (url->database != 0 && !is_answered(redis_node_ask(node, "SELECT %d", url->database)))) {
        return false;
    }
    redis_link_set_timeout(node->link, url->timeout_ms);
    return true;
}

bool redis_node_connect(struct redis_node *node)
{
    if (node->link != NULL || clock_steady_ms() < node->quiet_until_ms) {
        return node->link != NULL;
    }
    node->quiet_until_ms = clock_steady_ms() + QUIET_AFTER_REFUSAL_MS;
    node->link = redis_link_open(node->url, node->tls, &node->address, GREETING_TIMEOUT_MS);
    bool is_open = node->link->state == LINK_SOUND;
    if (!greet(node)) {
        bool was_closed = is_open && node->link == NULL && node->silent_ms == 0;
        if (was_closed && node->tls == NULL && !node->has_worked) {
            struct error cause = node->fault;
            error_set(&node->fault, "%s (if it wants TLS, the URL must start with rediss)",
                      cause.message);
        }
        redis_node_disconnect(node);
        return false;
    }
    node->quiet_until_ms = 0;
    node->has_worked = true;
    return true;
}

bool redis_node_check(struct redis_node *node)
{
    if (node->link != NULL) {
        learn_role(node);
    }
    return redis_node_connect(node);
}

const char *redis_node_digest(const struct redis_node *node, const char *script)
{
    for (size_t i = 0; i < node->script_count; i++) {
        if (node->scripts[i].script == script) {
            return node->scripts[i].digest;
        }
    }
    return NULL;
}

bool redis_node_load(struct redis_node *node, const char *script)
{
    if (redis_node_digest(node, script) != NULL) {
        return true;
    }
    redisReply *reply = redis_node_ask(node, "SCRIPT LOAD %s", script);
    if (reply == NULL) {
        return false;
    }
    struct loaded_script loaded = {.script = script};
    snprintf(loaded.digest, sizeof loaded.digest, "%s", reply->str != NULL ? reply->str : "");
    freeReplyObject(reply);
    node->scripts = memory_grow(node->scripts, &node->script_capacity, node->script_count + 1,
                                sizeof *node->scripts);
    node->scripts[node->script_count++] = loaded;
    return true;
}
