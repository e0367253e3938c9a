#include "common/redis/node.h"

#include <errno.h>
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

struct redis_node *redis_node_create(const struct redis_url *url, const struct address *address)
{
    struct redis_node *node = memory_alloc(1, sizeof *node);
    node->url = url;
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
    redisFree(node->connection);
    node->connection = NULL;
    node->script_count = 0;
}

static void lose_connection(struct redis_node *node)
{
    const redisContext *connection = node->connection;
    bool is_silent = connection->err == REDIS_ERR_IO && (errno == EAGAIN || errno == ETIMEDOUT);
    node->result = REDIS_CALL_RETRY;
    error_set(&node->fault, "cannot reach Redis at %s: %s", node->name,
              is_silent ? "no answer in time" : connection->errstr);
    if (is_silent) {
        node->quiet_until_ms = clock_steady_ms() + QUIET_AFTER_SILENCE_MS;
    }
    redis_node_disconnect(node);
}

void redis_node_note_error(struct redis_node *node, const char *text)
{
    node->result = redis_error_result(text);
    if (redis_error_is(text, "NOAUTH")) {
        error_set(&node->fault, "Redis at %s wants a password (NOAUTH): give --redis-password-file",
                  node->name);
    } else if (redis_error_is(text, "NOPERM") || strstr(text, "user executing the script") ||
               strstr(text, "ACL failure")) {
        error_set(&node->fault,
                  "Redis at %s: %s (docs/operating/access.md lists the rights needed)", node->name,
                  text);
    } else {
        error_set(&node->fault, "Redis at %s: %s", node->name, text);
    }
}

void redis_node_flush(struct redis_node *node)
{
    for (int is_done = 0; node->connection != NULL && !is_done;) {
        if (redisBufferWrite(node->connection, &is_done) != REDIS_OK) {
            lose_connection(node);
        }
    }
}

redisReply *redis_node_receive(struct redis_node *node)
{
    void *reply = NULL;
    if (node->connection != NULL && redisGetReply(node->connection, &reply) != REDIS_OK) {
        lose_connection(node);
    }
    return reply;
}

redisReply *redis_node_ask(struct redis_node *node, const char *format, ...)
{
    if (node->connection == NULL) {
        return NULL;
    }
    va_list arguments;
    va_start(arguments, format);
    if (redisvAppendCommand(node->connection, format, arguments) != REDIS_OK) {
        memory_exhausted();
    }
    va_end(arguments);
    return redis_node_receive(node);
}

/* Frees the reply. */
static bool accepts(struct redis_node *node, redisReply *reply)
{
    bool is_good = reply != NULL && reply->type != REDIS_REPLY_ERROR;
    if (reply != NULL && !is_good) {
        redis_node_note_error(node, reply->str);
    }
    freeReplyObject(reply);
    return is_good;
}

static bool log_in(struct redis_node *node)
{
    const struct redis_url *url = node->url;
    redisReply *reply = url->user != NULL
                            ? redis_node_ask(node, "AUTH %s %s", url->user, url->password)
                            : redis_node_ask(node, "AUTH %s", url->password);
    if (reply == NULL || reply->type != REDIS_REPLY_ERROR ||
        redis_error_result(reply->str) == REDIS_CALL_RETRY) {
        return accepts(node, reply);
    }
    /* The server's own words may quote the command, and so the password. */
    node->result = REDIS_CALL_FATAL;
    error_set(&node->fault, "Redis at %s refused the login: %s", node->name,
              redis_error_is(reply->str, "WRONGPASS")
                  ? "wrong user or password (WRONGPASS)"
                  : "authentication with a password is not set up there");
    freeReplyObject(reply);
    return false;
}

static struct timeval duration(int milliseconds)
{
    return (struct timeval){.tv_sec = milliseconds / 1000, .tv_usec = milliseconds % 1000 * 1000L};
}

static bool open_connection(struct redis_node *node)
{
    const struct redis_url *url = node->url;
    bool is_local = node->address.port == 0 && url->socket_path != NULL;
    struct timeval patience = duration(GREETING_TIMEOUT_MS);
    node->connection =
        is_local ? redisConnectUnixWithTimeout(url->socket_path, patience)
                 : redisConnectWithTimeout(node->address.host, node->address.port, patience);
    if (node->connection == NULL) {
        memory_exhausted();
    }
    if (node->connection->err != 0 || redisSetTimeout(node->connection, patience) != REDIS_OK) {
        lose_connection(node);
        return false;
    }
    if (!is_local) {
        redisEnableKeepAlive(node->connection);
    }
    return true;
}

bool redis_node_connect(struct redis_node *node)
{
    if (node->connection != NULL || clock_steady_ms() < node->quiet_until_ms) {
        return node->connection != NULL;
    }
    const struct redis_url *url = node->url;
    node->quiet_until_ms = clock_steady_ms() + QUIET_AFTER_REFUSAL_MS;
    if (!open_connection(node) || (url->password != NULL && !log_in(node)) ||
        !accepts(node, redis_node_ask(node, "PING")) ||
        (url->database != 0 && !accepts(node, redis_node_ask(node, "SELECT %d", url->database)))) {
        redis_node_disconnect(node);
        return false;
    }
    redisSetTimeout(node->connection, duration(url->timeout_ms));
    node->quiet_until_ms = 0;
    node->connections++;
    return true;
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
    struct loaded_script loaded = {.script = script};
    if (reply != NULL && reply->type == REDIS_REPLY_STRING) {
        snprintf(loaded.digest, sizeof loaded.digest, "%s", reply->str);
    }
    if (!accepts(node, reply)) {
        return false;
    }
    node->scripts = memory_grow(node->scripts, &node->script_capacity, node->script_count + 1,
                                sizeof *node->scripts);
    node->scripts[node->script_count++] = loaded;
    return true;
}
