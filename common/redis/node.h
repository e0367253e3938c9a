/* The connection to one Redis server. A function that fails leaves the cause in the node. */
#ifndef COMMON_REDIS_NODE_H
#define COMMON_REDIS_NODE_H

#include <hiredis/hiredis.h>

#include "common/redis/url.h"

enum {
    REDIS_DIGEST_SIZE = 41,
};

struct loaded_script {
    const char *script;
    char digest[REDIS_DIGEST_SIZE];
};

struct redis_node {
    const struct redis_url *url;
    struct address address;
    char *name;               /* for messages */
    redisContext *connection; /* or NULL */
    uint64_t connections;     /* made so far */
    int64_t quiet_until_ms;   /* no new connection is tried before this */
    bool is_audited;

    struct loaded_script *scripts;
    size_t script_count;
    size_t script_capacity;

    enum redis_result result; /* of the last failure */
    struct error fault;
};

/* `url` outlives the node. */
struct redis_node *redis_node_create(const struct redis_url *url, const struct address *address);
void redis_node_destroy(struct redis_node *node);

/* Connects and logs in, unless that is done. */
bool redis_node_connect(struct redis_node *node);
void redis_node_disconnect(struct redis_node *node);

/* Keeps an error reply as the node's fault. */
void redis_node_note_error(struct redis_node *node, const char *text);

/* Loads the script, unless that is done. No reply may be pending. */
bool redis_node_load(struct redis_node *node, const char *script);

/* NULL unless the script was loaded over the present connection. */
const char *redis_node_digest(const struct redis_node *node, const char *script);

/* Sends the commands that were appended to the connection. */
void redis_node_flush(struct redis_node *node);

/* The next reply, which the caller frees; NULL if the connection is lost. */
redisReply *redis_node_receive(struct redis_node *node);

/* Sends one command, in hiredis's format, and receives its reply. */
redisReply *redis_node_ask(struct redis_node *node, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
